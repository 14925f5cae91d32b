"""The three-phase three-level neutral-point-clamped inverter, under predictive control or carrier PWM."""

from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from relialib.base.errors import InputError, finite_series, require_number, require_whole
from relialib.base.settings import NonNegative, Positive
from relialib.base.units import FloatArray
from relialib.electrothermal.converter import ANGLES, Part, Topology, device_in
from relialib.electrothermal.devices.records import Device, Semiconductor
from relialib.electrothermal.topologies.npc.losses import (
    POSITIONS,
    Position,
    Usage,
    carrier_loss,
    count_usage,
    counted_loss,
)
from relialib.electrothermal.topologies.npc.switching import PHASE_SHIFTS, Circuit, Waveforms, simulate_switching
from relialib.electrothermal.topologies.two_level import HIGHEST_MODULATION

SETTLING_PERIODS = 2
TABLE_PERIODS = 20  # The switching pattern does not repeat, so a loss is the mean over this many line periods.
STEPS_PER_CARRIER = 200
MOST_STEPS = 5_000_000
LARGEST_DEVIATION = 0.1  # of the output voltage from its sine, and between the halves of the DC link
# Powers are simulated at these shares of the inverter's limit: closely at light load, where the ripple matters.
SHARES = np.linspace(0, 1, 21) ** 2


class Npc(Topology):
    """Twelve switches, their diodes and six clamp diodes on one heat sink, holding a voltage behind an LC filter."""

    roles = ("outer_switch", "inner_switch", "diode", "clamp_diode")

    topology: Literal["npc"] = "npc"
    dc_voltage: Positive
    """Voltage of the whole DC link [V]. Each device switches half of it."""
    dc_capacitance: Positive
    """Capacitance of each half of the DC link [F]."""
    phase_voltage: Positive
    """RMS voltage of an output phase [V]."""
    line_frequency: Positive = 50.0
    """Output frequency [Hz]."""
    filter_inductance: Positive
    """Inductance in each phase [H]."""
    filter_capacitance: Positive
    """Capacitance across each phase of the load [F]."""
    power_factor: float = Field(1.0, gt=0, le=1)
    """Cosine of the angle by which the load's current lags. Negative power reverses the current."""
    control: Literal["predictive", "pwm"] = "predictive"
    """Finite-set predictive control, simulated switch by switch, or PWM with two carriers in phase, in closed form."""
    switching_frequency: Positive | None = None
    """For "pwm": the carrier frequency [Hz]."""
    sampling_frequency: Positive = 40_000.0
    """For "predictive": how often a state is chosen [Hz]."""
    slope_weight: NonNegative = 1.0
    """For "predictive": the cost of an error in the voltage's change over a sample, which damps the filter."""
    balance_weight: NonNegative = 1.0
    """For "predictive": the cost of a difference between the halves of the DC link."""
    thermal_weight: NonNegative = 0.0
    """For "predictive": the cost of each ampere switched, which relieves the outer switches [V²/A]."""

    @model_validator(mode="after")
    def _can_work(self) -> Self:
        if self.control == "pwm" and self.switching_frequency is None:
            raise ValueError('control = "pwm" needs a switching_frequency.')
        if self.control == "pwm" and self._steps_a_second < 10 * STEPS_PER_CARRIER * self.line_frequency:
            raise ValueError("switching_frequency must be at least 10 times line_frequency.")
        if self.control == "predictive" and self.sampling_frequency < len(ANGLES) * self.line_frequency:
            raise ValueError(f"sampling_frequency must be at least {len(ANGLES)} times line_frequency.")
        if (2 * np.pi * self.line_frequency) ** 2 * self.filter_inductance * self.filter_capacitance >= 1:
            raise ValueError(
                "The filter resonates below line_frequency. Give its inductance in H and capacitance in F."
            )
        if abs(self._phasors(np.zeros(()))[2]) >= HIGHEST_MODULATION:
            raise ValueError(f"dc_voltage of {self.dc_voltage:g} V cannot make {self.phase_voltage:g} V RMS. Raise it.")
        return self

    @property
    def power_limits(self) -> tuple[float, float]:
        """The lowest and highest power [W] at which the DC link can still drive the current through the filter."""
        idle, loaded = self._phasors(np.array([0.0, 1.0]))[2]
        rise = loaded - idle
        roots = np.roots([abs(rise) ** 2, 2 * (idle * rise.conjugate()).real, abs(idle) ** 2 - HIGHEST_MODULATION**2])
        return float(roots.real.min()), float(roots.real.max())

    def simulate(self, power: float, periods: int = 5) -> Waveforms:
        """Return the waveforms over some line periods at a power [W], simulated switch by switch."""
        require_number("power", power)
        require_whole("periods", periods, 1)
        self._require_deliverable(np.array(power))
        rate = self._steps_a_second
        settling, kept = (round(count * rate / self.line_frequency) for count in (SETTLING_PERIODS, periods))
        if settling + kept > MOST_STEPS:
            raise InputError(f"{periods} line periods at {rate:g} steps a second are over {MOST_STEPS:,} steps.")
        steps = np.arange(-settling, kept)[:, None]
        angle = 2 * np.pi * self.line_frequency / rate * steps + PHASE_SHIFTS
        load, inductor, modulation = self._phasors(np.array(power))
        circuit = Circuit(
            *(self.dc_voltage, self.dc_capacitance, self.filter_inductance, self.filter_capacitance),
            *(self.line_frequency, np.sqrt(2) * self.phase_voltage, complex(load), complex(inductor)),
        )
        if self.control == "predictive":
            weights = (self.slope_weight, self.balance_weight, self.thermal_weight)
            return simulate_switching(circuit, 1 / rate, angle, weights=weights, settling=settling)
        carrier = abs(2 * ((steps + 0.5) / STEPS_PER_CARRIER % 1) - 1)
        levels = np.ceil(_reference(modulation, angle + np.pi * self.line_frequency / rate) - carrier)
        return simulate_switching(circuit, 1 / rate, angle, levels=levels, settling=settling)

    def parts(self, devices: Mapping[str, Device]) -> list[Part]:
        parts = []
        for position in POSITIONS:
            is_diode = position.role.endswith("diode")
            device = device_in(devices, position.role, Semiconductor, diode=is_diode)
            name = f"{position.place} {'diode' if is_diode else device.kind.upper()}"
            parts.append(Part(name, 6, device, self.dc_voltage / 2, partial(self._loss, position, device)))
        return parts

    @property
    def _steps_a_second(self) -> float:
        if self.control == "pwm" and self.switching_frequency:
            return STEPS_PER_CARRIER * self.switching_frequency
        return self.sampling_frequency

    def _phasors(self, power: FloatArray) -> NDArray[np.complex128]:
        """Return the peak currents [A] of the load and the inductor, and the leg's voltage over half the DC link."""
        voltage, turning = np.sqrt(2) * self.phase_voltage, 2j * np.pi * self.line_frequency
        load = power / (1.5 * voltage) * (1 - 1j * np.tan(np.arccos(self.power_factor)))
        inductor = load + turning * self.filter_capacitance * voltage
        return np.array([load, inductor, 2 * (voltage + turning * self.filter_inductance * inductor) / self.dc_voltage])

    def _require_deliverable(self, power: FloatArray) -> None:
        lowest, highest = self.power_limits
        if power.min() < lowest or power.max() > highest:
            asked, limit = (power.max(), highest) if power.max() > highest else (power.min(), lowest)
            raise InputError(
                f"The NPC inverter cannot deliver {asked:,.0f} W: beyond {limit:,.0f} W, its {self.dc_voltage:g} V "
                "cannot drive the current through the filter. Lower the power (profile.power_scale) or "
                "converter.filter_inductance, or raise converter.dc_voltage."
            )

    def _loss(self, position: Position, device: Semiconductor, power: FloatArray, temperature: float) -> FloatArray:
        power, voltage = finite_series("power", power), self.dc_voltage / 2
        self._require_deliverable(power)
        if self.control == "pwm" and self.switching_frequency:
            _, inductor, modulation = self._phasors(power[..., None])
            current, reference = np.imag(inductor * np.exp(1j * ANGLES)), _reference(modulation, ANGLES)
            return carrier_loss(position, device, current, reference, voltage, self.switching_frequency, temperature)
        lowest, highest = self.power_limits
        grid = np.concatenate([lowest * SHARES[:0:-1], highest * SHARES])
        place = np.interp(power, grid, np.arange(len(grid)))
        needed = np.union1d(np.floor(place), np.ceil(place)).astype(int)
        usages = [_usage(self, float(simulated))[position] for simulated in grid[needed]]
        nearness = (1 - abs(place[..., None] - needed)).clip(0)
        return np.asarray(nearness @ counted_loss(usages, device, voltage, temperature))


