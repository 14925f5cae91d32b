"""The steady state of a phase-shifted bridge with a synchronous rectifier, an output inductor and a resistive load.

With the bridge's voltage u, the HV winding's current i, the inductor's current i_L and the output voltage v:

    all four LV switches on:  L di/dt = u - (2 r_hv + N² r_lv) i        L_out di_L/dt = -v - r_lv i_L
    transfer, N i = i_L:      (L_out + L/N²) di_L/dt = V_in/N - v - (2 r_hv/N² + 2 r_lv) i_L
    always:                   C dv/dt = i_L - v P/V_out²

A half period starts as the lagging leg turns off. Times are in half periods, since the second mirrors the first.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from relialib.base.errors import InputError, finite_series
from relialib.base.units import FloatArray
from relialib.electrothermal.topologies.dab.circuit import (
    SIMPSON,
    STEPS,
    Pulses,
    Waveforms,
    exponentials,
    sampled_states,
)

# The state. The 1 keeps the equations homogeneous, and the sums give the means over the half period.
CURRENT, INDUCTOR, VOLTAGE, ONE, INDUCTOR_SUM, VOLTAGE_SUM = range(6)
SETTLED = 1e-8  # half periods by which an interval still moves
MOST_PASSES = 200


class Interval(IntEnum):
    """The stages of a half period, in order."""

    LAGGING_DIODE = 0  # The leakage's current runs down through a body diode, into the supply.
    PAUSE = 1  # It has died, and the dead time has not ended.
    COMMUTATION = 2  # It rises until the winding carries all of the inductor's current.
    TRANSFER = 3
    LEADING_DIODE = 4  # Freewheeling, within the leading leg's dead time.
    FREEWHEELING = 5


@dataclass(frozen=True, eq=False)
class PhaseShiftedWaveforms(Waveforms):
    """The weights of a row add up to its `running` share, so its means include the pauses between bursts."""

    inductor_current: FloatArray  # A
    interval: NDArray[np.int_]  # the `Interval` of each column
    widths: FloatArray  # s of each `Interval`
    running: FloatArray  # the share of the time for which the bridge switches


@dataclass(frozen=True)
class PhaseShiftedCircuit:
    """Switches with a resistance, an ideal transformer with leakage, and an LC filter."""

    input_voltage: float  # V
    output_voltage: float  # V, the mean
    frequency: float  # Hz
    turns_ratio: float
    inductance: float  # H of leakage, referred to the HV side
    capacitance: float  # F
    output_inductance: float  # H
    dead_time: float  # s
    diode_voltage: float  # V
    hv_resistance: float = 0.0  # Ω of one switch
    lv_resistance: float = 0.0

    def waveforms(self, power: ArrayLike) -> PhaseShiftedWaveforms:
        """Return the periodic state with the phase shift solved for each power [W], whose sign is ignored.

        Below the power at which the inductor's current just touches zero, the bridge runs at that power in bursts.
        """
        wanted = abs(finite_series("power", np.atleast_1d(power)))
        widths, load, reached = self._solve(wanted)
        if not reached.all():
            self._refuse(float(wanted[~reached].min()), float(wanted.max()))
        steps = exponentials(self._rates(load) * widths[..., None, None] / STEPS)
        states = sampled_states(steps, self._passage(np.linalg.matrix_power(steps, STEPS), load)[0])
        interval, rows, running = np.repeat(list(Interval), STEPS + 1), (len(wanted), -1), wanted / load
        times = widths.cumsum(axis=1)[..., None] + widths[..., None] * np.linspace(-1, 0, STEPS + 1)
        current, transfer = states[:, CURRENT], widths[:, Interval.TRANSFER]
        pulse, flat = widths[:, : Interval.LEADING_DIODE].sum(axis=1), np.ones((len(wanted), 1))
        return PhaseShiftedWaveforms(
            Pulses(pulse, transfer, (pulse - transfer) / 2),
            times.reshape(rows) / (2 * self.frequency),
            (widths[..., None] * SIMPSON).reshape(rows) * running[:, None],
            flat * self._bridge_voltages[interval] / self.input_voltage,
            flat * (interval == Interval.TRANSFER),
            current,
            states[:, VOLTAGE],
            current[:, [0, Interval.LEADING_DIODE * (STEPS + 1)]] * [-1, 1],
            np.zeros((len(wanted), 2)),  # The rectifier's switches change over at zero current.
            states[:, INDUCTOR],
            interval,
            widths / (2 * self.frequency),
            running,
        )

    @cached_property
    def highest_power(self) -> float:
        """The most that the bridge can send to the LV side [W], to about a thousandth."""
        # At the upper end, bringing the leakage's current up from zero would take the whole half period.
        low = 0.0
        high = self.output_voltage * self.turns_ratio * self.input_voltage / (2 * self.frequency * self.inductance)
        for _ in range(5):
            powers = np.linspace(low, high, 11)
            first_beyond = max(int(np.argmin(self._solve(powers)[2])), 1)
            low, high = powers[first_beyond - 1], powers[first_beyond]
        return float(low)

    def _refuse(self, lightest_missed: float, heaviest: float) -> NoReturn:
        if 0 < self.highest_power <= lightest_missed:
            raise InputError(
                f"The bridge cannot transfer {heaviest:,.0f} W: it reaches {self.highest_power:,.0f} W. "
                "Lower the power, the leakage, the dead time, the turns ratio or the switching frequency."
            )
        raise InputError(
            f"The phase-shifted bridge has no steady state at {lightest_missed:,.0f} W. Its output filter may be too "
            "small: raise converter.output_inductance or converter.output_capacitance, and check their units."
        )

    @property
    def _bridge_voltages(self) -> FloatArray:
        return np.array([self.input_voltage + self.diode_voltage, 0, self.input_voltage, self.input_voltage, 0, 0])

    def _solve(self, wanted: FloatArray) -> tuple[FloatArray, FloatArray, NDArray[np.bool_]]:
        """Return the intervals' widths, the power while running, and whether the output voltage is held.

        Each pass corrects every interval by what its end condition misses, over the slope with which that moves.
        """
        half, turns, output = 0.5 / self.frequency, self.turns_ratio, self.output_voltage
        dead, duty = self.dead_time / half, turns * output / self.input_voltage
        leakage_slope = half * self.input_voltage / self.inductance
        inductor_slope = half * output / (self.output_inductance + self.inductance / turns**2)
        load = np.maximum(wanted, output * inductor_slope * (1 - duty) / 2)
        commutation = load / output / turns / leakage_slope
        free = np.stack([commutation, commutation, np.full_like(load, duty)])
        for _ in range(MOST_PASSES):
            diode = free[0].clip(0, dead)
            commutation = free[1].clip(0, 1 - dead)
            transfer = free[2].clip(0, 1 - dead - commutation)
            idle = np.maximum(1 - dead - commutation - transfer, 0)
            leading = np.minimum(idle, dead)
            widths = np.stack([diode, dead - diode, commutation, transfer, leading, idle - leading], axis=1)
            states = self._passage(exponentials(self._rates(load) * widths[..., None, None]), load)
            joined = states[Interval.TRANSFER]
            shortfall = (states[0][:, INDUCTOR] - states[-1][:, INDUCTOR]) * duty / inductor_slope
            diode_left = -states[Interval.PAUSE][:, CURRENT] * self.inductance / (half * self._bridge_voltages[0])
            uncarried = joined[:, INDUCTOR] - turns * joined[:, CURRENT]
            commutation_left = uncarried / (turns * leakage_slope + inductor_slope)
            last, free = free, np.stack([diode + diode_left, commutation + commutation_left, transfer + shortfall])
            used, load = load, np.maximum(wanted, (load - output * joined[:, INDUCTOR]).clip(load / 2, 2 * load))
            settled = (abs(free - last).max(axis=0) < SETTLED) & (abs(load / used - 1) < 100 * SETTLED)
            if settled.all():
                break
        return widths, used, settled & (abs(shortfall) < 10 * SETTLED)

    def _rates(self, load: FloatArray) -> FloatArray:
        """Return the matrix of the equations in each interval, for each power [W]."""
        turns, hv, lv = self.turns_ratio, self.hv_resistance, self.lv_resistance
        rates = np.zeros((len(load), len(Interval), 6, 6))
        rates[..., CURRENT, ONE] = self._bridge_voltages / self.inductance
        rates[..., CURRENT, CURRENT] = -(2 * hv + turns**2 * lv) / self.inductance
        rates[..., INDUCTOR, [INDUCTOR, VOLTAGE]] = np.array([-lv, -1]) / self.output_inductance
        rates[:, Interval.PAUSE, CURRENT] = 0
        joined = np.array([0, -2 * hv / turns**2 - 2 * lv, -1, self.input_voltage / turns, 0, 0])
        joined /= self.output_inductance + self.inductance / turns**2
        rates[:, Interval.TRANSFER, INDUCTOR], rates[:, Interval.TRANSFER, CURRENT] = joined, joined / turns
        rates[..., VOLTAGE, INDUCTOR] = 1 / self.capacitance
        rates[..., VOLTAGE, VOLTAGE] = -load[:, None] / self.output_voltage**2 / self.capacitance
        rates /= 2 * self.frequency
        rates[..., INDUCTOR_SUM, INDUCTOR] = rates[..., VOLTAGE_SUM, VOLTAGE] = 1
        return rates

    def _passage(self, transitions: FloatArray, load: FloatArray) -> list[FloatArray]:
        """Return the state as each interval starts, and at the end, with the load's means and the current reversed."""
        whole = np.eye(6)
        for interval in Interval:
            whole = transitions[:, interval] @ whole
        conditions = (whole + np.diag([1, 0, 0, 0, 0, 0]))[:, [CURRENT, INDUCTOR_SUM, VOLTAGE_SUM]]
        means = np.stack([0 * load, load / self.output_voltage, np.full_like(load, self.output_voltage)], axis=1)
        states = [np.zeros((len(load), 6))]
        states[0][:, ONE] = 1
        states[0][:, :ONE] = np.linalg.solve(conditions[..., :ONE], (means - conditions[..., ONE])[..., None])[..., 0]
        for interval in Interval:
            states.append(np.einsum("pij,pj->pi", transitions[:, interval], states[-1]))
        return states
