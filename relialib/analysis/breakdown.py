"""Where a converter's losses go, and when its damage is done."""

from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise

import numpy as np

from relialib.base.units import DAY, FloatArray
from relialib.study.assessment import Assessment
from relialib.study.lives import Component, nominal_damage
from relialib.study.records import Stress
from relialib.wearout.cycles import Cycles
from relialib.wearout.damage import miner_damage
from relialib.wearout.rainflow import count_with


@dataclass(frozen=True)
class Stretch:
    """The samples of a run that do the most damage, and a sentence on them."""

    run: Stress
    samples: slice
    words: str


def operating_mean(stress: Stress, name: str, quantity: str) -> float | None:
    """Return the mean of one device's "loss" [W] or "temperature" [°C], over the trips if there are any."""
    runs = [(trip.duty, getattr(trip.stress[name], quantity)) for trip in stress.trips]
    runs = runs or [(1.0, getattr(stress[name], quantity))]
    return (
        None
        if any(values is None for _, values in runs)
        else float(sum(duty * own.mean() for duty, own in runs) / stress.duty)
    )


def mean_throughput(stress: Stress) -> float:
    """Return the mean power through the converter in either direction [W], or zero if it is not known."""
    runs = [(trip.duty, trip.stress) for trip in stress.trips] or [(1.0, stress)]
    return float(sum(duty * np.abs(run.series.get("power", 0.0)).mean() for duty, run in runs) / stress.duty)


def worst_stretch(result: Assessment) -> Stretch | None:
    """Return the trip or the day that wears the weakest part most; None for a profile of under two days."""
    stress, part = result.stress, result.weakest
    if stress.trips:
        rates = [
            sum(nominal_damage(result.study, own.stress[part.name], result.model).values()) for own in stress.trips
        ]
        damages = np.array(rates) * [trip.duty for trip in stress.trips]
        repeats = np.array([trip.repeats for trip in stress.trips])
        worst = int((damages / repeats).argmax())
        trip, often, harm = stress.trips[worst], repeats[worst] / repeats.sum(), damages[worst] / damages.sum()
        words = f"Every trip is alike, and a year has {trip.repeats:,.0f} of them."
        if len(stress.trips) > 1:
            words = (
                f"The {trip.name} trips are the worst for the {part.name}. They are {100 * often:.0f} % of all trips, "
                f"and do {100 * harm:.0f} % of the damage."
            )
        return Stretch(trip.stress, slice(None), words)
    if stress.profile.duration < 2 * DAY:
        return None
    start = stress.profile.start
    since_midnight = (start - start.replace(hour=0, minute=0, second=0)).total_seconds() if start else 0.0
    edges = np.searchsorted(stress.times + since_midnight, DAY * np.arange(stress.times[-1] // DAY + 3))
    days = {day: slice(*ends) for day, ends in enumerate(pairwise(edges)) if ends[1] - ends[0] > 3}
    wear = {day: _wear(result, part, samples) for day, samples in days.items()}
    if not any(wear.values()):
        return None
    day = max(wear, key=lambda own: wear[own])
    date = start + timedelta(days=day) if start else None
    name, times = f"{date.day} {date:%B}" if date else f"day {day + 1}", wear[day] / np.mean([*wear.values()])
    words = f"{name[0].upper()}{name[1:]} wears the {part.name} {times:.1f} times as much as an average day does."
    words = words if times >= 1.15 else f"The days are much alike, and {name} is the worst."
    words += " Cycles that take longer than a day belong to no single one." * bool(part.stress.cycles)
    return Stretch(stress, days[day], words)


def _wear(result: Assessment, part: Component, samples: slice) -> float:
    """Return a measure of the wear within some samples, from the series that were kept."""
    stress, temperature = result.stress, part.stress.temperature[samples]
    if not part.stress.cycles:
        return float(np.sum(2 ** (temperature / 10)))
    step, line = stress.step * stress.stride, 0.0
    if part.stress.envelope and result.study.converter:
        valley, peak = (own[samples] for own in part.stress.envelope)
        frequency = _frequency(result, samples)
        line = miner_damage(Cycles.of(peak - valley, valley, 0.5 / frequency, frequency * step), part.model)
        temperature = peak if result.study.lifetime.line_peaks else temperature
    return line + miner_damage(count_with(result.study.lifetime.counting(step), temperature), part.model)


def _frequency(result: Assessment, samples: slice) -> FloatArray:
    series, converter = result.stress.series, result.study.converter
    if "frequency" in series or "speed" in series:
        turning = (
            series["frequency"] if "frequency" in series else series["speed"] * getattr(converter, "pole_pairs", 1) / 60
        )
        return np.asarray(np.maximum(abs(turning[samples]), 1 / result.stress.step))
    return np.array([getattr(converter, "line_frequency", 50.0)])
