"""Compares the parts' highest voltages and temperatures with their ratings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from relialib.base.errors import listed
from relialib.study.assessment import Assessment
from relialib.study.stress import RatingCheck

COSMIC_RAY_SHARE = 0.75  # assumed: of a semiconductor's rated voltage, above which failures by cosmic rays may matter
UNITS = {"voltage": ("V", "V"), "temperature": ("°C", "K")}  # of a value, and of a margin


def margin_table(result: Assessment) -> dict[str, dict[str, str]]:
    """Return a row for each part, with its peaks, its ratings and its margins as text.

    Parameters
    ----------
    result : Assessment
        From `assess`.

    Returns
    -------
    dict
        By each part's name, its cells by their headings: the peak, the rating and the margin of its voltage [V] and
        of its temperature [°C, K]. With several trips, the peak is the highest of any.

    Examples
    --------
    >>> result = rl.assess(rl.load_case("dab"))
    >>> margin_table(result)[result.weakest.name]["Rated [°C]"]
    '175'
    """
    rows: dict[str, dict[str, str]] = defaultdict(dict)
    for check in _highest(result.stress.ratings):
        unit, margin_unit = UNITS[check.quantity]
        rows[check.part] |= {
            f"Peak [{unit}]": "not known" if check.peak is None else _number(check.peak),
            f"Rated [{unit}]": "none" if check.rating is None else f"{check.rating:g}",
            f"Margin [{margin_unit}]": "not checked" if check.margin is None else _number(check.margin),
        }
    return dict(rows)


def exceeded_ratings(result: Assessment) -> list[str]:
    """Return a sentence for each rating that is exceeded: by which part, by how much and when."""
    sentences = []
    for worst, *others in _by_part(check for check in result.stress.ratings if check.exceeded):
        unit, margin_unit = UNITS[worst.quantity]
        excess = f"{_number(-(worst.margin or 0))} {margin_unit} above its rating of {worst.rating:g} {unit}"
        sentence = f"{_peak_text(worst)}, which is {excess}."
        if others:
            also = listed(f"the {check.trip} trips ({_number(check.peak)} {unit})" for check in others)
            sentence += f" It is also above it in {also}."
        sentences.append(sentence)
    return sentences


def above_usual_ratings(result: Assessment) -> list[str]:
    """Return a sentence for each part without a rated temperature that gets hotter than such parts usually may."""
    return [
        f"{_peak_text(check)}. It has no rated temperature, but {check.usual_rating:g} °C is a usual one."
        for check in _highest(result.stress.ratings)
        if check.peak is not None and check.usual_rating is not None and check.peak > check.usual_rating
    ]


def unchecked_ratings(result: Assessment) -> Iterator[str]:
    """Yield a sentence on the ratings that could not be checked, for each cause."""
    checks = _highest(result.stress.ratings)
    for quantity, key in (("voltage", "rated_voltage"), ("temperature", "max_temperature")):
        if names := [check.part for check in checks if check.quantity == quantity and check.rating is None]:
            remedy = f"Set devices.ROLE.{key}." if result.study.converter else "Name the converter and its devices."
            yield f"No {quantity} rating was checked for {listed(names)}, because no file gives one. {remedy}"
    if names := [check.part for check in checks if check.quantity == "voltage" and check.rating and not check.peak]:
        yield (
            f"No voltage rating was checked for {listed(names)}, because the study does not give the voltage. Set "
            f"converter.parts.{names[0]}.voltage{', and so on' if len(names) > 1 else ''}."
        )


def cosmic_ray_warnings(result: Assessment) -> Iterator[str]:
    """Yield a warning if a semiconductor comes near its rated voltage."""
    chips = {part.name for part in result.inputs.parts() if part.on_heat_sink} if result.study.converter else set()
    shares = {
        check.part: check.peak / check.rating
        for check in _highest(result.stress.ratings)
        if check.quantity == "voltage" and check.part in chips and check.peak and check.rating
    }
    if near := [f"{name} ({share:.0%})" for name, share in shares.items() if share > COSMIC_RAY_SHARE]:
        yield (
            f"The voltage is near the rated one for {listed(near)}. Failures by cosmic rays rise steeply there, and "
            "are not modelled. Ask the maker for their rate at your voltage and altitude."
        )


def rating_records(result: Assessment) -> list[dict[str, Any]]:
    """Return every check as plain values."""
    keys = ("part", "quantity", "peak", "rating", "margin", "exceeded", "when", "trip")
    return [{key: getattr(check, key) for key in keys} for check in result.stress.ratings]


def _highest(checks: Iterable[RatingCheck]) -> list[RatingCheck]:
    """Return for each part and quantity the check of the trip with the highest peak."""
    return [in_trips[0] for in_trips in _by_part(checks)]


def _by_part(checks: Iterable[RatingCheck]) -> list[list[RatingCheck]]:
    """Return the checks of each part and quantity, the highest peak first."""
    groups = defaultdict(list)
    for check in checks:
        groups[check.part, check.quantity].append(check)
    return [sorted(group, key=lambda check: (check.peak is None, -(check.peak or 0))) for group in groups.values()]


def _peak_text(check: RatingCheck) -> str:
    verb = "sees" if check.quantity == "voltage" else "reaches"
    in_trips = f" in the {check.trip} trips," if check.trip else ""
    return f"{check.part} {verb} {_number(check.peak)} {UNITS[check.quantity][0]}{in_trips} {check.when}"


def _number(value: float | None) -> str:
    """Return whole volts or kelvins, but never round a small margin to nothing."""
    value = value or 0.0
    return f"{value:.0f}" if abs(value) >= 10 else f"{value:.2g}"
