"""Step 5 of the chain: a year made of trips, each simulated once, and of the time parked between them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from relialib.base.units import HOUR, YEAR, FloatArray
from relialib.mission.profile import Profile
from relialib.study.file.usage import Usage
from relialib.study.stress import Dwell, PartStress, Stress, Trip
from relialib.wearout.cycles import Cycles

COOLING_TIME_CONSTANTS = 10  # after which a capacitor is as cold as the air
COOLING_STEPS = 400  # in which that time is followed


def year_of_trips(usage: Usage | None, runs: Mapping[str, Stress]) -> Stress:
    """Add the trips up to a year. Each one's cycles and times count by its share of the year.

    Parameters
    ----------
    usage : Usage or None
        How often each kind of trip is run. Without it, the one run repeats all year.
    runs : mapping of str to Stress
        A run of each kind of trip, by its name.

    Returns
    -------
    Stress
        The year's, with the ratings and warnings of every trip. Its `profile` and series are those of the hottest
        trip. They are for drawing, and decide nothing.
    """
    if usage is None:
        return runs[""]
    shares = [usage.mix[name].share for name in runs] if usage.mix else [1.0]
    duties = usage.duties(shares, [run.duration for run in runs.values()])
    trips = [Trip(name, duty, runs[name], usage.starts_cold) for name, duty in zip(runs, duties, strict=True)]
    hottest = max(trips, key=lambda trip: max(part.peak_temperature for part in trip.stress.parts))
    not_assessed = _unique(name for run in runs.values() for name in run.not_assessed)
    distances = [trip.duty * trip.stress.kilometres for trip in trips if trip.stress.kilometres is not None]
    return replace(
        hottest.stress,
        profile=_profile_with_all_notes(hottest, trips, usage),
        parts=[_year_of_part(part, trips) for part in hottest.stress.parts if part.name not in not_assessed],
        ignored={name: column for run in runs.values() for name, column in run.ignored.items()},
        kilometres=sum(distances) if len(distances) == len(trips) else None,
        trips=tuple(trips),
        warnings=_unique(warning for run in runs.values() for warning in run.warnings),
        ratings=tuple(replace(check, trip=name) for name, run in runs.items() for check in run.ratings),
        not_assessed=not_assessed,
        heat_sink_mean=_weighted_mean([run.heat_sink_mean for run in runs.values()], duties),
        heat_sink_peak=_highest([run.heat_sink_peak for run in runs.values()]),
    )


def _year_of_part(in_hottest_trip: PartStress, trips: list[Trip]) -> PartStress:
    """Return what one part goes through in all the trips, and between them."""
    time_parked = max(1 - sum(trip.duty for trip in trips), 0) * YEAR
    pause = time_parked / sum(trip.repeats for trip in trips)  # s after each trip
    in_trips = [trip.stress[in_hottest_trip.name] for trip in trips]
    cycles = defaultdict(list)
    dwells = []
    for trip, part in zip(trips, in_trips, strict=True):
        for kind, counted in part.cycles.items():
            cycles[kind].append(replace(counted, count=trip.duty * counted.count))
        if part.dwell:
            dwells += [replace(part.dwell, seconds=trip.duty * part.dwell.seconds), _between_trips(trip, part, pause)]
    versions = [part.part for part in in_trips if part.part]  # They differ only in their highest voltage.
    return replace(
        in_hottest_trip,
        part=max(versions, key=lambda version: version.voltage or 0.0, default=None),
        peak_temperature=max(part.peak_temperature for part in in_trips),
        peak_loss=_highest([part.peak_loss for part in in_trips]),
        cycles={kind: Cycles.joined(tables) for kind, tables in cycles.items()},
        dwell=Dwell.joined(dwells) if dwells else None,
    )


def _between_trips(trip: Trip, part: PartStress, pause: float) -> Dwell:
    """Return a part's year in the pauses [s] after one kind of trip: first cooling down, and then at the ambient.

    A capacitor stays charged, at its mean voltage in the trip.
    """
    air = parked(trip.stress).series["ambient"]
    cooling: FloatArray = np.empty(0)  # °C at each step
    cooling_time = 0.0
    if trip.cold and part.part and not part.part.on_heat_sink:
        network = part.part.device.network
        cooling_time = min(pause, COOLING_TIME_CONSTANTS * network.time_constants.max())
        times = (np.arange(COOLING_STEPS) + 0.5) * cooling_time / COOLING_STEPS
        share_left = 1 - network.impedance(times) / network.resistance
        cooling = air[-1] + (part.temperature[-1] - air[-1]) * share_left
    temperature = np.append(cooling, air)
    seconds = np.repeat([cooling_time / COOLING_STEPS, (pause - cooling_time) / len(air)], [len(cooling), len(air)])
    voltage = None
    if part.dwell and part.dwell.voltage is not None:
        voltage = np.full(len(temperature), np.average(part.dwell.voltage, weights=part.dwell.seconds))
    return Dwell(np.zeros(len(temperature)), temperature, trip.repeats * seconds, voltage)


def parked(run: Stress) -> Stress:
    """Return a run with the converter off: no power, and every part at the ambient temperature."""
    coldest = min(part.temperature.min() for part in run.parts)
    ambient = run.series.get("ambient", np.full(len(run.times), coldest))
    series = {"power": 0 * ambient, "ambient": ambient}
    if "heat sink" in run.series:
        series["heat sink"] = ambient
    return replace(run, series=series, parts=[replace(part, temperature=ambient) for part in run.parts])


def _profile_with_all_notes(hottest: Trip, trips: list[Trip], usage: Usage) -> Profile:
    """Return the hottest trip's profile, with the notes, repairs, warnings and hashes of every trip's."""
    profiles = [trip.stress.profile for trip in trips]
    notes = [note for profile in profiles for note in profile.notes]
    starts = "each from a cold start" if usage.starts_cold else "all warm"
    kinds = ", ".join(f"{trip.repeats:,.0f} {trip.name} trips".replace("  ", " ") for trip in trips)
    hours = sum(trip.duty for trip in trips) * YEAR / HOUR
    notes.append(f"A year has {kinds}, {starts}: {hours:,.0f} operating hours.")
    if usage.repeats > 1:
        notes.append(f"A trip runs its profile {usage.repeats:,} times.")
    if len(trips) > 1:
        notes.append(f"The profile and the temperatures shown are those of the hottest trip, {hottest.name}.")
    return replace(
        hottest.stress.profile,
        notes=_unique(notes),
        repairs=_unique(repair for profile in profiles for repair in profile.repairs),
        warnings=_unique(warning for profile in profiles for warning in profile.warnings),
        hashes={name: digest for profile in profiles for name, digest in profile.hashes.items()},
    )


def _highest(by_trip: list[float | None]) -> float | None:
    """Return the highest of the trips' values, or None unless every trip has one."""
    known = [value for value in by_trip if value is not None]
    return max(known) if len(known) == len(by_trip) else None


def _weighted_mean(by_trip: list[float | None], duties: list[float]) -> float | None:
    """Return the mean of the trips' values over the operating time, or None unless every trip has one."""
    known = [value for value in by_trip if value is not None]
    return float(np.average(known, weights=duties)) if len(known) == len(by_trip) else None


def _unique(texts: Iterable[str]) -> tuple[str, ...]:
    """Return each text once, in the order in which they first come."""
    return tuple(dict.fromkeys(texts))
