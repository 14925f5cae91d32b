"""A study's constant failure rates, by FIDES."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields, replace
from functools import cache
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from relialib.base.errors import InputError, require_choice
from relialib.base.settings import NonNegative, Positive, Settings
from relialib.base.units import HOUR, FloatArray
from relialib.mission.weather import SITES, load_humidity, load_weather
from relialib.reliability import fides
from relialib.reliability.fides import FidesPart, Phase, fides_rates
from relialib.reliability.phases import derive_phases
from relialib.study.stress import PartStress, Stress
from relialib.study.year import parked
from relialib.wearout.cycles import Cycles
from relialib.wearout.rainflow import count_cycles

STAND_IN_PACKAGE = "ISOTOP"  # the only module in the table, and the package with the highest rates


class FidesFactors(Settings):
    """The factors of FIDES, each in place of its default."""

    part_manufacturing: Positive | None = None
    """Π_PM, for the quality of the part: otherwise 1.7, or 1.6 for a capacitor."""
    process: Positive | None = None
    """Π_Process, for the control of design, production and upkeep: otherwise 4."""
    placement: Positive | None = None
    """Π_placement, for how exposed the part is to overstress: otherwise 1.6, a power part."""
    application: Positive | None = None
    """Π_application, for how roughly the equipment is used: otherwise 1, the gentlest."""
    ruggedising: Positive | None = None
    """Π_ruggedising, for the protection against overstress: otherwise 1.7."""
    sensitivity: Positive | None = None
    """C_sensitivity, the part's sensitivity to overstress: otherwise 5.2, or 6.4 for a capacitor."""
    vibration: NonNegative | None = None
    """RMS vibration [g]: otherwise 0.01, a fixed installation."""


class FidesPartSettings(FidesFactors):
    """One part's own factors and base rates. A capacitor's rates are 0.85, 0, 0.14, 0 and 0.01 times its λ0."""

    kind: Literal["igbt", "mosfet", "diode"] | None = None
    """The kind of semiconductor, in place of the device file's."""
    package: str | None = None
    """The package, in place of the device file's: TO-220, TO-247, TO-252, TO-263, DPAK, D2PAK or ISOTOP."""
    thermal_rate: NonNegative | None = None
    """Base rate from heat [FIT]."""
    case_rate: NonNegative | None = None
    """Base rate from cycling of the case [FIT]."""
    solder_rate: NonNegative | None = None
    """Base rate from cycling of the solder joints [FIT]."""
    humidity_rate: NonNegative | None = None
    """Base rate from humidity [FIT]."""
    mechanical_rate: NonNegative | None = None
    """Base rate from vibration [FIT]."""
    activation_energy: Annotated[float, Field(ge=0.01, le=3)] | None = None
    """Of the thermal term [eV]: otherwise 0.7, or 0.4 for a capacitor."""
    field_rate: NonNegative | None = None
    """The rate of one device as observed in service [FIT]. It replaces the whole calculation."""

    @model_validator(mode="after")
    def _known_package(self) -> Self:
        if self.package is not None:
            require_choice("package", self.package, fides.PACKAGE_RATES)
        return self


