"""An assessment's lives by the stress-strength analysis method (SSAM), in place of its simulations."""

from relialib.base.errors import InputError
from relialib.reliability.distributions import LifeDistribution
from relialib.reliability.ssam import ssam_distribution
from relialib.reliability.systems import Series
from relialib.study.assessment import Assessment
from relialib.study.lives import damage_function


def ssam_lives(result: Assessment, *, logarithmic: bool = True) -> dict[str, LifeDistribution]:
    """Return each component's life distribution from a first-order Taylor expansion, with no sampling.

    Parameters
    ----------
    result : Assessment
        By MC-SP or MC-SDP, and without a `weibull_shape`.
    logarithmic : bool
        Whether to expand ln(life), for a lognormal result, or the life itself as in the paper, for a normal one.

    Returns
    -------
    dict
        By each component's name, the distribution of the life of one of its devices [years].

    References
    ----------
    Peyghami, Wang and Blaabjerg, eqs. (24) to (28).

    Examples
    --------
    >>> result = rl.assess(rl.load_case("dab").replace({"lifetime.weibull_shape": None}))
    >>> name = result.weakest.name
    >>> round(rl.ssam_lives(result)[name].b_life(10) / result[name].lives.b_life(10, empirical=True), 1)
    1.0
    """
    study = result.study
    if study.lifetime.weibull_shape or study.monte_carlo.method == "dp":
        raise InputError(
            "SSAM needs a life that is a smooth function of a few inputs. Set monte_carlo.method to 'sp' or 'sdp', "
            "and leave out lifetime.weibull_shape."
        )
    functions = {part.name: damage_function(study, part.stress, result.model) for part in result.components}
    return {name: ssam_distribution(function, logarithmic=logarithmic) for name, function in functions.items()}


def ssam_wear_out(result: Assessment, *, logarithmic: bool = True) -> Series:
    """Return the converter's life distribution from `ssam_lives`, with all its devices in series.

    Parameters
    ----------
    result, logarithmic
        As for `ssam_lives`.

    Returns
    -------
    Series
        The distribution of the age at which the first device wears out [years].

    References
    ----------
    Peyghami, Wang and Blaabjerg, eq. (4).
    """
    lives = ssam_lives(result, logarithmic=logarithmic)
    return Series(lives[component.name] for component in result.components for _ in range(component.count))
