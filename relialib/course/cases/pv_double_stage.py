"""Peyghami: the double-stage PV inverter. As in the paper, its lives are by SSAM as printed."""

from collections.abc import Mapping

from numpy.typing import ArrayLike

from relialib.analysis.stress_strength import ssam_lives, ssam_wear_out
from relialib.base.units import YEAR, FloatArray
from relialib.course.cases.calibration import Measures
from relialib.course.cases.scorecard import Finding
from relialib.electrothermal.thermal.coupled import junction_temperatures
from relialib.reliability.systems import Series
from relialib.study.assessment import Assessment, assess
from relialib.study.file.schema import Study
from relialib.wearout.models.bayerer import BAYERER

LOCATIONS = {"A": "rostock", "B": "tucson"}
PROTOTYPE_POWERS = (800.0, 1800.0, 3200.0)  # W: the loads of Fig. 14(a)
Results = Mapping[str, Assessment]  # by location


def printed_b10(result: Assessment, part: str) -> float:
    """Return the B10 [years] of one device of a part."""
    return ssam_lives(result, logarithmic=False)[part].b_life(10)


MEASURES: Measures = {
    "pv-double-stage.b.switch.b10": lambda study: printed_b10(assess(study), "Qi"),
    "pv-double-stage.b.capacitor.b10": lambda study: printed_b10(assess(study), "Ci"),
}


def assess_locations(study: Study) -> dict[str, Assessment]:
    """Return the study's assessment at each of the paper's locations."""
    return {name: assess(study.replace({"profile.weather": weather})) for name, weather in LOCATIONS.items()}


def with_bayerers_terms(study: Study) -> Study:
    """Return the study with the factors back in eq. (14) that Bayerer's A belongs with, for a 600 V device at 1.5 s."""
    bonds = BAYERER.bond_current**BAYERER.beta4 * BAYERER.bond_diameter**BAYERER.beta6
    return study.replace({"lifetime.coefficients.a": BAYERER.a * bonds * 6**BAYERER.beta5 * 1.5**BAYERER.beta3})


def steady_temperatures(study: Study, powers: ArrayLike) -> dict[str, FloatArray]:
    """Return each part's settled temperature [°C] at each power [W] in air at 25 °C: Fig. 14(a)."""
    return junction_temperatures(study.parts(), study.heat_sink(), powers, 25.0, YEAR).junction


def table_values(results: Results) -> dict[str, float]:
    """Return the paper's numbers by their ids in the scorecard."""
    values: dict[str, float] = {}
    for label, part in (("switch", "Qi"), ("capacitor", "Ci")):
        b10, simulated = printed_b10(results["B"], part), results["B"][part].lives.b_life(10, empirical=True)
        values |= {f"b.{label}.b10": b10, f"b.{label}.ssam-error": 100 * abs(b10 / simulated - 1)}
    for location, result in results.items():
        wear_out = ssam_wear_out(result, logarithmic=False)
        values[f"{location.lower()}.wear-out.b1"] = wear_out.b_life(1)
        values[f"{location.lower()}.total.b1"] = Series([wear_out, result.by_chance]).b_life(1)
    return {f"pv-double-stage.{name}": value for name, value in values.items()}


def by_constant_rate(result: Assessment) -> list[str]:
    """Return the parts from the weakest in useful life to the strongest, comparing single devices."""
    return sorted(result.constant_rates, key=lambda part: -sum(result.constant_rates[part].values()))


def by_wear_out(result: Assessment) -> list[str]:
    """Return the parts from the shortest B10 to the longest, comparing single devices."""
    lives = ssam_lives(result, logarithmic=False)
    return sorted(lives, key=lambda part: lives[part].b_life(10))


def weakest_links(results: Results) -> dict[str, tuple[list[str], list[str]]]:
    """Return, for each finding of the paper's Section V, the parts that it names and as many of ours."""
    steady = steady_temperatures(results["B"].study, PROTOTYPE_POWERS)
    light, middle, heavy = (sorted(steady, key=lambda part: -steady[part][load]) for load in range(3))
    rankings = {
        "Highest constant rate at B": (["Db"], by_constant_rate(results["B"])),
        "Three highest constant rates at B": (["Db", "Qb", "Qi"], by_constant_rate(results["B"])),
        "Three highest constant rates at A": (["Cb", "Db", "Ci"], by_constant_rate(results["A"])),
        "First to wear out at B": (["Qi"], by_wear_out(results["B"])),
        "First two to wear out at A": (["Qi", "Ci"], by_wear_out(results["A"])),
        "Hottest at 1.8 kW": (["Qi"], middle),
        "Hottest at 3.2 kW": (["Qi"], heavy),
        "Hotter diode at 0.8 kW": (["Di"], [part for part in light if part in ("Db", "Di")]),
    }
    return {finding: (paper, ours[: len(paper)]) for finding, (paper, ours) in rankings.items()}


def findings(results: Results, remarks: Mapping[str, str] | None = None) -> list[Finding]:
    """Return the five rankings of Figs. 9 and 10, with remarks by their ids. Fig. 14 is of another prototype."""
    scored = {
        "highest-rate.b": (9, "Highest constant rate at B"),
        "three-highest-rates.b": (9, "Three highest constant rates at B"),
        "three-highest-rates.a": (9, "Three highest constant rates at A"),
        "first-to-wear.b": (10, "First to wear out at B"),
        "first-two-to-wear.a": (10, "First two to wear out at A"),
    }
    rankings, found = weakest_links(results), []
    for name, (figure, ranking) in scored.items():
        paper, ours = rankings[ranking]
        claim, agrees = f"{ranking}: {', '.join(paper)}{', in any order' * (len(paper) > 1)}.", set(paper) == set(ours)
        remark = (remarks or {}).get(name, "")
        found.append(
            Finding(f"pv-double-stage.{name}", f"Peyghami Fig. {figure}", claim, ", ".join(ours), agrees, remark)
        )
    return found
