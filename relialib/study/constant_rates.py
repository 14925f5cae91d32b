"""The constant rates of a study's random failures, by the FIDES guide. `reliability.fides` has its equations."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from relialib.base.errors import InputError, require_choice
from relialib.base.units import HOUR, FloatArray
from relialib.mission.weather import SITES, load_humidity, load_weather
from relialib.reliability import fides
from relialib.reliability.fides import FidesPart, Phase, derive_phases, fides_rates
from relialib.study.file.fides_settings import FidesSettings
from relialib.study.stress import PartStress, Stress
from relialib.study.year import parked
from relialib.wearout.cycles import Cycles
from relialib.wearout.rainflow import count_cycles

STAND_IN_PACKAGE = "ISOTOP"  # the only module in the table, and the package with the highest rates


def constant_rates(settings: FidesSettings, stress: Stress) -> dict[str, dict[str, float]]:
    """Return the rate [FIT] of one device of each part, split by cause."""
    if not stress.trips:
        return _rates_of_run(settings, stress, cold_start=False)
    total: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for trip in stress.trips:  # A rate is a mean over time, so those of the trips and of the time parked add up.
        share_parked = trip.duty * (1 / stress.duty - 1)
        for share, run in [(trip.duty, trip.stress), (share_parked, parked(trip.stress))]:
            for name, causes in _rates_of_run(settings, run, trip.cold).items():
                for cause, rate in causes.items():
                    total[name][cause] += share * rate
    return {name: dict(causes) for name, causes in total.items()}


def _rates_of_run(settings: FidesSettings, stress: Stress, cold_start: bool) -> dict[str, dict[str, float]]:
    if "heat sink" in stress.series:  # A profile of junction temperature keeps only one of the parts.
        for name in settings.parts:
            require_choice("part in fides.parts:", name, [part.name for part in stress.parts])
    # All semiconductors share the heat sink, so its cycles are counted once.
    sink_cycles = _board_cycles(stress, stress.series.get("heat sink", stress.series.get("ambient")), cold_start)
    rates = {}
    for part in stress.parts:
        field_rate = settings.of_part(part.name).field_rate
        if field_rate is not None:
            rates[part.name] = {"field": field_rate}
            continue
        cycles = sink_cycles
        voltage_ratio = None
        if part.part and not part.part.on_heat_sink and part.part.device.rated_voltage:
            cycles = _board_cycles(stress, part.temperature, cold_start)
            voltage_ratio = (part.ageing_voltage or part.part.device.rated_voltage) / part.part.device.rated_voltage
        inputs = fides_inputs(settings, part)
        rates[part.name] = fides_rates(inputs, mission_phases(settings, stress, part.name), cycles, voltage_ratio)
    return rates


def fides_inputs(settings: FidesSettings, part: PartStress) -> FidesPart:
    """Return a part's base rates and factors: those set for it, else those set for all parts, else the guide's."""
    part_settings = settings.of_part(part.name)
    if _is_capacitor(part):
        if part_settings.kind or part_settings.package:
            raise InputError(f"fides.parts.{part.name} is a capacitor, which has no kind or package.")
        guide = fides.ALUMINIUM_CAPACITOR
    else:
        kind = part_settings.kind or (part.part.device.kind if part.part else "igbt")
        package_rates = fides.PACKAGE_RATES[_known_package(settings, part) or STAND_IN_PACKAGE]
        guide = FidesPart(thermal_rate=fides.THERMAL_RATES[kind], **package_rates)
    names = {field.name for field in fields(FidesPart)}
    for_all_parts = replace(guide, **settings.model_dump(include=names, exclude_none=True))
    return replace(for_all_parts, **part_settings.model_dump(include=names, exclude_none=True))


def mission_phases(settings: FidesSettings, stress: Stress, name: str) -> list[Phase]:
    """Return one part's samples, grouped into the mission phases over which FIDES adds up its rates."""
    part = stress[name]
    humidity = _known_humidity(settings, stress)
    if humidity is None:
        humidity = np.full(len(stress.times), fides.REFERENCE_HUMIDITY)
    on = _is_on(settings, stress)
    power = stress.series.get("power", np.zeros(len(stress.times)))
    temperature = np.where(on, part.temperature, stress.series.get("ambient", part.temperature))
    return derive_phases(on, power, temperature, humidity, fides_inputs(settings, part).activation_energy)


