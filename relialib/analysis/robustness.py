"""How a result depends on the choices behind it: the fitted distribution, the inputs that vary, and the model."""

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


def candidate_fits(component: Component) -> dict[str, LifeDistribution]:
    """Return the Weibull and the lognormal fit to a component's lives; none if the lives do not scatter."""
    lives = component.lives
    return {"Weibull": lives.weibull, "lognormal": fit_lognormal(lives.lifetimes)} if lives.scatter else {}


def uncertainty_shares(result: Assessment) -> dict[str, SobolIndex]:
    """Return the Sobol indices of the weakest component's coefficients and stresses. MC-SDP stands in for MC-DP."""
    function = damage_function(result.study, result.weakest.stress, result.model)
    return sobol_indices(function, seed=result.study.monte_carlo.seed)


def with_shared_coefficients(result: Assessment) -> SimulatedLives:
    """Return the lives of whole converters whose devices share their coefficients. MC-SDP stands in for MC-DP."""
    study, settings = result.study, result.study.monte_carlo
    functions = [[damage_function(study, part.stress, result.model)] * part.count for part in result.components]
    devices = [function for alike in functions for function in alike]
    return lives_sharing_coefficients(devices, min(settings.simulations, MOST_SHARED_SIMULATIONS), settings.seed)


def compare_models(result: Assessment, models: Mapping[str, LifetimeModel] | None = None) -> dict[str, Assessment]:
    """Return the assessment of the same cycles by other lifetime models: all the published ones, unless given."""
    study = result.study.replace({"lifetime.weibull_shape": None, "monte_carlo.precision": None})
    return {
        name: assess(study, stress=result.stress, model=model) for name, model in (models or published_models()).items()
    }
