"""The steady state of a phase-shifted bridge with a synchronous rectifier, an output inductor and a resistive load.

With the bridge's voltage u, the HV winding's current i, the inductor's current i_L and the output voltage v::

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
from relialib.electrothermal.topologies.dab.steady_state import (
    ONE,
    SIMPSON,
    STEPS,
    BridgeCircuit,
    Pulses,
    Waveforms,
    exponentials,
    periodic_start,
    sampled_states,
)

# The entries of the state, besides ONE. The sums give the means over the half period.
CURRENT, INDUCTOR, VOLTAGE, INDUCTOR_SUM, VOLTAGE_SUM = 0, 1, 2, 4, 5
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


@dataclass(frozen=True, eq=False, repr=False)
class PhaseShiftedWaveforms(Waveforms):
    """The `Waveforms` of a phase-shifted bridge, which runs in bursts at light load.

    Attributes
    ----------
    inductor_current : array
        The current in the output inductor [A].
    interval : array
        The `Interval` of each column.
    widths : array
        The length of each `Interval` [s].
    running : array
        The share of the time for which the bridge switches. A row's `weights` add up to it, so that means include the
        pauses between bursts.
    """

    inductor_current: FloatArray
    interval: NDArray[np.int_]
    widths: FloatArray
    running: FloatArray


@dataclass(frozen=True)
class PhaseShiftedCircuit(BridgeCircuit):
    """Switches with a resistance, an ideal transformer with leakage, and an LC filter."""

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
        start = self._states_at_edges(np.linalg.matrix_power(steps, STEPS), load)[0]
        states = sampled_states(steps, start)
        interval = np.repeat(list(Interval), STEPS + 1)
        half_periods = widths.cumsum(axis=1)[..., None] + widths[..., None] * np.linspace(-1, 0, STEPS + 1)
        hv_width = widths[:, : Interval.LEADING_DIODE].sum(axis=1)
        lv_width = widths[:, Interval.TRANSFER]
        running = wanted / load
        each_row = np.ones((len(wanted), 1))
        return PhaseShiftedWaveforms(
            pulses=Pulses(hv_width, lv_width, shift=(hv_width - lv_width) / 2),
            time=half_periods.reshape(len(wanted), -1) / (2 * self.frequency),
            weights=(widths[..., None] * SIMPSON).reshape(len(wanted), -1) * running[:, None],
            hv_level=each_row * self._bridge_voltages[interval] / self.input_voltage,
            lv_level=each_row * (interval == Interval.TRANSFER),
            current=states[:, CURRENT],
            output_voltage=states[:, VOLTAGE],
            hv_edges=states[:, CURRENT, [0, Interval.LEADING_DIODE * (STEPS + 1)]] * [-1, 1],
            lv_edges=np.zeros((len(wanted), 2)),  # The rectifier's switches change over at zero current.
            inductor_current=states[:, INDUCTOR],
            interval=interval,
            widths=widths / (2 * self.frequency),
            running=running,
        )

    @cached_property
    def highest_power(self) -> float:
        """The most that the bridge can send to the LV side [W], to about a thousandth."""
        # At the upper end, bringing the leakage's current up from zero would take the whole half period.
        low = 0.0
        high = self.output_voltage * self.turns_ratio * self.input_voltage / (2 * self.frequency * self.inductance)
        for _ in range(5):  # Each round narrows the range to a tenth.
            powers = np.linspace(low, high, 11)
            _, _, reached = self._solve(powers)
            first_beyond = max(int(np.argmin(reached)), 1)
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
        """The voltage u [V] in each `Interval`."""
        return np.array([self.input_voltage + self.diode_voltage, 0, self.input_voltage, self.input_voltage, 0, 0])

    def _solve(self, wanted: FloatArray) -> tuple[FloatArray, FloatArray, NDArray[np.bool_]]:
        """Return the intervals' widths, the power while running [W], and whether each wanted power [W] is reached.

        Three widths are unknown. The lagging diode conducts until the winding's current is zero, the commutation lasts
        until the winding carries the inductor's current, and the transfer must bring that back to where it began. Each
        pass lengthens them by the current that is still missing, over the slope with which that current moves.
        """
        half = 0.5 / self.frequency
        turns = self.turns_ratio
        output = self.output_voltage
        duty = turns * output / self.input_voltage
        leakage_slope = half * self.input_voltage / self.inductance  # A in a half period
        inductor_slope = half * output / (self.output_inductance + self.inductance / turns**2)
        load = np.maximum(wanted, output * inductor_slope * (1 - duty) / 2)  # Less than that is sent in bursts.
        commutation = load / output / turns / leakage_slope
        guess = np.stack([commutation, commutation, np.full_like(load, duty)])
        for _ in range(MOST_PASSES):
            widths = _fitted_widths(guess, dead=self.dead_time / half)
            states = self._states_at_edges(exponentials(self._rates(load) * widths[..., None, None]), load)
            joined = states[Interval.TRANSFER]
            more_diode = -states[Interval.PAUSE][:, CURRENT] * self.inductance / (half * self._bridge_voltages[0])
            uncarried = joined[:, INDUCTOR] - turns * joined[:, CURRENT]
            more_commutation = uncarried / (turns * leakage_slope + inductor_slope)
            more_transfer = (states[0][:, INDUCTOR] - states[-1][:, INDUCTOR]) * duty / inductor_slope
            unknown = widths.T[[Interval.LAGGING_DIODE, Interval.COMMUTATION, Interval.TRANSFER]]
            last_guess, guess = guess, unknown + np.stack([more_diode, more_commutation, more_transfer])
            # The inductor's current is lowest as the transfer starts. A burst has the power at which that is zero.
            burst_power = (load - output * joined[:, INDUCTOR]).clip(load / 2, 2 * load)
            last_load, load = load, np.maximum(wanted, burst_power)
            settled = (abs(guess - last_guess).max(axis=0) < SETTLED) & (abs(load / last_load - 1) < 100 * SETTLED)
            if settled.all():
                break
        return widths, last_load, settled & (abs(more_transfer) < 10 * SETTLED)

    def _rates(self, load: FloatArray) -> FloatArray:
        """Return the matrix of this module's equations for each power [W] and interval, per half period."""
        turns = self.turns_ratio
        rates = np.zeros((len(load), len(Interval), 6, 6))
        rates[..., CURRENT, ONE] = self._bridge_voltages / self.inductance
        rates[..., CURRENT, CURRENT] = -(2 * self.hv_resistance + turns**2 * self.lv_resistance) / self.inductance
        rates[..., INDUCTOR, [INDUCTOR, VOLTAGE]] = np.array([-self.lv_resistance, -1]) / self.output_inductance
        rates[:, Interval.PAUSE, CURRENT] = 0
        # During the transfer, the leakage and the output inductor are in series.
        resistance = 2 * self.hv_resistance / turns**2 + 2 * self.lv_resistance
        inductance = self.output_inductance + self.inductance / turns**2
        in_series = np.array([0, -resistance, -1, self.input_voltage / turns, 0, 0]) / inductance
        rates[:, Interval.TRANSFER, INDUCTOR] = in_series
        rates[:, Interval.TRANSFER, CURRENT] = in_series / turns
        rates[..., VOLTAGE, INDUCTOR] = 1 / self.capacitance
        rates[..., VOLTAGE, VOLTAGE] = -load[:, None] / self.output_voltage**2 / self.capacitance
        rates /= 2 * self.frequency
        rates[..., INDUCTOR_SUM, INDUCTOR] = rates[..., VOLTAGE_SUM, VOLTAGE] = 1
        return rates

    def _states_at_edges(self, transitions: FloatArray, load: FloatArray) -> list[FloatArray]:
        """Return the state as each interval starts, and at the end of the half period."""
        # The current at the end plus that at the start is zero, and the two means are those of the load.
        targets = np.stack(np.broadcast_arrays(0.0, load / self.output_voltage, self.output_voltage), axis=1)
        states = [periodic_start(transitions, [1, 0, 0, 0, 0, 0], [CURRENT, INDUCTOR_SUM, VOLTAGE_SUM], targets)]
        for interval in Interval:
            states.append(np.einsum("pij,pj->pi", transitions[:, interval], states[-1]))
        return states


def _fitted_widths(guess: FloatArray, dead: float) -> FloatArray:
    """Return the widths of all the intervals, from a guess of the unknown three, cut to fit into a half period."""
    diode = guess[0].clip(0, dead)
    commutation = guess[1].clip(0, 1 - dead)
    transfer = guess[2].clip(0, 1 - dead - commutation)
    idle = np.maximum(1 - dead - commutation - transfer, 0)
    leading = np.minimum(idle, dead)
    return np.stack([diode, dead - diode, commutation, transfer, leading, idle - leading], axis=1)
