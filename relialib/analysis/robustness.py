"""How a result depends on the choices behind it: the lifetime model, the inputs that vary, and the distribution."""

from collections.abc import Mapping

from relialib.reliability.distributions import LifeDistribution
from relialib.reliability.fitting import fit_lognormal
from relialib.reliability.importance import SobolIndex, lives_sharing_coefficients, sobol_indices
from relialib.reliability.monte_carlo import SimulatedLives
from relialib.study.assessment import Assessment, assess
from relialib.study.lives import Component, damage_function
from relialib.wearout.lifetime import LifetimeModel
from relialib.wearout.models import published_models

MOST_SHARED_SIMULATIONS = 10_000


def compare_models(result: Assessment, models: Mapping[str, LifetimeModel] | None = None) -> dict[str, Assessment]:
    """Return the lives that other lifetime models give for the same cycles.

    Parameters
    ----------
    result : Assessment
        From `assess`. Its study's `weibull_shape` and `precision` are left out.
    models : mapping of str to LifetimeModel, optional
        By default, all the published ones.

    Returns
    -------
    dict
        An `Assessment` by each model's name.

    Examples
    --------
    >>> results = rl.compare_models(rl.assess(rl.load_case("dab")), {"Bayerer": rl.BAYERER, "LESIT": rl.LESIT})
    >>> list(results)
    ['Bayerer', 'LESIT']
    """
    study = result.study.replace({"lifetime.weibull_shape": None, "monte_carlo.precision": None})
    models = models or published_models()
    return {name: assess(study, stress=result.stress, model=model) for name, model in models.items()}


def uncertainty_shares(result: Assessment) -> dict[str, SobolIndex]:
    """Return how much each coefficient and each stress adds to the scatter of the weakest component's lives.

    Parameters
    ----------
    result : Assessment
        From `assess`. If it is by MC-DP, the shares are MC-SDP's.

    Returns
    -------
    dict
        The `SobolIndex` of each input that varies, the largest first: its share of the variance of ln(life).

    Examples
    --------
    Here most of it is the Weibull scatter among like devices, and the rest is from the factor on the profile.

    >>> shares = rl.uncertainty_shares(rl.assess(rl.load_case("dab")))
    >>> {name: round(share.total, 1) for name, share in shares.items()}
    {'scatter': 0.9, 'profile': 0.1}
    """
    function = damage_function(result.study, result.weakest.stress, result.model)
    return sobol_indices(function, seed=result.study.monte_carlo.seed)


def with_shared_coefficients(result: Assessment) -> SimulatedLives:
    """Return the lives of converters whose devices all have the same draw of the model's coefficients.

    `assess` draws the coefficients anew for each device, as the papers do, so that a converter of many devices is
    likely to have one with a bad draw. If the spreads are errors of the model, all devices share them instead.

    Parameters
    ----------
    result : Assessment
        From `assess`. If it is by MC-DP, these lives are by MC-SDP.

    Returns
    -------
    SimulatedLives
        Of whole converters [years], and of at most 10,000.
    """
    devices = []
    for part in result.components:
        devices += [damage_function(result.study, part.stress, result.model)] * part.count
    settings = result.study.monte_carlo
    return lives_sharing_coefficients(devices, min(settings.simulations, MOST_SHARED_SIMULATIONS), settings.seed)


def candidate_fits(component: Component) -> dict[str, LifeDistribution]:
    """Return the distributions that may describe a component's simulated lives.

    Parameters
    ----------
    component : Component
        Of an `Assessment`, such as its `weakest`.

    Returns
    -------
    dict
        The "Weibull" and the "lognormal" fit [years]. It is empty if the lives do not scatter.

    Examples
    --------
    >>> list(candidate_fits(rl.assess(rl.load_case("dab")).weakest))
    ['Weibull', 'lognormal']
    """
    lives = component.lives
    return {"Weibull": lives.weibull, "lognormal": fit_lognormal(lives.lifetimes)} if lives.scatter else {}
