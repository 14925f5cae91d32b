"""What someone who must decide wants to know: whether the target is met, why a part is weakest, and what to test."""

import math
from typing import Any

import numpy as np

from relialib.analysis.plausible import ConverterUncertainty, PlausibleLife
from relialib.analysis.ratings import above_usual_ratings, exceeded_ratings
from relialib.base.errors import listed
from relialib.base.units import FloatArray, duration_text
from relialib.reliability.model_uncertainty import SOURCES
from relialib.study.assessment import Assessment
from relialib.study.file.lifetime_settings import Target
from relialib.study.lives import Component
from relialib.wearout.capacitor import LONGEST_LIFE
from relialib.wearout.cycles import Cycles
from relialib.wearout.damage import cycle_damage


def decision(result: Assessment) -> dict[str, Any]:
    """Return the keys of a summary that bear on a decision.

    Ratings decide first. Then the plausible range of the life does, unless something keeps it from settling the matter.
    """
    doubt, target = ConverterUncertainty(result), result.study.target
    b10 = doubt.life(10)
    table: dict[str, Any] = {"plausible_b10_years": [b10.low, b10.high], "target": None}
    verdict, reasons = None, list[str]()
    if target:
        life = b10 if target.percent == 10 else doubt.life(target.percent)
        table["target"] = target.model_dump() | {
            "life_years": life.years,
            "plausible_years": [life.low, life.high],
            "interval_years": list(result.interval(target.percent, empirical=True)),
        }
        verdict = life.verdict(target.years)
        reasons = _sampling_doubt(result, target, life)
        if verdict != "fails":  # What is left out could only shorten the life.
            reasons += left_open(result)
        if reasons:
            verdict = "uncertain"
    if exceeded := exceeded_ratings(result):
        verdict, reasons = "fails", exceeded
    return table | {
        "verdict": verdict,
        "verdict_reasons": reasons,
        "weakest_reason": _weakest_reason(result.weakest, any(trip.cold for trip in result.stress.trips)),
        "best_test": _best_test(result, doubt, b10),
    }


def not_assessed(result: Assessment) -> list[str]:
    """Return the parts whose wear-out the study asks for, but whose temperature is not known."""
    return [name for name in result.stress.not_assessed if result.study.lifetime.counts(name)]


def left_open(result: Assessment) -> list[str]:
    """Return a sentence for each thing that no calculated life can vouch for."""
    study, sentences = result.study, above_usual_ratings(result)
    if names := not_assessed(result):
        assessed = listed(part.name for part in result.stress.parts)
        sentences.append(
            f"Not assessed: {listed(names)}. The profile's one junction temperature is taken as that of {assessed}, so "
            'the life is not the converter\'s. Give the load, or a column for each part with the topology "external", '
            "or choose the parts in lifetime.parts."
        )
    capacitors = [part.name for part in result.components if part.stress.part and not part.stress.part.on_heat_sink]
    if capacitors and study.target and study.target.years > LONGEST_LIFE:
        sentences.append(
            f"The target needs {study.target.years:g} years of an aluminium electrolytic ({listed(capacitors)}), but "
            f"makers promise no more than {LONGEST_LIFE:g} years, however cool it runs. Plan to replace it, or have "
            "its maker confirm the life."
        )
    return sentences


def _sampling_doubt(result: Assessment, target: Target, life: PlausibleLife) -> list[str]:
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


def _weakest_reason(part: Component, cold_starts: bool) -> str:
    """Return a sentence on what wears a component."""
    peak = f"{part.stress.peak_temperature:.0f} °C"
    if not part.stress.cycles:
        ageing = f"It ages by heat and voltage, with a hot spot of up to {peak}."
        if part.simulated_together.b_life(10) <= LONGEST_LIFE:
            return ageing
        return f"{ageing} Makers promise an electrolytic no more than {LONGEST_LIFE:g} years, whatever is calculated."
    kind = max(part.damage_by_class, key=lambda name: part.damage_by_class[name])
    swing, _, heating = _damaging(part.stress.cycles[kind], part)
    slow = "cold starts and changes of load" if cold_starts else "changes of load and surroundings"
    cycles = "the ripple within each period of the current" if kind == "line" else slow
    share = part.damage_by_class[kind] / part.damage_per_year
    amount = "All" if share == 1 else "Nearly all" if share > 0.95 else f"About {100 * round(share, 1):.0f} %"
    return (
        f"{amount} of its wear comes from {cycles}, typically swings of {swing:.0f} K that heat for "
        f"{_about(heating)}. It reaches {peak}."
    )


