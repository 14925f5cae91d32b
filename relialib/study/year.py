"""The fifth step of the chain: a year made of trips, each simulated once, and of the time parked between them."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from relialib.base.units import HOUR, YEAR
from relialib.study.file.usage import Usage
from relialib.study.records import Dwell, PartStress, Stress, Trip
from relialib.wearout.cycles import Cycles


def year_of_trips(usage: Usage | None, runs: Mapping[str, Stress]) -> Stress:
    """Return the year's stress, from a run of each kind of trip by its name. The series are those of the hottest."""
    if usage is None:  # The profile repeats all year.
        return runs[""]
    shares = [usage.mix[name].share for name in runs] if usage.mix else [1.0]
    duties = usage.duties(shares, [run.duration for run in runs.values()])
    trips = tuple(
        Trip(name, duty, run, usage.starts_cold) for (name, run), duty in zip(runs.items(), duties, strict=True)
    )
    shown = max(trips, key=lambda trip: max(part.peak_temperature for part in trip.stress.parts))
    profiles = [trip.stress.profile for trip in trips]
    notes = [note for profile in profiles for note in profile.notes]
    starts = "each from a cold start" if usage.starts_cold else "all warm"
    kinds = ", ".join(f"{trip.repeats:,.0f} {trip.name} trips".replace("  ", " ") for trip in trips)
    notes.append(f"A year has {kinds}, {starts}: {sum(duties) * YEAR / HOUR:,.0f} operating hours.")
    notes += [f"The profile and the temperatures shown are those of the hottest trip, {shown.name}."] * (len(trips) > 1)
    profile = replace(
        shown.stress.profile,
        notes=tuple(dict.fromkeys(notes)),
        repairs=tuple(dict.fromkeys(own for profile in profiles for own in profile.repairs)),
        warnings=tuple(dict.fromkeys(own for profile in profiles for own in profile.warnings)),
        hashes={name: digest for profile in profiles for name, digest in profile.hashes.items()},
    )
    distances = [trip.duty * trip.stress.kilometres for trip in trips if trip.stress.kilometres is not None]
    return replace(
        shown.stress,
        profile=profile,
        parts=[_all_year(part, trips) for part in shown.stress.parts],
        ignored={name: column for trip in trips for name, column in trip.stress.ignored.items()},
        kilometres=sum(distances) if len(distances) == len(trips) else None,
        trips=trips,
        warnings=tuple(dict.fromkeys(warning for trip in trips for warning in trip.stress.warnings)),
    )


def parked(run: Stress) -> Stress:
    """Return a trip's surroundings with the converter off."""
    ambient = run.series.get("ambient", np.full(len(run.times), min(part.temperature.min() for part in run.parts)))
    series = {"power": 0 * ambient, "ambient": ambient} | ({"heat sink": ambient} if "heat sink" in run.series else {})
    return replace(run, series=series, parts=[replace(part, temperature=ambient) for part in run.parts])


def _all_year(shown: PartStress, trips: tuple[Trip, ...]) -> PartStress:
    parts = [(trip.duty, trip.stress[shown.name]) for trip in trips]
    cycles = {
        kind: Cycles.joined(
            [
                replace(own.cycles[kind], count=duty * own.cycles[kind].count)
                for duty, own in parts
                if kind in own.cycles
            ]
        )
        for kind in shown.cycles
    }
    dwell = None
    if shown.dwell:
        rows = [(own.dwell.power, own.dwell.temperature, duty * own.dwell.seconds) for duty, own in parts if own.dwell]
        running = sum(trip.duty for trip in trips)
        for trip in trips:
            air = trip.stress.series["ambient"]
            rows.append((0 * air, air, np.full(len(air), max(1 - running, 0) * trip.duty / running * YEAR / len(air))))
        dwell = Dwell(*np.hstack(rows))
    return replace(shown, peak_temperature=max(own.peak_temperature for _, own in parts), cycles=cycles, dwell=dwell)