class FidesSettings(FidesFactors):
    """Adds failures by chance to the wear-out. Factors given here hold for every part."""

    humidity: Annotated[float, Field(ge=0, le=100)] | None = None
    """Relative humidity [%]: otherwise that of the shipped weather, or 70 with a warning."""
    idle_power: NonNegative = 0.0
    """The converter counts as off at or below this power [W]."""
    always_on: bool = False
    """Whether it stays energised even without power, as a UPS does."""
    parts: dict[str, FidesPartSettings] = Field(default_factory=dict)
    """Values for single parts, by name, as in [fides.parts.Qi]."""

    def rates(self, stress: Stress) -> dict[str, dict[str, float]]:
        """Return the rate [FIT] of one device of each part, split by cause."""
        if not stress.trips:
            return self._rates_of_run(stress)
        total: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for trip in stress.trips:  # A rate is a mean over time, so those of the trips and of the time parked add up.
            for share, run in ((trip.duty, trip.stress), (trip.duty * (1 / stress.duty - 1), parked(trip.stress))):
                for name, causes in self._rates_of_run(run, trip.cold).items():
                    for cause, rate in causes.items():
                        total[name][cause] += share * rate
        return {name: dict(causes) for name, causes in total.items()}

    def _rates_of_run(self, stress: Stress, cold: bool = False) -> dict[str, dict[str, float]]:
        if "heat sink" in stress.series:  # A profile of junction temperature keeps only one of the parts.
            for name in self.parts:
                require_choice("part in fides.parts:", name, [part.name for part in stress.parts])
        # All semiconductors share the heat sink, so its cycles are counted once.
        shared = _board_cycles(stress, stress.series.get("heat sink", stress.series.get("ambient")), cold)
        rates = {}
        for part in stress.parts:
            if (observed := self._own(part).field_rate) is not None:
                rates[part.name] = {"field": observed}
                continue
            cycles, voltage_ratio = shared, None
            if part.part and not part.part.on_heat_sink and (rated := part.part.device.rated_voltage):
                cycles, voltage_ratio = (
                    _board_cycles(stress, part.temperature, cold),
                    (part.ageing_voltage or rated) / rated,
                )
            rates[part.name] = fides_rates(self.inputs(part), self.phases(stress, part.name), cycles, voltage_ratio)
        return rates

    def inputs(self, part: PartStress) -> FidesPart:
        """Return a part's base rates and factors: its own values, else the table's, else the guide's."""
        own = self._own(part)
        if part.part and not part.part.on_heat_sink:
            if own.kind or own.package:
                raise InputError(f"fides.parts.{part.name} is a capacitor, which has no kind or package.")
            guide = fides.ALUMINIUM_CAPACITOR
        else:
            kind = own.kind or (part.part.device.kind if part.part else "igbt")
            package = fides.PACKAGE_RATES[self._package(part) or STAND_IN_PACKAGE]
            guide = FidesPart(thermal_rate=fides.THERMAL_RATES[kind], **package)
        names = {field.name for field in fields(FidesPart)}
        given = self.model_dump(include=names, exclude_none=True) | own.model_dump(include=names, exclude_none=True)
        return replace(guide, **given)

    def phases(self, stress: Stress, name: str) -> list[Phase]:
        """Return the mission phases of one part."""
        part, humidity = stress[name], _recorded_humidity(stress) if self.humidity is None else None
        if humidity is None:
            humidity = np.full(len(stress.times), fides.REFERENCE_HUMIDITY if self.humidity is None else self.humidity)
        on, power = self._on(stress), stress.series.get("power", np.zeros(len(stress.times)))
        temperature = np.where(on, part.temperature, stress.series.get("ambient", part.temperature))
        return derive_phases(on, power, temperature, humidity, self.inputs(part).activation_energy)

    def cautions(self, stress: Stress) -> Iterator[str]:
        """Yield a warning for each input that had to be assumed."""
        calculated = [part for part in stress.parts if self._own(part).field_rate is None]
        if unknown := [part.name for part in calculated if self._lacks_package(part)]:
            yield (
                f"FIDES knows no package for {', '.join(unknown)}, so {STAND_IN_PACKAGE} is assumed. "
                f"Set {_key(unknown[0])}.package{', and so on' * (len(unknown) > 1)}."
            )
        for part in calculated:
            if part.part is None and self._own(part).kind is None and self._own(part).thermal_rate is None:
                yield f"FIDES takes the device for an IGBT. Set {_key(part.name)}.kind."
        if calculated and "heat sink" not in stress.series:
            scope = "is of one part only, and " if len(stress.parts) == 1 else ""
            yield (
                f"The constant failure rate {scope}leaves out the heat sink's own cycles, because the profile gives "
                "the junction temperature itself."
            )
        if (
            calculated
            and self.humidity is None
            and _recorded_humidity(stress) is None
            and (stress.duty < 1 or not self._on(stress).all())
        ):
            yield f"The profile has no humidity, so {fides.REFERENCE_HUMIDITY:g} % is assumed. Set fides.humidity."

    def _own(self, part: PartStress) -> FidesPartSettings:
        return self.parts.get(part.name, FidesPartSettings())

    def _package(self, part: PartStress) -> str | None:
        package = self._own(part).package or (part.part.device.package if part.part else None)
        return package if package in fides.PACKAGE_RATES else None

    def _lacks_package(self, part: PartStress) -> bool:
        own = self._own(part)
        needed = None in (own.case_rate, own.solder_rate, own.humidity_rate, own.mechanical_rate)
        return needed and (part.part is None or part.part.on_heat_sink) and not self._package(part)

    def _on(self, stress: Stress) -> NDArray[np.bool_]:
        if self.always_on or "power" not in stress.series:
            return np.ones(len(stress.times), dtype=bool)
        # A drive at standstill, or an inverter that supplies only reactive power, is on with no power.
        loaded = [stress.series[name] != 0 for name in ("current", "reactive_power") if name in stress.series]
        return np.asarray(np.any([abs(stress.series["power"]) > self.idle_power, *loaded], axis=0))


def _board_cycles(stress: Stress, temperature: FloatArray | None, cold: bool) -> Cycles:
    """Return a year's cycles of one of a run's series of temperature [°C], or none if it is not known."""
    if temperature is None:
        return Cycles.joined([])
    step = stress.step * stress.stride
    start = stress.series.get("ambient", temperature)[: int(cold)]
    return count_cycles(np.append(start, temperature), step, residue="repeat").per_year(step * len(temperature))


def _key(name: str) -> str:
    return f'fides.parts."{name}"' if " " in name else f"fides.parts.{name}"


def _recorded_humidity(stress: Stress) -> FloatArray | None:
    """Return the humidity [%] at the run's times, if it ran through one of the shipped years."""
    for digest in stress.profile.hashes.values():
        if (hourly := _shipped_humidity().get(digest)) is not None:
            return np.asarray(hourly[(stress.times // HOUR).astype(int) % len(hourly)])
    return None


@cache
def _shipped_humidity() -> dict[str, FloatArray]:
    return {digest: load_humidity(site) for site in SITES for digest in load_weather(site).hashes.values()}
