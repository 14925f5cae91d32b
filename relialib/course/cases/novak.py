"""What both papers by Novak et al. tabulate: B lives by three methods at three variations."""

from collections.abc import Mapping, Sequence

from relialib.course.cases.scorecard import Finding, about
from relialib.reliability.monte_carlo import METHODS
from relialib.study.assessment import Assessment, assess, simulate_stress
from relialib.study.file.schema import Study

VARIATIONS = (0.01, 0.05, 0.10)
Comparison = Mapping[tuple[str, float], Assessment]


def life_id(case: str, method: str, variation: float, percent: int = 10) -> str:
    """Return the id in the scorecard that a B life has, if the paper prints it."""
    return f"{case}.{method}.{variation * 100:g}.b{percent}"


def with_method(study: Study, method: str, variation: float) -> Study:
    """Return the study with another Monte Carlo method and variation."""
    return study.replace({"monte_carlo.method": method, "monte_carlo.variation": variation})


def static_b10(study: Study) -> float:
    """Return the converter's B10 [years] by MC-SP at 5 %, the target of both calibrations."""
    return assess(with_method(study, "sp", 0.05)).b_life(10)


def compare_methods(study: Study, variations: Sequence[float] = VARIATIONS) -> Comparison:
    """Return an assessment for each method and variation, all of one temperature profile."""
    stress = simulate_stress(with_method(study, "dp", 0.05))
    runs = [(method, variation) for method in METHODS for variation in variations]
    return {run: assess(with_method(study, *run), stress=stress) for run in runs}


def table_values(case: str, comparison: Comparison) -> dict[str, float]:
    """Return the B1 and B10 of a comparison by their ids in the scorecard."""
    return {
        life_id(case, method, variation, percent): result.b_life(percent)
        for (method, variation), result in comparison.items()
        for percent in (1, 10)
        if variation in VARIATIONS
    }


def shortfall(comparison: Comparison, method: str) -> float:
    """Return the share by which a method's B10 lies below MC-SP's, at 5 %."""
    return 1 - comparison[method, 0.05].b_life(10) / comparison["sp", 0.05].b_life(10)


def method_findings(case: str, where: str, comparison: Comparison, remark: str = "") -> list[Finding]:
    """Return the two findings that both papers report, each for its own inverter."""
    b10 = {run: result.b_life(10) for run, result in comparison.items()}
    ordered = sum(b10["sp", level] > b10["sdp", level] > b10["dp", level] for level in VARIATIONS)
    gap = shortfall(comparison, "sdp")
    return [
        Finding(
            f"{case}.order",
            where,
            "MC-SP gives the longest life and MC-DP the shortest, at every variation.",
            f"B10 is in that order at {ordered} of the {len(VARIATIONS)} variations.",
            ordered == len(VARIATIONS),
        ),
        Finding(
            f"{case}.sdp-gap",
            where,
            "MC-SDP's B10 lies about 18 % below MC-SP's.",
            f"{100 * gap:.0f} % below, at a variation of 5 %.",
            about(gap, 0.18),
            remark,
        ),
    ]
