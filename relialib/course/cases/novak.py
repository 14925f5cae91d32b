"""What both papers by Novak et al. tabulate: B lives by three Monte Carlo methods at three variations.

The methods differ in what they vary from one simulated device to the next:

- MC-SP, "sp", varies one constant cycle that does the damage of the whole profile.
- MC-SDP, "sdp", multiplies the whole temperature profile by one random factor.
- MC-DP, "dp", multiplies each sample of the profile by a new random factor.

The variation is three standard deviations of that factor, which is how we read the papers' "5 %".
"""

from collections.abc import Mapping, Sequence
from itertools import product

from relialib.base.errors import InputError
from relialib.course.cases.scorecard import Finding, about
from relialib.course.changes import Limits
from relialib.reliability.monte_carlo import METHODS
from relialib.study.assessment import Assessment, assess, simulate_stress
from relialib.study.file.schema import Study
from relialib.study.route import MOST_KEPT

VARIATIONS = (0.01, 0.05, 0.10)
Comparison = Mapping[tuple[str, float], Assessment]  # by method and variation


def require_every_method(result: Assessment) -> None:
    """Refuse a study that cannot be assessed by all three methods, or only in many hours."""
    if result.stress.samples > MOST_KEPT:
        raise InputError(
            f"MC-DP would take hours on {result.stress.samples:,} samples, and the notebook takes {MOST_KEPT:,} at "
            "most. Choose a longer step with profile.refine_to or profile.average_to."
        )
    few_devices = result.study.replace({"monte_carlo.simulations": 16})
    assess(with_method(few_devices, "dp", 0.05), stress=result.stress)


LIMITS = Limits(
    fixed={
        "monte_carlo.method": "the notebook compares all three methods.",
        "monte_carlo.independent_classes": "each device keeps its coefficients under all three methods.",
        "lifetime.parts": "the notebook follows the transistors, as the paper does.",
        "fides": "the notebook counts wear-out alone. Notebook 08 adds random failures.",
    },
    require=require_every_method,
)


def with_method(study: Study, method: str, variation: float) -> Study:
    """Return the study with another Monte Carlo method and variation.

    Parameters
    ----------
    study : Study
        The study to start from.
    method : {"sp", "sdp", "dp"}
        The Monte Carlo method.
    variation : float
        Three standard deviations of the stress, as a share of it.

    Returns
    -------
    Study
        A changed copy.
    """
    return study.replace({"monte_carlo.method": method, "monte_carlo.variation": variation})


def static_b10(study: Study) -> float:
    """Return the converter's B10 by MC-SP at 5 % variation, the number that both cases are calibrated to.

    Parameters
    ----------
    study : Study
        The study to assess, whichever method it names.

    Returns
    -------
    float
        The age by which a tenth of the converters has worn out [years].
    """
    return assess(with_method(study, "sp", 0.05)).b_life(10)


def compare_methods(study: Study, variations: Sequence[float] = VARIATIONS) -> Comparison:
    """Assess one temperature profile by each method at each variation.

    Parameters
    ----------
    study : Study
        The study to assess.
    variations : sequence of float
        Three standard deviations of the stress, as shares of it.

    Returns
    -------
    dict of (str, float) to Assessment
        The results by method and variation.

    References
    ----------
    Novak 2021, Table V, and Novak 2020, Table IV.

    Examples
    --------
    >>> study = rl.load_case("ups-npc").replace({"monte_carlo.simulations": 100})
    >>> results = compare_methods(study, [0.05])
    >>> results["sp", 0.05].b_life(10) > results["dp", 0.05].b_life(10)
    True
    """
    stress = simulate_stress(with_method(study, "dp", 0.05))  # MC-DP needs every sample, which then serves all three.
    return {run: assess(with_method(study, *run), stress=stress) for run in product(METHODS, variations)}


def table_values(case: str, comparison: Comparison) -> dict[str, float]:
    """Return our numbers for a paper's table of B lives.

    Parameters
    ----------
    case : {"pv-2l", "ups-npc"}
        The case of the paper.
    comparison : dict of (str, float) to Assessment
        The result of `compare_methods`. Variations that the papers do not have are passed over.

    Returns
    -------
    dict of str to float
        Each B1 and B10 [years] by its id in the scorecard.
    """
    values: dict[str, float] = {}
    for (method, variation), result in comparison.items():
        if variation in VARIATIONS:
            values |= {life_id(case, method, variation, percent): result.b_life(percent) for percent in (1, 10)}
    return values


def life_id(case: str, method: str, variation: float, percent: int = 10) -> str:
    """Return the id that a B life has in the scorecard, if the paper prints it.

    Parameters
    ----------
    case : {"pv-2l", "ups-npc"}
        The case of the paper.
    method : {"sp", "sdp", "dp"}
        The Monte Carlo method.
    variation : float
        Three standard deviations of the stress, as a share of it.
    percent : int
        The share of converters that has failed [%].

    Returns
    -------
    str
        A key for `published()`.

    Examples
    --------
    >>> life_id("pv-2l", "sdp", 0.05)
    'pv-2l.sdp.5.b10'
    """
    return f"{case}.{method}.{variation * 100:g}.b{percent}"


def method_findings(case: str, where: str, comparison: Comparison, remark: str = "") -> list[Finding]:
    """Return the two findings that both papers report, each for its inverter."""
    b10 = {run: result.b_life(10) for run, result in comparison.items()}
    in_order = [b10["sp", variation] > b10["sdp", variation] > b10["dp", variation] for variation in VARIATIONS]
    gap = shortfall(comparison, "sdp")
    return [
        Finding(
            id=f"{case}.order",
            where=where,
            claim="MC-SP gives the longest life and MC-DP the shortest, at every variation.",
            ours=f"B10 is in that order at {sum(in_order)} of the {len(VARIATIONS)} variations.",
            agrees=all(in_order),
        ),
        Finding(
            id=f"{case}.sdp-gap",
            where=where,
            claim="MC-SDP's B10 lies about 18 % below MC-SP's.",
            ours=f"{100 * gap:.0f} % below, at a variation of 5 %.",
            agrees=about(gap, 0.18),
            remark=remark,
        ),
    ]


def shortfall(comparison: Comparison, method: str) -> float:
    """Return the share by which a method's B10 lies below MC-SP's, at 5 % variation."""
    return 1 - comparison[method, 0.05].b_life(10) / comparison["sp", 0.05].b_life(10)
