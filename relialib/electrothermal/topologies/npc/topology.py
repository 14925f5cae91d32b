"""The three-phase three-level neutral-point-clamped inverter, under predictive control or carrier PWM."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache, partial
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from relialib.base.errors import InputError, finite_series, require_number, require_whole
from relialib.base.settings import NonNegative, Positive
from relialib.base.units import FloatArray, Floats
from relialib.electrothermal.converter import ANGLES, Part, device_in
from relialib.electrothermal.devices.device_types import Device, Semiconductor
from relialib.electrothermal.inverter import HIGHEST_MODULATION, Inverter, Phasors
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

SETTLING_PERIODS = 2  # line periods that are simulated first, and dropped
TABLE_PERIODS = 20  # The switching pattern does not repeat, so a loss is the mean over this many line periods.
STEPS_PER_CARRIER = 200
MOST_STEPS = 5_000_000
LARGEST_DEVIATION = 0.1  # of the output voltage from its sine, and between the halves of the DC link
# Powers are simulated at these shares of the inverter's limit: closely at light load, where the ripple matters.
SHARES = np.linspace(0, 1, 21) ** 2


class Npc(Inverter):
    """Twelve switches, their diodes and six clamp diodes on one heat sink, holding a voltage behind an LC filter.

    Each leg of this neutral-point-clamped inverter has four switches in series, and two diodes that tie the inner pair
    to the middle of the DC link. So it has three levels, and each device blocks half the link's voltage. The outer and
    the inner devices are stressed differently, and are separate parts.

    Its device roles are "outer_switch", "inner_switch", "diode", "clamp_diode" and, optionally, "link_capacitor". It
    also has the fields of `Inverter`.

    References
    ----------
    Novak 2020, Table II.

    Examples
    --------
    >>> inverter = rl.Npc(dc_voltage=700, control="pwm", switching_frequency=10e3)
    >>> igbt, diode = rl.load_device("SKiiP28MLI07E3V1-igbt"), rl.load_device("SKiiP28MLI07E3V1-diode")
    >>> devices = {"outer_switch": igbt, "inner_switch": igbt, "diode": diode, "clamp_diode": diode}
    >>> [part.name for part in inverter.parts(devices)]
    ['outer IGBT', 'inner IGBT', 'clamp diode', 'outer diode', 'inner diode']
    """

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
        _, idle_modulation = self._phasors(np.zeros(()))
        if abs(idle_modulation) >= HIGHEST_MODULATION:
            raise ValueError(f"dc_voltage of {self.dc_voltage:g} V cannot make {self.phase_voltage:g} V RMS. Raise it.")
        return self

    @property
    def takes_operating_points(self) -> bool:
        return self.control == "pwm"

    def leg_phasors(self, apparent: Phasors) -> tuple[Phasors, Phasors]:
        peak, inductance, capacitance = self._ac_side
        j_omega = 2j * np.pi * self.line_frequency
        # The inductor carries the load's current and the capacitor's, and the leg makes up the inductor's drop.
        current = self._load_current(apparent) + j_omega * capacitance * peak
        return current, peak + j_omega * inductance * current

    def reference(self, modulation: Floats, angle: FloatArray) -> FloatArray:
        # The third harmonic grows from nothing at a modulation of one to a sixth at the highest.
        third_harmonic = np.clip((modulation - 1) / (HIGHEST_MODULATION - 1), 0, 1) / 6
        return np.asarray(modulation * (np.sin(angle) + third_harmonic * np.sin(3 * angle)))

    @property
    def power_limits(self) -> tuple[float, float]:
        """The lowest and highest power [W] at which the DC link can still drive the current through the filter."""
        _, (idle, at_one_watt) = self._phasors(np.array([0.0, 1.0]))
        slope = at_one_watt - idle
        # The modulation's phasor is idle + slope · P. Setting its size to the highest gives a quadratic in P.
        roots = np.roots([abs(slope) ** 2, 2 * (idle * slope.conjugate()).real, abs(idle) ** 2 - HIGHEST_MODULATION**2])
        return float(roots.real.min()), float(roots.real.max())

    def simulate(self, power: float, periods: int = 5) -> Waveforms:
        """Return the inverter's waveforms at one power, simulated switch by switch.

        Parameters
        ----------
        power : float
            The power of all three phases [W].
        periods : int
            How many line periods to return. Two more are simulated before them, to let the circuit settle.

        Returns
        -------
        Waveforms
            Each leg's level and current, and the load's voltage.

        Examples
        --------
        >>> waves = rl.load_case("ups-npc").converter.simulate(50e3, periods=1)
        >>> waves.current.shape
        (800, 3)
        """
        require_number("power", power)
        require_whole("periods", periods, 1)
        self._require_deliverable(np.array([power]))
        rate = self._steps_a_second
        settling = round(SETTLING_PERIODS * rate / self.line_frequency)
        kept = round(periods * rate / self.line_frequency)
        if settling + kept > MOST_STEPS:
            raise InputError(f"{periods} line periods at {rate:g} steps a second are over {MOST_STEPS:,} steps.")
        steps = np.arange(-settling, kept)[:, None]
        angle = 2 * np.pi * self.line_frequency / rate * steps + PHASE_SHIFTS
        current, modulation = self._phasors(np.array(power))
        peak, inductance, capacitance = self._ac_side
        circuit = Circuit(
            dc_voltage=self.dc_voltage,
            dc_capacitance=self.dc_capacitance or np.inf,
            inductance=inductance,
            capacitance=capacitance,
            line_frequency=self.line_frequency,
            voltage=peak,
            load_current=complex(self._load_current(self._apparent_power(np.array(power)))),
            inductor_current=complex(current),
        )
        if self.control == "predictive":
            weights = (self.slope_weight, self.balance_weight, self.thermal_weight)
            return simulate_switching(circuit, 1 / rate, angle, weights=weights, settling=settling)
        # The reference is compared with two triangles in the middle of each step: one from 0 to 1, and one below it.
        carrier = abs(2 * ((steps + 0.5) / STEPS_PER_CARRIER % 1) - 1)
        middle = angle + np.pi * self.line_frequency / rate + np.angle(modulation)
        levels = np.ceil(self.reference(np.abs(modulation), middle) - carrier)
        return simulate_switching(circuit, 1 / rate, angle, levels=levels, settling=settling)

    def parts(self, devices: Mapping[str, Device]) -> list[Part]:
        diode = device_in(devices, "diode", Semiconductor, diode=True)
        # A synchronous MOSFET's diode is its body diode, whose loss is the MOSFET's.
        positions = [position for position in POSITIONS if not (self.synchronous and position.role == "diode")]
        return [self._part(position, devices, diode) for position in positions] + self._link_parts(devices, sections=2)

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

    def _load_current(self, apparent: Phasors) -> Phasors:
        """Return the peak current [A] of each phase of the load, from its complex power S = 3/2 · V · I* [VA]."""
        return apparent.conj() / (1.5 * self._ac_side[0])

    def _phasors(self, power: FloatArray) -> tuple[Phasors, Phasors]:
        """Return a leg's peak current [A] at each power [W], and its voltage over half the DC link's."""
        current, voltage = self.leg_phasors(self._apparent_power(power))
        return current, 2 * voltage / self.dc_voltage

    def _require_deliverable(self, power: FloatArray) -> None:
        """Refuse powers [W] that are not numbers, or that lie beyond `power_limits`."""
        power = finite_series("power", power)
        lowest, highest = self.power_limits
        if power.min() < lowest or power.max() > highest:
            asked, limit = (power.max(), highest) if power.max() > highest else (power.min(), lowest)
            raise InputError(
                f"The NPC inverter cannot deliver {asked:,.0f} W: beyond {limit:,.0f} W, its {self.dc_voltage:g} V "
                "cannot drive the current through the filter. Lower the power (profile.power_scale) or "
                "converter.filter_inductance, or raise converter.dc_voltage."
            )

    def _part(self, position: Position, devices: Mapping[str, Device], body_diode: Semiconductor) -> Part:
        if position.role.endswith("diode"):
            device = device_in(devices, position.role, Semiconductor, diode=True)
            name = f"{position.place} diode"
        else:
            device = self._switch(devices, position.role)
            name = f"{position.place} {device.kind.upper()}"
        frequency = self.switching_frequency or 0.0
        dead = self.dead_share

        def leg_loss(current: FloatArray, reference: FloatArray, voltage: float, junction: float) -> FloatArray:
            if not (self.synchronous and device.kind == "mosfet"):
                return carrier_loss(position, device, current, reference, voltage, frequency, junction)
            forward = carrier_loss(position, device, current, reference, voltage, frequency, junction, dead)
            reverse = reverse_loss(position, device, body_diode, current, reference, dead, voltage, frequency, junction)
            return forward + reverse

        part = self._semiconductor(name, device, 0.5, leg_loss)
        return part if self.control == "pwm" else replace(part, loss=partial(self._predictive_loss, position, device))

    def _leg_waveforms(self, power: FloatArray) -> tuple[FloatArray, FloatArray]:
        self._require_deliverable(power)
        current, modulation = self._phasors(np.asarray(power)[..., None])
        return np.imag(current * np.exp(1j * ANGLES)), self.reference(np.abs(modulation), ANGLES + np.angle(modulation))

    def _predictive_loss(
        self, position: Position, device: Semiconductor, power: FloatArray, temperature: float
    ) -> FloatArray:
        """Return the loss [W] over `ANGLES` at each power [W], interpolated between the nearest simulated powers."""
        self._require_deliverable(power)
        lowest, highest = self.power_limits
        grid = np.concatenate([lowest * SHARES[:0:-1], highest * SHARES])
        place = np.interp(power, grid, np.arange(len(grid)))
        needed = np.union1d(np.floor(place), np.ceil(place)).astype(int)
        usages = [_usage(self, float(simulated))[position] for simulated in grid[needed]]
        usages = [replace(usage, currents=usage.currents / self.parallel) for usage in usages]
        weights = (1 - abs(place[..., None] - needed)).clip(0)
        return np.asarray(weights @ counted_loss(usages, device, self.dc_voltage / 2, temperature))


@lru_cache(maxsize=128)
def _usage(inverter: Npc, power: float) -> dict[Position, Usage]:
    """Return what predictive control asks of each device, refusing a controller that has lost hold of the circuit."""
    waveforms = inverter.simulate(power, TABLE_PERIODS)
    wanted, _, _ = inverter._ac_side
    error = np.hypot(abs(waveforms.fundamental / wanted - 1), waveforms.distortion)
    if not error < LARGEST_DEVIATION:
        raise InputError(
            f"At {power:,.0f} W, the predictive controller misses the output voltage by {error:.0%}. Lower the power, "
            "converter.thermal_weight or balance_weight, or raise converter.slope_weight or sampling_frequency."
        )
    imbalance = abs(waveforms.imbalance).max()
    if imbalance > LARGEST_DEVIATION * inverter.dc_voltage:
        raise InputError(
            f"At {power:,.0f} W, the halves of the DC link drift {imbalance:.0f} V apart. Lower the power, or raise "
            "converter.balance_weight or dc_capacitance."
        )
    return count_usage(waveforms)