def _reference(modulation: NDArray[np.complex128], angle: FloatArray) -> FloatArray:
    """Return a leg's PWM reference. Above a modulation of one, a growing third harmonic keeps it between the rails."""
    depth, own_angle = abs(modulation), angle + np.angle(modulation)
    third = np.clip((depth - 1) / (HIGHEST_MODULATION - 1), 0, 1) / 6
    return np.asarray(depth * (np.sin(own_angle) + third * np.sin(3 * own_angle)))


@lru_cache(maxsize=128)
def _usage(inverter: Npc, power: float) -> dict[Position, Usage]:
    """Return what predictive control asks of each device, refusing a controller that has lost hold of the circuit."""
    waveforms = inverter.simulate(power, TABLE_PERIODS)
    wanted = np.sqrt(2) * inverter.phase_voltage
    error = np.hypot(abs(waveforms.fundamental / wanted - 1), waveforms.distortion)
    if not error < LARGEST_DEVIATION:
        raise InputError(
            f"At {power:,.0f} W, the predictive controller misses the output voltage by {error:.0%}. Lower the power, "
            "converter.thermal_weight or balance_weight, or raise converter.slope_weight or sampling_frequency."
        )
    if (imbalance := abs(waveforms.imbalance).max()) > LARGEST_DEVIATION * inverter.dc_voltage:
        raise InputError(
            f"At {power:,.0f} W, the halves of the DC link drift {imbalance:.0f} V apart. Lower the power, or raise "
            "converter.balance_weight or dc_capacitance."
        )
    return count_usage(waveforms)
