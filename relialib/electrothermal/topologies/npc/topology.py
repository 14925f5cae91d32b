"""The three-phase three-level neutral-point-clamped inverter, under predictive control or carrier PWM."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache, partial
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from relialib.base.errors import InputError, finite_series, require_number, require_whole
from relialib.base.settings import NonNegative, Positive
from relialib.base.units import FloatArray, Floats
from relialib.electrothermal.converter import ANGLES, Part, device_in
from relialib.electrothermal.devices.device_types import Device, Semiconductor
from relialib.electrothermal.inverter import HIGHEST_MODULATION, Inverter, LegLoss, Phasors
from relialib.electrothermal.topologies.npc.losses import (
    POSITIONS,
    Position,
    Usage,
    carrier_loss,
    count_usage,
    counted_loss,
    reverse_loss,
)
from relialib.electrothermal.topologies.npc.switching import PHASE_SHIFTS, Circuit, Waveforms, simulate_switching

SETTLING_PERIODS = 2
TABLE_PERIODS = 20  # The switching pattern does not repeat, so a loss is the mean over this many line periods.
STEPS_PER_CARRIER = 200
MOST_STEPS = 5_000_000
LARGEST_DEVIATION = 0.1  # of the output voltage from its sine, and between the halves of the DC link
# Powers are simulated at these shares of the inverter's limit: closely at light load, where the ripple matters.
SHARES = np.linspace(0, 1, 21) ** 2


class Npc(Inverter):
    """Twelve switches, their diodes and six clamp diodes on one heat sink, holding a voltage behind an LC filter."""

    roles = ("outer_switch", "inner_switch", "diode", "clamp_diode")

    topology: Literal["npc"] = "npc"
    dc_capacitance: Positive | None = None
    """Capacitance of each half of the DC link [F]. It goes with `phase_voltage`, as do the next two."""
    filter_inductance: Positive | None = None
    """Inductance in each phase [H]."""
    filter_capacitance: Positive | None = None
    """Capacitance across each phase of the load [F]."""
    control: Literal["predictive", "pwm"] = "predictive"
    """Finite-set predictive control, simulated switch by switch, or PWM with two carriers in phase, in closed form."""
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
        if self.control == "predictive" and self.synchronous:
            raise ValueError('synchronous needs control = "pwm".')
        keys = ("phase_voltage", "dc_capacitance", "filter_inductance", "filter_capacitance")
        missing = [key for key in keys if getattr(self, key) is None]
        if missing and (self.control == "predictive" or self.phase_voltage):
            raise ValueError(
                f'{missing[0]} is missing. Only a drive under control = "pwm" has no voltage and no filter.'
            )
        if missing:
            return self
        _, inductance, capacitance = self._ac_side
        if (2 * np.pi * self.line_frequency) ** 2 * inductance * capacitance >= 1:
            raise ValueError(
                "The filter resonates below line_frequency. Give its inductance in H and capacitance in F."
            )
        if abs(self._phasors(np.zeros(()))[2]) >= HIGHEST_MODULATION:
            raise ValueError(f"dc_voltage of {self.dc_voltage:g} V cannot make {self.phase_voltage:g} V RMS. Raise it.")
        return self

    @property
    def takes_operating_points(self) -> bool:
        return self.control == "pwm"

    def leg_phasors(self, apparent: Phasors) -> tuple[Phasors, Phasors]:
        peak, inductance, capacitance = self._ac_side
        turning = 2j * np.pi * self.line_frequency
        inductor = apparent.conj() / (1.5 * peak) + turning * capacitance * peak
        return inductor, peak + turning * inductance * inductor

    def reference(self, modulation: Floats, angle: FloatArray) -> FloatArray:
        """Return a leg's PWM reference. Above a modulation of one, a growing third harmonic keeps it in the rails."""
        third = np.clip((modulation - 1) / (HIGHEST_MODULATION - 1), 0, 1) / 6
        return np.asarray(modulation * (np.sin(angle) + third * np.sin(3 * angle)))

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
        peak, inductance, capacitance = self._ac_side
        circuit = Circuit(
            *(self.dc_voltage, self.dc_capacitance or np.inf, inductance, capacitance),
            *(self.line_frequency, peak, complex(load), complex(inductor)),
        )
        if self.control == "predictive":
            weights = (self.slope_weight, self.balance_weight, self.thermal_weight)
            return simulate_switching(circuit, 1 / rate, angle, weights=weights, settling=settling)
        carrier = abs(2 * ((steps + 0.5) / STEPS_PER_CARRIER % 1) - 1)
        middle = angle + np.pi * self.line_frequency / rate + np.angle(modulation)
        levels = np.ceil(self.reference(abs(modulation), middle) - carrier)
        return simulate_switching(circuit, 1 / rate, angle, levels=levels, settling=settling)

    def parts(self, devices: Mapping[str, Device]) -> list[Part]:
        diode, parts = device_in(devices, "diode", Semiconductor, diode=True), []
        for position in POSITIONS:
            if self.synchronous and position.role == "diode":  # It is the body diode of the MOSFET in its place.
                continue
            is_diode = position.role.endswith("diode")
            device = (
                device_in(devices, position.role, Semiconductor, diode=True)
                if is_diode
                else self._switch(devices, position.role)
            )
            loss = partial(self._carrier_loss, position, device, diode)
            name = f"{position.place} {'diode' if is_diode else device.kind.upper()}"
            parts.append(self._semiconductor(name, device, 0.5, loss, partial(self._loss, position, device, loss)))
        return [*parts, *self._link_parts(devices, 2)]

    @property
    def _ac_side(self) -> tuple[float, float, float]:
        """The peak of the phase voltage [V], and the filter's inductance [H] and capacitance [F]."""
        if not (self.phase_voltage and self.filter_inductance and self.filter_capacitance):
            raise InputError("For a profile of power, give converter.phase_voltage and the filter.")
        return np.sqrt(2) * self.phase_voltage, self.filter_inductance, self.filter_capacitance

    @property
    def _steps_a_second(self) -> float:
        if self.control == "pwm" and self.switching_frequency:
            return STEPS_PER_CARRIER * self.switching_frequency
        return self.sampling_frequency

    def _phasors(self, power: FloatArray) -> NDArray[np.complex128]:
        """Return the peak currents [A] of the load and the inductor, and the leg's voltage over half the DC link."""
        apparent = power * (1 + 1j * np.tan(np.arccos(self.power_factor)))
        inductor, voltage = self.leg_phasors(apparent)
        return np.array([apparent.conj() / (1.5 * self._ac_side[0]), inductor, 2 * voltage / self.dc_voltage])

    def _require_deliverable(self, power: FloatArray) -> None:
        lowest, highest = self.power_limits
        if power.min() < lowest or power.max() > highest:
            asked, limit = (power.max(), highest) if power.max() > highest else (power.min(), lowest)
            raise InputError(
                f"The NPC inverter cannot deliver {asked:,.0f} W: beyond {limit:,.0f} W, its {self.dc_voltage:g} V "
                "cannot drive the current through the filter. Lower the power (profile.power_scale) or "
                "converter.filter_inductance, or raise converter.dc_voltage."
            )

    def _carrier_loss(
        self,
        position: Position,
        device: Semiconductor,
        diode: Semiconductor,
        current: FloatArray,
        reference: FloatArray,
        voltage: float,
        temperature: float,
    ) -> FloatArray:
        switched = (voltage, self.switching_frequency or 0.0, temperature)
        if self.synchronous and device.kind == "mosfet":
            forward = carrier_loss(position, device, current, reference, *switched, self.dead_share)
            return forward + reverse_loss(position, device, diode, current, reference, self.dead_share, *switched)
        return carrier_loss(position, device, current, reference, *switched)

    def _loss(
        self, position: Position, device: Semiconductor, by_carrier: LegLoss, power: FloatArray, temperature: float
    ) -> FloatArray:
        power, voltage = finite_series("power", power), self.dc_voltage / 2
        self._require_deliverable(power)
        if self.control == "pwm":
            _, inductor, modulation = self._phasors(power[..., None])
            current = np.imag(inductor * np.exp(1j * ANGLES)) / self.parallel
            return by_carrier(
                current, self.reference(abs(modulation), ANGLES + np.angle(modulation)), voltage, temperature
            )
        lowest, highest = self.power_limits
        grid = np.concatenate([lowest * SHARES[:0:-1], highest * SHARES])
        place = np.interp(power, grid, np.arange(len(grid)))
        needed = np.union1d(np.floor(place), np.ceil(place)).astype(int)
        usages = [_usage(self, float(simulated))[position] for simulated in grid[needed]]
        usages = [replace(usage, currents=usage.currents / self.parallel) for usage in usages]
        nearness = (1 - abs(place[..., None] - needed)).clip(0)
        return np.asarray(nearness @ counted_loss(usages, device, voltage, temperature))


@lru_cache(maxsize=128)
def _usage(inverter: Npc, power: float) -> dict[Position, Usage]:
    """Return what predictive control asks of each device, refusing a controller that has lost hold of the circuit."""
    waveforms = inverter.simulate(power, TABLE_PERIODS)
    wanted = inverter._ac_side[0]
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
