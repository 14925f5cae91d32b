"""The constant rate of random failures, by the FIDES guide of 2009.

The guide was not at hand. The formulas and constants are second-hand, from the open implementation rveen/fides and
the New Reliability Prediction Methodology handbook. Rates are in FIT, failures in 10⁹ hours.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relialib.base.errors import require_number, require_positive
from relialib.base.units import HOUR, YEAR, FloatArray, Floats
from relialib.wearout.cycles import Cycles

HOURS_A_YEAR = YEAR / HOUR
ZERO = 273.0  # K at 0 °C, as the guide rounds it
KELVIN_PER_EV = 11604.0  # one over Boltzmann's constant, likewise
REFERENCE_TEMPERATURE = 293.0  # K
REFERENCE_HUMIDITY = 70.0  # %
HUMIDITY_EXPONENT = 4.4
HUMIDITY_ENERGY = 0.9  # eV
LOAD_BANDS = 4


@dataclass(frozen=True)
class Phase:
    """A part of the year in which FIDES takes the stress as steady.

    Parameters
    ----------
    hours : float
        Its length in a year [h].
    on : bool
        Whether the converter runs.
    temperature : float
        Of the junction or the hot spot when on, and of the air when off [°C].
    humidity : float
        Relative humidity [%]. It counts only when off.
    name : str
        A label for tables.

    Examples
    --------
    >>> day = rl.Phase(hours=4380, on=True, temperature=80)
    >>> night = rl.Phase(hours=4380, on=False, temperature=15, humidity=80)
    """

    hours: float
    on: bool
    temperature: float
    humidity: float = REFERENCE_HUMIDITY
    name: str = ""

    def __post_init__(self) -> None:
        require_number("hours", self.hours, 0, HOURS_A_YEAR * 366 / 365)
        require_number("temperature", self.temperature, -200, 1000)
        require_number("humidity", self.humidity, 0, 100)


@dataclass(frozen=True, kw_only=True)
class FidesPart:
    """A part's base failure rate for each cause, and the factors on them. The defaults are a power semiconductor's.

    Parameters
    ----------
    thermal_rate : float
        From heat, at 20 °C [FIT].
    case_rate, solder_rate : float
        From thermal cycling of its case and of its solder joints [FIT].
    humidity_rate : float
        From humidity, at 70 % and 20 °C [FIT].
    mechanical_rate : float
        From vibration, at 0.5 g RMS [FIT].
    activation_energy : float
        How steeply the thermal rate rises with temperature [eV].
    sensitivity : float
        How sensitive this kind of part is to overstress.
    placement, application, ruggedising : float
        Factors for overstress: by the part's place in the circuit, by how the product is used, and by how well it
        is protected.
    part_manufacturing, process : float
        Factors for the quality of the part's manufacture, and of the product's development and manufacture.
    vibration : float
        In service [g RMS].

    References
    ----------
    Peyghami, Wang and Blaabjerg, eqs. (6) to (11).

    Examples
    --------
    >>> igbt = rl.FidesPart(
    ...     thermal_rate=0.3021, case_rate=0.00303, solder_rate=0.01515, humidity_rate=0.0589, mechanical_rate=0.0003
    ... )
    >>> round(igbt.induced, 2)
    2.32
    """

    thermal_rate: float
    case_rate: float
    solder_rate: float
    humidity_rate: float
    mechanical_rate: float
    activation_energy: float = 0.7
    sensitivity: float = 5.2
    placement: float = 1.6
    application: float = 1.0
    ruggedising: float = 1.7
    part_manufacturing: float = 1.7
    process: float = 4.0
    vibration: float = 0.01

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            require_number(name, value, 0)
        require_positive("activation_energy", self.activation_energy)
        require_positive("sensitivity", self.sensitivity)

    @property
    def induced(self) -> float:
        """The factor for accidental overstress: Peyghami, eq. (8)."""
        return float((self.placement * self.application * self.ruggedising) ** (0.511 * np.log(self.sensitivity)))


THERMAL_RATES = {"igbt": 0.3021, "mosfet": 0.0202, "diode": 0.1574}  # MOS over 5 W, rectifiers over 3 A
_THROUGH_HOLE = {"case_rate": 0.00303, "solder_rate": 0.01515, "humidity_rate": 0.0589, "mechanical_rate": 0.0003}
_SURFACE_MOUNT = {"case_rate": 0.00413, "solder_rate": 0.02065, "humidity_rate": 0.0335, "mechanical_rate": 0.00041}
PACKAGE_RATES = {
    **dict.fromkeys(("TO-220", "TO-247"), _THROUGH_HOLE),
    **dict.fromkeys(("DPAK", "D2PAK", "TO-252", "TO-263"), _SURFACE_MOUNT),
    "ISOTOP": {"case_rate": 0.03333, "solder_rate": 0.16665, "humidity_rate": 0.99, "mechanical_rate": 0.0033},
}
# Peyghami's eq. (11) shares one base rate of 0.21 FIT among three causes.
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


def fides_rates(
    part: FidesPart, phases: Sequence[Phase], cycles: Cycles, voltage_ratio: float | None = None
) -> dict[str, float]:
    """Return a part's rate of random failures, by cause.

    Each cause has a base rate, and a factor by which a phase's stress accelerates it::

        rate = induced · part_manufacturing · process · Σ over the phases (hours / 8760 · base rate · acceleration)

    Parameters
    ----------
    part : FidesPart
        Its base rates and factors.
    phases : sequence of Phase
        Those of a year. If they cover only some of it, add the rates of the rest.
    cycles : Cycles
        A year's cycles of the board or the heat sink, not of the junction. Each lasts twice its heating time.
    voltage_ratio : float, optional
        For a capacitor, its voltage over its rated voltage.

    Returns
    -------
    dict
        The rates [FIT] from "thermal", "case", "solder", "humidity" and "mechanical" causes. Their sum is the part's.

    References
    ----------
    Peyghami, Wang and Blaabjerg, eqs. (6) to (11).

    Examples
    --------
    A capacitor runs all year at half its rated voltage, and without cycles. At 20 °C nothing accelerates its rate.

    >>> for hotspot in (20, 60):
    ...     year = [rl.Phase(hours=8760, on=True, temperature=hotspot)]
    ...     rates = rl.fides_rates(ALUMINIUM_CAPACITOR, year, rl.Cycles.joined([]), voltage_ratio=0.5)
    ...     print(round(rates["thermal"], 1))
    3.0
    19.8
    """
    electrical = 1.0
    if voltage_ratio is not None:
        require_number("voltage_ratio", voltage_ratio, 0)
        electrical = (voltage_ratio / 0.5) ** 3
    # The guide's reference cycle swings by 20 K up to 313 K, once in 12 hours. In eq. (10) a phase's hours cancel
    # from its cycling terms, so the cycles need not be assigned to phases.
    cycling = 12 * cycles.count * np.exp(1414 * (1 / 313 - 1 / (cycles.minimum + cycles.swing + ZERO)))
    creep = np.minimum(cycles.heating_time / HOUR, 1) ** (1 / 3)
    heat = sum(phase.hours * arrhenius(phase.temperature, part.activation_energy) for phase in phases if phase.on)
    damp = sum(phase.hours * _humidity_factor(phase) for phase in phases if not phase.on)
    rate_times_hours = {
        "thermal": part.thermal_rate * electrical * heat,
        "case": part.case_rate * (cycling * (cycles.swing / 20) ** 4).sum(),
        "solder": part.solder_rate * (cycling * creep * (cycles.swing / 20) ** 1.9).sum(),
        "humidity": part.humidity_rate * damp,
        "mechanical": part.mechanical_rate * (part.vibration / 0.5) ** 1.5 * sum(phase.hours for phase in phases),
    }
    factor = part.induced * part.part_manufacturing * part.process / HOURS_A_YEAR
    return {cause: float(factor * value) for cause, value in rate_times_hours.items()}


def derive_phases(
    on: NDArray[np.bool_], power: FloatArray, temperature: FloatArray, humidity: FloatArray, energy: float
) -> list[Phase]:
    """Return the phases of a year of evenly spaced samples: the time off, and each quarter of the highest power.

    The factors rise exponentially, so a phase's mean temperature would understate them. Each phase instead gets the
    temperature and the humidity that give the mean of its samples' factors.

    Parameters
    ----------
    on : array of bool
        Whether the converter runs.
    power : array
        Through the converter [W].
    temperature : array
        Of the junction or the hot spot when on, and of the air when off [°C].
    humidity : array
        Relative humidity [%].
    energy : float
        The part's activation energy [eV].

    Returns
    -------
    list of Phase
        Those that have any samples.
    """
    phases = []
    sample_hours = HOURS_A_YEAR / len(on)
    if not on.all():
        air = temperature[~on]
        mean_damp = np.average(humidity[~on] ** HUMIDITY_EXPONENT, weights=arrhenius(air, HUMIDITY_ENERGY))
        off_humidity = min(float(mean_damp ** (1 / HUMIDITY_EXPONENT)), 100.0)
        off_temperature = _equivalent_temperature(air, HUMIDITY_ENERGY)
        phases.append(Phase(sample_hours * len(air), False, off_temperature, off_humidity, name="off"))
    highest = abs(power).max()
    bands = np.minimum(LOAD_BANDS * abs(power) // (highest or 1), LOAD_BANDS - 1)
    for band in range(LOAD_BANDS):
        samples = temperature[on & (bands == band)]
        if len(samples):
            name = f"{100 * band // LOAD_BANDS} to {100 * (band + 1) // LOAD_BANDS} % load" if highest else "on"
            phases.append(Phase(sample_hours * len(samples), True, _equivalent_temperature(samples, energy), name=name))
    return phases


def arrhenius(temperature: Floats, energy: float) -> Floats:
    """Return how much faster a thermally activated process runs than at 20 °C.

    Parameters
    ----------
    temperature : float or array
        Temperature [°C].
    energy : float
        Activation energy [eV].

    Returns
    -------
    float or array
        The acceleration, exp(energy / k · (1 / 293 K - 1 / T)).
    """
    return np.exp(KELVIN_PER_EV * energy * (1 / REFERENCE_TEMPERATURE - 1 / (temperature + ZERO)))


def _equivalent_temperature(temperature: FloatArray, energy: float) -> float:
    """Return the constant temperature [°C] whose `arrhenius` factor is the mean of some temperatures' factors."""
    log_factor = np.log(np.mean(arrhenius(temperature, energy)))
    return float(1 / (1 / REFERENCE_TEMPERATURE - log_factor / (KELVIN_PER_EV * energy)) - ZERO)


def _humidity_factor(phase: Phase) -> float:
    """Return how much faster moisture does harm in a phase than at 70 % and 20 °C."""
    damp = (phase.humidity / REFERENCE_HUMIDITY) ** HUMIDITY_EXPONENT
    return float(damp * arrhenius(phase.temperature, HUMIDITY_ENERGY))