def fides_warnings(settings: FidesSettings, stress: Stress) -> Iterator[str]:
    """Yield a warning for each input that had to be assumed."""
    calculated = [part for part in stress.parts if settings.of_part(part.name).field_rate is None]
    if not calculated:
        return
    if unknown := [part.name for part in calculated if _lacks_package(settings, part)]:
        yield (
            f"FIDES knows no package for {', '.join(unknown)}, so {STAND_IN_PACKAGE} is assumed. "
            f"Set {_key(unknown[0])}.package{', and so on' if len(unknown) > 1 else ''}."
        )
    for part in calculated:
        part_settings = settings.of_part(part.name)
        if part.part is None and part_settings.kind is None and part_settings.thermal_rate is None:
            yield f"FIDES takes the device for an IGBT. Set {_key(part.name)}.kind."
    if "heat sink" not in stress.series:
        scope = "is of one part only, and " if len(stress.parts) == 1 else ""
        yield (
            f"The constant failure rate {scope}leaves out the heat sink's own cycles, because the profile gives "
            "the junction temperature itself."
        )
    if _known_humidity(settings, stress) is None and (stress.duty < 1 or not _is_on(settings, stress).all()):
        yield f"The profile has no humidity, so {fides.REFERENCE_HUMIDITY:g} % is assumed. Set fides.humidity."


def _key(name: str) -> str:
    """Return the key of a part's table, as TOML spells it."""
    return f'fides.parts."{name}"' if " " in name else f"fides.parts.{name}"


def _is_capacitor(part: PartStress) -> bool:
    return part.part is not None and not part.part.on_heat_sink


def _known_package(settings: FidesSettings, part: PartStress) -> str | None:
    package = settings.of_part(part.name).package or (part.part.device.package if part.part else None)
    return package if package in fides.PACKAGE_RATES else None


def _lacks_package(settings: FidesSettings, part: PartStress) -> bool:
    """Return whether a part needs any base rate of its package, which the guide does not know."""
    rates = settings.of_part(part.name)
    needs_package = None in (rates.case_rate, rates.solder_rate, rates.humidity_rate, rates.mechanical_rate)
    return needs_package and not _is_capacitor(part) and not _known_package(settings, part)


def _is_on(settings: FidesSettings, stress: Stress) -> NDArray[np.bool_]:
    """Return whether the converter is energised at each of the run's times."""
    if settings.always_on or "power" not in stress.series:
        return np.ones(len(stress.times), dtype=bool)
    # A drive at standstill, or an inverter that supplies only reactive power, is on with no power.
    has_current = (stress.series.get("current", 0) != 0) | (stress.series.get("reactive_power", 0) != 0)
    return np.asarray((abs(stress.series["power"]) > settings.idle_power) | has_current)


def _board_cycles(stress: Stress, temperature: FloatArray | None, cold_start: bool) -> Cycles:
    """Return a year's cycles of one of a run's series of temperature [°C], or none if it is not known."""
    if temperature is None:
        return Cycles.joined([])
    step = stress.step * stress.stride
    start = stress.series.get("ambient", temperature)[0] if cold_start else []
    return count_cycles(np.append(start, temperature), step, residue="repeat").per_year(step * len(temperature))


def _known_humidity(settings: FidesSettings, stress: Stress) -> FloatArray | None:
    """Return the humidity [%] at the run's times, if the study sets it or ran through one of the shipped years."""
    if settings.humidity is not None:
        return np.full(len(stress.times), settings.humidity)
    for digest in stress.profile.hashes.values():
        if digest in _shipped_humidity():
            hourly = _shipped_humidity()[digest]
            return np.asarray(hourly[(stress.times // HOUR).astype(int) % len(hourly)])
    return None


@cache
def _shipped_humidity() -> dict[str, FloatArray]:
    """Return each shipped year's hourly humidity [%], by the hash of its file."""
    return {digest: load_humidity(site) for site in SITES for digest in load_weather(site).hashes.values()}
