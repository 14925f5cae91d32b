"""An assessment's lives by stress-strength analysis, in place of its simulations."""

from relialib.base.errors import InputError
from relialib.reliability.distributions import LifeDistribution
from relialib.reliability.ssam import ssam_distribution
from relialib.reliability.systems import Series
from relialib.study.assessment import Assessment
from relialib.study.lives import damage_function


def ssam_lives(result: Assessment, *, logarithmic: bool = True) -> dict[str, LifeDistribution]:
    """Return the life distribution [years] of one device of each component. See `ssam`."""
    study = result.study
    if study.lifetime.weibull_shape or study.monte_carlo.method == "dp":
        raise InputError(
            "SSAM needs a life that is a smooth function of a few inputs. Set monte_carlo.method to 'sp' or 'sdp', "
            "and leave out lifetime.weibull_shape."
        )
    functions = {own.name: damage_function(study, own.stress, result.model) for own in result.components}
    return {name: ssam_distribution(function, logarithmic=logarithmic) for name, function in functions.items()}


def ssam_wear_out(result: Assessment, *, logarithmic: bool = True) -> Series:
    """Return the converter's distribution of wear-out, with all its devices in series: Peyghami, eq. (4)."""
    lives = ssam_lives(result, logarithmic=logarithmic)
    return Series(lives[component.name] for component in result.components for _ in range(component.count))
