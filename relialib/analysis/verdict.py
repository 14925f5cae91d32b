"""What someone who must decide wants to know: whether the target is met, why a part is weakest, and what to test."""

import math
from typing import Any

import numpy as np

from relialib.analysis.plausible import ConverterUncertainty, PlausibleLife
from relialib.analysis.ratings import above_usual_ratings, exceeded_ratings
from relialib.base.errors import listed
from relialib.base.units import duration_text
from relialib.reliability.model_uncertainty import SOURCES
from relialib.study.assessment import Assessment
from relialib.study.file.lifetime_settings import Target
from relialib.study.lives import Component
from relialib.wearout.capacitor import LONGEST_LIFE
from relialib.wearout.cycles import Cycles
from relialib.wearout.damage import cycle_damage

OUTCOMES = {
    "meets": "The whole plausible range is above the target.",
    "fails": "The whole plausible range is below the target.",
    "uncertain": "The target lies within the plausible range, so the calculation cannot decide.",
}


def decision(result: Assessment) -> dict[str, Any]:
    """Return the keys of a summary that bear on a decision.

    A design that exceeds a rating fails. Otherwise the plausible range of its life is compared with the target. That
    verdict becomes "uncertain" if the simulations are too few, or if something was left out that could overturn it.
    """
    uncertainty = ConverterUncertainty(result)
    b10 = uncertainty.life(10)
    table: dict[str, Any] = {"plausible_b10_years": [b10.low, b10.high], "target": None}
    verdict = None
    reasons = []
    if target := result.study.target:
        life = b10 if target.percent == 10 else uncertainty.life(target.percent)
        table["target"] = target.model_dump() | {
            "life_years": life.years,
            "plausible_years": [life.low, life.high],
            "interval_years": list(result.interval(target.percent, empirical=True)),
        }
        reasons = _too_few_simulations(result, target, life)
        if life.verdict(target.years) != "fails":  # What is left out could only shorten the life.
            reasons += open_questions(result)
        verdict = "uncertain" if reasons else life.verdict(target.years)
    if exceeded := exceeded_ratings(result):
        verdict, reasons = "fails", exceeded
    return table | {
        "verdict": verdict,
        "verdict_reasons": reasons,
        "weakest_reason": _weakest_reason(result),
        "best_test": _best_test(result.weakest, uncertainty, b10),
    }


def verdict_text(table: dict[str, Any]) -> str:
    """Return a verdict in words: how the life compares with the target, and what else decided.

    Parameters
    ----------
    table : dict
        From `summary`.

    Returns
    -------
    str
        A few sentences.

    Examples
    --------
    >>> target = {"percent": 10, "years": 20, "life_years": 60, "plausible_years": [30, 120]}
    >>> print(verdict_text({"target": target, "verdict": "meets"}).replace(". ", ".\\n"))
    At most 10 % may wear out in 20 years.
    That share is reached after about 60 years, plausibly 30 to 120.
    The whole plausible range is above the target.
    """
    target, reasons = table["target"], table.get("verdict_reasons", [])
    if not target:
        return " ".join(reasons) or "The study sets no target, so there is no verdict. A [target] table gives one."
    if reasons and table["verdict"] == "fails":
        return " ".join([*reasons, "Until that is mended, no calculated life counts."])
    plausible = PlausibleLife(target["life_years"], *target["plausible_years"])
    life, low, high = range_texts(plausible.years, plausible.low, plausible.high, target["years"])
    sentences = [f"At most {target['percent']:g} % may wear out in {target['years']:g} years."]
    sentences.append(f"That share is reached after about {life} years, plausibly {low} to {high}.")
    by_range = plausible.verdict(target["years"])
    if by_range == "uncertain" or not reasons:  # Otherwise the reasons overrule what the range says.
        sentences.append(OUTCOMES[by_range])
    return " ".join([*sentences, *reasons])


def range_texts(life: float, low: float, high: float, target: float | None = None) -> tuple[str, str, str]:
    """Return a life and the ends of its range as text, with no digit finer than the range supports.

    That is one or two digits. A number gets more if rounding would carry it across the target.
    """
    finest_place = math.floor(math.log10(max((high - low) / 2, life / 100)))

    def text(value: float) -> str:
        digits = 2 if math.floor(math.log10(value)) > finest_place else 1
        while target and (_rounded(value, digits) >= target) != (value >= target):
            digits += 1
        rounded = _rounded(value, digits)
        return f"{rounded:,.10g}" if 1e-4 <= rounded < 1e7 else f"{rounded:.{digits}g}"

    return text(life), text(low), text(high)


def open_questions(result: Assessment) -> list[str]:
    """Return a sentence on each risk that the calculated life does not cover."""
    sentences = above_usual_ratings(result)
    if names := not_assessed(result):
        assessed = listed(part.name for part in result.stress.parts)
        sentences.append(
            f"Not assessed: {listed(names)}. The profile's one junction temperature is taken as that of {assessed}, so "
            'the life is not the converter\'s. Give the load, or a column for each part with the topology "external", '
            "or choose the parts in lifetime.parts."
        )
    target = result.study.target
    capacitors = [part.name for part in result.components if part.stress.part and not part.stress.part.on_heat_sink]
    if capacitors and target and target.years > LONGEST_LIFE:
        sentences.append(
            f"The target needs {target.years:g} years of an aluminium electrolytic ({listed(capacitors)}), but "
            f"makers promise no more than {LONGEST_LIFE:g} years, however cool it runs. Plan to replace it, or have "
            "its maker confirm the life."
        )
    return sentences


