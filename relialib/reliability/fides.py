"""Constant failure rates by the FIDES guide of 2009: Peyghami, eqs. (6) to (11).

The guide was not at hand. The formulas and constants are second-hand, from the open implementation rveen/fides and
the New Reliability Prediction Methodology handbook. Rates are in FIT, failures in 10⁹ hours.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from relialib.base.errors import require_number, require_positive
from relialib.base.units import HOUR, YEAR, FloatArray, Floats
from relialib.wearout.cycles import Cycles

HOURS_A_YEAR = YEAR / HOUR
ZERO = 273.0  # K at 0 °C, and kelvin per electronvolt below, as the guide rounds them
KELVIN_PER_EV = 11604.0
REFERENCE_TEMPERATURE = 293.0  # K
REFERENCE_HUMIDITY = 70.0  # %
HUMIDITY_EXPONENT = 4.4
HUMIDITY_ENERGY = 0.9  # eV
LOAD_BANDS = 4


@dataclass(frozen=True)
class Phase:
    """A part of the year in which the stress is taken as steady."""

    hours: float  # in a year
    on: bool
    temperature: float  # °C: of the junction or hot spot when on, of the air when off
    humidity: float = REFERENCE_HUMIDITY  # %, relative; it counts only when off
    name: str = ""

    def __post_init__(self) -> None:
        require_number("hours", self.hours, 0, HOURS_A_YEAR * 366 / 365)
        require_number("temperature", self.temperature, -200, 1000)
        require_number("humidity", self.humidity, 0, 100)


@dataclass(frozen=True, kw_only=True)
class FidesPart:
    """A part's base rate [FIT] for each cause, and the factors on them. The defaults are a power semiconductor's."""

    thermal_rate: float
    case_rate: float
    solder_rate: float
    humidity_rate: float
    mechanical_rate: float
    activation_energy: float = 0.7  # eV
    sensitivity: float = 5.2  # to overstress
    placement: float = 1.6
    application: float = 1.0
    ruggedising: float = 1.7
    part_manufacturing: float = 1.7
    process: float = 4.0
    vibration: float = 0.01  # g RMS

    def __post_init__(self) -> None:
        for own in fields(self):
            require_number(own.name, getattr(self, own.name), 0)
        for name in ("activation_energy", "sensitivity"):
            require_positive(name, getattr(self, name))

    @property
    def induced(self) -> float:
        """The factor for accidental overstress: eq. (8)."""
        return float((self.placement * self.application * self.ruggedising) ** (0.511 * np.log(self.sensitivity)))


THERMAL_RATES = {"igbt": 0.3021, "mosfet": 0.0202, "diode": 0.1574}  # MOS over 5 W, rectifiers over 3 A
_THROUGH_HOLE = {"case_rate": 0.00303, "solder_rate": 0.01515, "humidity_rate": 0.0589, "mechanical_rate": 0.0003}
_SURFACE_MOUNT = {"case_rate": 0.00413, "solder_rate": 0.02065, "humidity_rate": 0.0335, "mechanical_rate": 0.00041}
PACKAGE_RATES = {
    **dict.fromkeys(("TO-220", "TO-247"), _THROUGH_HOLE),
    **dict.fromkeys(("DPAK", "D2PAK", "TO-252", "TO-263"), _SURFACE_MOUNT),
    "ISOTOP": {"case_rate": 0.03333, "solder_rate": 0.16665, "humidity_rate": 0.99, "mechanical_rate": 0.0033},
}
# Eq. (11) shares one base rate of 0.21 FIT among three causes.
ALUMINIUM_CAPACITOR = FidesPart(
    thermal_rate=0.21 * 0.85,
    case_rate=0.0,
    solder_rate=0.21 * 0.14,
    humidity_rate=0.0,
    mechanical_rate=0.21 * 0.01,
    activation_energy=0.4,
    sensitivity=6.4,
    part_manufacturing=1.6,
)


def arrhenius(temperature: Floats, energy: float) -> Floats:
    """Return the acceleration at a temperature [°C] over that at 20 °C, for an activation energy [eV]."""
    return np.exp(KELVIN_PER_EV * energy * (1 / REFERENCE_TEMPERATURE - 1 / (temperature + ZERO)))


def fides_rates(
    part: FidesPart, phases: Sequence[Phase], cycles: Cycles, voltage_ratio: float | None = None
) -> dict[str, float]:
    """Return a part's failure rate [FIT] by cause. The rates of several stretches of one year add up.

    cycles: a year's cycles of the board or heat sink, not the junction. Each lasts twice its heating time.
    voltage_ratio: for a capacitor, its voltage over its rated voltage.
    """
    electrical = 1.0
    if voltage_ratio is not None:
        require_number("voltage_ratio", voltage_ratio, 0)
        electrical = (voltage_ratio / 0.5) ** 3
    # In eq. (10) a phase's hours cancel from its cycling terms, so the cycles need not be assigned to phases.
    cycling = 12 * cycles.count * np.exp(1414 * (1 / 313 - 1 / (cycles.minimum + cycles.swing + ZERO)))
    creep = np.minimum(cycles.heating_time / HOUR, 1) ** (1 / 3)
    heat = sum(one.hours * arrhenius(one.temperature, part.activation_energy) for one in phases if one.on)
    damp = sum(one.hours * _humidity_factor(one) for one in phases if not one.on)
    weighted_hours = {
        "thermal": part.thermal_rate * electrical * heat,
        "case": part.case_rate * (cycling * (cycles.swing / 20) ** 4).sum(),
        "solder": part.solder_rate * (cycling * creep * (cycles.swing / 20) ** 1.9).sum(),
        "humidity": part.humidity_rate * damp,
        "mechanical": part.mechanical_rate * (part.vibration / 0.5) ** 1.5 * sum(one.hours for one in phases),
    }
    factor = part.induced * part.part_manufacturing * part.process / HOURS_A_YEAR
    return {cause: float(factor * hours) for cause, hours in weighted_hours.items()}


def _humidity_factor(phase: Phase) -> float:
    return float(
        (phase.humidity / REFERENCE_HUMIDITY) ** HUMIDITY_EXPONENT * arrhenius(phase.temperature, HUMIDITY_ENERGY)
    )


def derive_phases(
    on: NDArray[np.bool_], power: FloatArray, temperature: FloatArray, humidity: FloatArray, energy: float
) -> list[Phase]:
    """Return the phases of a year of evenly spaced samples: the time off, and each quarter of the highest power.

    The factors rise exponentially, so a phase's mean temperature would understate them. Each phase instead gets the
    temperature [°C] and humidity [%] that give the mean of its samples' factors, at the part's activation energy [eV].
    """
    phases, hours = [], HOURS_A_YEAR / len(on)
    if not on.all():
        air, moisture = temperature[~on], humidity[~on]
        weights = arrhenius(air, HUMIDITY_ENERGY)
        damp = np.average(moisture**HUMIDITY_EXPONENT, weights=weights) ** (1 / HUMIDITY_EXPONENT)
        equivalent = _equivalent_temperature(air, HUMIDITY_ENERGY)
        phases.append(Phase(hours * len(air), False, equivalent, min(float(damp), 100.0), "off"))
    highest = abs(power).max()
    band = np.minimum(LOAD_BANDS * abs(power) // (highest or 1), LOAD_BANDS - 1)
    for level in range(LOAD_BANDS):
        if len(own := temperature[on & (band == level)]):
            name = f"{100 * level // LOAD_BANDS} to {100 * (level + 1) // LOAD_BANDS} % load" if highest else "on"
            phases.append(Phase(hours * len(own), True, _equivalent_temperature(own, energy), name=name))
    return phases


def _equivalent_temperature(temperature: FloatArray, energy: float) -> float:
    log_factor = np.log(np.mean(arrhenius(temperature, energy)))
    return float(1 / (1 / REFERENCE_TEMPERATURE - log_factor / (KELVIN_PER_EV * energy)) - ZERO)
