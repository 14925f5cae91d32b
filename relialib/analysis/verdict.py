"""What someone who must decide wants to know: whether the target is met, why a part is weakest, and what to test."""

from collections.abc import Iterator
from typing import Any

from relialib.analysis.life_texts import range_texts as range_texts
from relialib.analysis.plausible import ConverterUncertainty, PlausibleLife
from relialib.analysis.qualification import USUAL_DAYS, QualificationTest, median_cycle, plan_test
from relialib.analysis.ratings import above_usual_ratings, exceeded_ratings
from relialib.base.errors import listed
from relialib.base.units import DAY, YEAR, duration_text, round_significant
from relialib.study.assessment import Assessment
from relialib.study.file.lifetime_settings import Target
from relialib.wearout.capacitor import LONGEST_LIFE
from relialib.wearout.damage import cycle_damage

FEWEST_CYCLES = 100  # No device wears out in fewer, so such an outcome of a test is not worth a sentence.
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
    table: dict[str, Any] = {
        "plausible_b10_years": [b10.low, b10.high],
        "credible_b10_years": uncertainty.credible_lives(10),
        "target": None,
    }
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
        **_best_test(result, uncertainty),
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
    cycles = part.stress.cycles[worst_class]
    swing, _, heating = median_cycle(cycles, cycle_damage(cycles, part.model))
    return (
        f"{'All' if share == 1 else amount} of its wear comes from {cause}, typically swings of {swing:.0f} K that "
        f"heat for {_rough_duration(heating)}. It reaches {peak}."
    )


def _best_test(result: Assessment, uncertainty: ConverterUncertainty) -> dict[str, Any]:
    """Return the keys on the tests that would settle the verdict. Without a target, they confirm the calculated B10.

    One is of the part whose range reaches lowest. If that is a capacitor, a semiconductor may need a test too.
    """
    target = result.study.target or Target(years=result.b_life(10, empirical=True))
    lowest = {part: uncertainty.lowest_life(part, target.percent) for part in result.components}
    by_risk = sorted(lowest, key=lambda part: lowest[part])
    sentences = []
    if not by_risk[0].stress.cycles:
        sentences.append(
            f"Run an endurance test on capacitors like {by_risk[0].name}, at a hot spot near the "
            f"{by_risk[0].stress.peak_temperature:.0f} °C that it reaches in service, or ask the maker for one. "
            "Each 10 K above that halves the time that the test takes."
        )
    chip = next((part for part in by_risk if part.stress.cycles), None)
    if chip is None or (sentences and lowest[chip] >= target.years):
        return {"best_test": " ".join(sentences), "test_plan": None}
    test = plan_test(chip, uncertainty.by_part[chip.name], target.years, target.percent)
    goal = f"{target.years:g} years" if result.study.target else "the calculated B10"
    sentences += _test_sentences(test, chip.model.percentile or 50, goal)
    return {"best_test": " ".join(sentences), "test_plan": vars(test)}


def _test_sentences(test: QualificationTest, percentile: float, goal: str) -> Iterator[str]:
    """Describe a test and its outcomes. The model's life is that by which `percentile` % have failed."""
    swing = round_significant(test.swing_k, 2)
    to_pass = round_significant(test.cycles_to_pass, 2)
    yield (
        f"Run a power-cycling test on samples of {test.part}, with a swing of {swing:g} K from "
        f"{test.minimum_c:.0f} °C, heating for {_rough_duration(test.heating_time_s)} and cooling as long."
    )
    yield (
        f"If at most {percentile:g} % of the devices fail in {to_pass:,.12g} cycles, which "
        f"take {_rough_duration(test.days * DAY)}, every credible model gives the part {goal}."
    )
    if test.cycles_to_fail >= FEWEST_CYCLES:
        yield f"If more than that fail in {round_significant(test.cycles_to_fail, 2):,.12g}, none does."
    if test.expected_days < test.days:
        within = _rough_duration(test.expected_days * DAY)
        yield f"The models expect them to fail within {within}, so a change of design is the surer way."
    elif test.days > USUAL_DAYS:
        yield "No model expects them to pass a harder, shorter test, so a change of design may be quicker."


def _rough_duration(seconds: float) -> str:
    """Return a time with two digits, or with one if it is under a second."""
    if seconds >= 2 * YEAR:
        return f"{round_significant(seconds / YEAR, 2):,.10g} years"
    number, unit = duration_text(seconds).split()
    return f"{round_significant(float(number), 1 if seconds < 1 else 2):g} {unit}"