def not_assessed(result: Assessment) -> list[str]:
    """Return the parts whose wear-out the study asks for, but whose temperature is not known."""
    return [name for name in result.stress.not_assessed if result.study.lifetime.counts(name)]


def _too_few_simulations(result: Assessment, target: Target, life: PlausibleLife) -> list[str]:
    """Return a sentence if another seed could carry an end of the plausible range across the target."""
    shortest, longest = result.interval(target.percent, empirical=True)
    if shortest == 0:  # The simulated lives do not reach that far down, but their fit does.
        shortest = min(life.years, result.interval(target.percent)[0])
    widened = PlausibleLife(life.years, life.low * shortest / life.years, life.high * longest / life.years)
    if widened.verdict(target.years) == life.verdict(target.years):
        return []
    return [
        f"{result.simulations:,} simulations are too few to decide: another seed could move the end "
        "of the range across the target. Raise monte_carlo.simulations."
    ]


def _weakest_reason(result: Assessment) -> str:
    """Return a sentence on what wears the weakest component."""
    part = result.weakest
    peak = f"{part.stress.peak_temperature:.0f} °C"
    if not part.stress.cycles:
        ageing = f"It ages by heat and voltage, with a hot spot of up to {peak}."
        if part.simulated_together.b_life(10) <= LONGEST_LIFE:
            return ageing
        return f"{ageing} Makers promise an electrolytic no more than {LONGEST_LIFE:g} years, whatever is calculated."
    worst_class = max(part.damage_by_class, key=lambda name: part.damage_by_class[name])
    if worst_class == "line":
        cause = "the ripple within each period of the current"
    elif any(trip.cold for trip in result.stress.trips):
        cause = "cold starts and changes of load"
    else:
        cause = "changes of load and surroundings"
    share = part.damage_by_class[worst_class] / part.damage_per_year
    amount = "Nearly all" if share > 0.95 else f"About {100 * round(share, 1):.0f} %"
    swing, _, heating = _median_by_damage(part.stress.cycles[worst_class], part)
    return (
        f"{'All' if share == 1 else amount} of its wear comes from {cause}, typically swings of {swing:.0f} K that "
        f"heat for {_rough_duration(heating)}. It reaches {peak}."
    )


def _best_test(part: Component, uncertainty: ConverterUncertainty, b10: PlausibleLife) -> str:
    """Return the test of the weakest part that would narrow the plausible range of B10 the most."""
    without = {source: uncertainty.life(10, set(SOURCES) - {source}) for source in SOURCES}
    widths = {source: life.high / life.low for source, life in without.items()}
    largest_source = min(widths, key=lambda source: widths[source])
    if part.stress.cycles:
        swing, minimum, heating = _median_by_damage(Cycles.joined(list(part.stress.cycles.values())), part)
        longest = uncertainty.by_part[part.name].longest_tested
        beyond = f", well over the tested {duration_text(longest)}" if heating > longest else ""
        in_service = f"{_rough_duration(heating)} in service{beyond}"
        conditions = {
            "level": "at any one usual condition, because the model was not measured on your module",
            "swing": f"at swings as near as you can afford to the {swing:.0f} K that do the damage",
            "temperature": f"from the {minimum:.0f} °C at which its damaging cycles start",
            "heating": f"with heating times as near as you can afford to the {in_service}",
            "fit": f"on more devices, and nearer to the {swing:.0f} K that do the damage",
        }
        test = f"Power-cycle the {part.name} {conditions[largest_source]}."
    else:
        hottest = part.stress.peak_temperature
        test = f"Age the {part.name} at a hot spot near its own {hottest:.0f} °C, or ask its maker for such a test."
    before, after = b10.high / b10.low, widths[largest_source]
    digits = 1 if after > 2.5 and before > 1.4 * after else 2  # One is enough for large factors that clearly differ.
    return (
        f"{test} The ends of the range are a factor of {_rounded(before, digits):,g} apart, and settling this would "
        f"leave {_rounded(after, digits):,g}."
    )


def _median_by_damage(cycles: Cycles, part: Component) -> list[float]:
    """Return the swing [K], the minimum [°C] and the heating time [s] that each split the damage in halves."""
    damage = cycle_damage(cycles, part.model)
    stresses = (cycles.swing, cycles.minimum, cycles.heating_time)
    return [float(np.quantile(values, 0.5, weights=damage, method="inverted_cdf")) for values in stresses]


def _rough_duration(seconds: float) -> str:
    """Return a time with two digits, or with one if it is under a second."""
    number, unit = duration_text(seconds).split()
    return f"{_rounded(float(number), 1 if seconds < 1 else 2):g} {unit}"


def _rounded(value: float, digits: int) -> float:
    """Return a number with this many significant digits."""
    return float(f"{value:.{digits}g}")