def _best_test(result: Assessment, doubt: ConverterUncertainty, b10: PlausibleLife) -> str:
    """Return the test that settles the source of doubt without which the range of B10 is narrowest."""
    without = {source: doubt.life(10, set(SOURCES) - {source}) for source in SOURCES}
    source = min(without, key=lambda name: without[name].high / without[name].low)
    part = result.weakest
    if part.stress.cycles:
        swing, minimum, heating = _damaging(Cycles.joined(list(part.stress.cycles.values())), part)
        longest = doubt.by_part[part.name].longest_tested
        beyond = f", well over the tested {duration_text(longest)}" * (heating > longest)
        how = {
            "level": "at any one usual condition, because the model was not measured on your module",
            "swing": f"at swings as near as you can afford to the {swing:.0f} K that do the damage",
            "temperature": f"from the {minimum:.0f} °C at which its damaging cycles start",
            "heating": f"with heating times as near as you can afford to the {_about(heating)} in service{beyond}",
            "fit": f"on more devices, and nearer to the {swing:.0f} K that do the damage",
        }
        test = f"Power-cycle the {part.name} {how[source]}."
    else:
        hottest = part.stress.peak_temperature
        test = f"Age the {part.name} at a hot spot near its own {hottest:.0f} °C, or ask its maker for such a test."
    widths = [own.high / own.low for own in (b10, without[source])]
    digits = 1 if min(widths) > 2.5 and widths[0] > 1.4 * widths[1] else 2
    now, then = (f"{float(f'{width:.{digits}g}'):,g}" for width in widths)
    return f"{test} The ends of the range are a factor of {now} apart, and settling this would leave {then}."


def _damaging(cycles: Cycles, part: Component) -> list[float]:
    """Return the swing [K], minimum [°C] and heating time [s] that each split the damage in halves."""
    damage = cycle_damage(cycles, part.model)

    def median(values: FloatArray) -> float:
        return float(np.quantile(values, 0.5, weights=damage, method="inverted_cdf"))

    return [median(values) for values in (cycles.swing, cycles.minimum, cycles.heating_time)]


def _about(seconds: float) -> str:
    number, unit = duration_text(seconds).split()
    return f"{float(f'{float(number):.{1 if seconds < 1 else 2}g}'):g} {unit}"


def range_texts(life: float, low: float, high: float, target: float | None = None) -> tuple[str, str, str]:
    """Return a life and its ends with no digit finer than the range supports, and each on its own side of a target."""
    place = math.floor(math.log10(max((high - low) / 2, life / 100)))

    def text(value: float) -> str:
        digits = min(max(math.floor(math.log10(value)) - place + 1, 1), 2)
        while target and (float(f"{value:.{digits}g}") >= target) != (value >= target):
            digits += 1
        rounded = float(f"{value:.{digits}g}")
        return f"{rounded:,.10g}" if 1e-4 <= rounded < 1e7 else f"{rounded:.{digits}g}"

    return text(life), text(low), text(high)


def verdict_text(table: dict[str, Any]) -> str:
    """Return what decided a summary's verdict, and how its life compares with its target."""
    target, reasons = table["target"], table.get("verdict_reasons", [])
    if not target:
        return " ".join(reasons) or "The study sets no target, so there is no verdict. A [target] table gives one."
    plausible = PlausibleLife(target["life_years"], *target["plausible_years"])
    life, low, high = range_texts(plausible.years, plausible.low, plausible.high, target["years"])
    lives = (
        f"At most {target['percent']:g} % may wear out in {target['years']:g} years. That share is reached after about "
        f"{life} years, plausibly {low} to {high}."
    )
    if reasons and table["verdict"] == "fails":
        return " ".join([*reasons, "Until that is mended, no calculated life counts."])
    by_range = plausible.verdict(target["years"])
    if reasons and by_range != "uncertain":
        return " ".join([lives, *reasons])
    outcome = {
        "meets": "The whole plausible range is above the target.",
        "fails": "The whole plausible range is below the target.",
        "uncertain": "The target lies within the plausible range, so the calculation cannot decide.",
    }[by_range]
    return " ".join([lives, outcome, *reasons])
