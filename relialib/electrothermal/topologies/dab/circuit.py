"""The steady state of a dual active bridge, exact between one switching edge and the next.

With the levels s_hv and s_lv of the two bridges, each -1, 0 or 1, and the output voltage v = V_out + ripple:

    L di/dt = s_hv V_in - s_lv N v        C dv/dt = s_lv N i - I_out - ripple / R

Times are in half periods, since the second half mirrors the first.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.errors import InputError, finite_series
from relialib.base.units import FloatArray

COMMANDS = np.linspace(-2, 2, 65)
STEPS = 16  # between two edges
SIMPSON = np.array([1, *[4, 2] * (STEPS // 2 - 1), 4, 1]) / (3 * STEPS)
# The state. I_out and 1 are constants, which keep the equations linear and homogeneous.
CURRENT, RIPPLE, OUTPUT_CURRENT, ONE, RIPPLE_SUM = range(5)


class Pulses(NamedTuple):
    """The control of both bridges, in half periods."""

    hv_width: FloatArray  # the phase shift between the HV legs
    lv_width: FloatArray  # the duty of the LV bridge
    shift: FloatArray  # from the middle of the HV pulse to that of the LV pulse


@dataclass(frozen=True, eq=False)
class Waveforms:
    """The first half of a period, with a row for each operating point. An edge's time appears twice."""

    pulses: Pulses
    time: FloatArray  # s
    weights: FloatArray  # of each sample in a mean over the period
    hv_level: FloatArray
    lv_level: FloatArray
    current: FloatArray  # A in the HV winding
    output_voltage: FloatArray  # V
    # A in the HV winding as a pulse starts and as it ends; positive where it swings the leg towards its new rail.
    hv_edges: FloatArray
    lv_edges: FloatArray

    def mean(self, values: FloatArray) -> FloatArray:
        """Return each row's mean over time."""
        return np.asarray((self.weights * values).sum(axis=-1))

    @property
    def rms_current(self) -> FloatArray:
        """The RMS current of the HV winding [A]."""
        return np.sqrt(self.mean(self.current**2))


@dataclass(frozen=True)
class DabCircuit:
    """Ideal switches and transformer, a leakage inductance, and an output capacitor beside a battery."""

    input_voltage: float  # V
    output_voltage: float  # V, the mean
    frequency: float  # Hz
    turns_ratio: float
    inductance: float  # H, referred to the HV side
    capacitance: float  # F
    resistance: float  # Ω, through which the ripple leaves
    full_width: bool = False  # single phase shift, in place of triangular current

    def pulses(self, command: FloatArray) -> Pulses:
        """Return the control for a command from -2 to 2, whose sign is that of the power.

        Up to 1 the pulses have equal volt-seconds and share an edge, so the current is a triangle. From there they
        move in a straight line to the most that the bridge can do: two square waves, a quarter period apart.
        """
        if self.full_width:
            return Pulses(np.ones_like(command), np.ones_like(command), command / 4)
        gain = self.turns_ratio * self.output_voltage / self.input_voltage
        ratio, wide, beyond = min(gain, 1 / gain), np.minimum(abs(command), 1), np.maximum(abs(command) - 1, 0)
        narrow = ratio * wide + (1 - ratio) * beyond
        shift = np.sign(command) * ((1 - ratio) * wide + ratio * beyond) / 2
        return Pulses(narrow, wide, shift) if gain < 1 else Pulses(wide, narrow, shift)

    def power(self, pulses: Pulses) -> FloatArray:
        """Return the load's power, V_out I_out [W]. The HV side also supplies what the ripple loses in R."""
        start = _periodic_start(exponentials(self._rates(*_intervals(pulses)[1:])))
        return self.output_voltage * start[:, OUTPUT_CURRENT]

    def control(self, power: ArrayLike) -> Pulses:
        """Return the control that transfers each power [W], with the smallest command that does."""
        from scipy.optimize.elementwise import find_root

        wanted = finite_series("power", np.atleast_1d(power))
        powers = self._powers
        for sign, side in ((1, "LV"), (-1, "HV")):
            if (sign * wanted).max(initial=0) > (sign * powers).max():
                raise InputError(
                    f"The bridge cannot transfer {(sign * wanted).max():,.0f} W to the {side} side: it reaches "
                    f"{(sign * powers).max():,.0f} W. Lower the power, the leakage or the switching frequency."
                )
        # The first command outwards from zero that reaches the power, and the one before it.
        idle = len(COMMANDS) // 2
        forward = idle + np.searchsorted(np.maximum.accumulate(powers[idle:]), wanted)
        backward = idle - np.searchsorted(np.maximum.accumulate(-powers[idle::-1]), -wanted)
        low = np.where(wanted > powers[idle], forward - 1, backward)
        found = find_root(
            lambda command, target: self.power(self.pulses(command)) - target,
            (COMMANDS[low], COMMANDS[low + 1]),
            args=(wanted,),
            tolerances={"fatol": 1e-10 * powers.max()},
        )
        if not found.success.all():
            raise InputError(f"No control transfers {wanted[~found.success][0]:g} W. Check the converter's units.")
        return self.pulses(found.x)

    def waveforms(self, pulses: Pulses) -> Waveforms:
        """Return the periodic steady state under a control."""
        times, widths, hv_level, lv_level = _intervals(pulses)
        steps = exponentials(self._rates(widths / STEPS, hv_level, lv_level))
        states = sampled_states(steps, _periodic_start(np.linalg.matrix_power(steps, STEPS)))
        current, ripple = states[:, CURRENT], states[:, RIPPLE]
        edges = _edges(pulses)
        rank = np.argsort(np.argsort(edges % 1, kind="stable"))
        at_edges = np.take_along_axis(current, rank * (STEPS + 1), axis=1) * (-1) ** (edges // 1)
        rows = (len(current), -1)
        return Waveforms(
            pulses,
            (times[..., None] + widths[..., None] * np.linspace(0, 1, STEPS + 1)).reshape(rows) / (2 * self.frequency),
            (widths[..., None] * SIMPSON).reshape(rows),
            np.repeat(hv_level, STEPS + 1, axis=1),
            np.repeat(lv_level, STEPS + 1, axis=1),
            current,
            self.output_voltage + ripple,
            at_edges[:, :2] * [-1, 1],
            at_edges[:, 2:] * [1, -1],
        )

    @property
    def highest_power(self) -> float:
        """The most that the bridge can send to the LV side [W]."""
        return float(self._powers.max())

    @cached_property
    def _powers(self) -> FloatArray:
        return self.power(self.pulses(COMMANDS))

    def _rates(self, widths: FloatArray, hv_level: FloatArray, lv_level: FloatArray) -> FloatArray:
        """Return the matrix of the equations in each interval, times its width."""
        per_henry, per_farad = (1 / (2 * self.frequency * store) for store in (self.inductance, self.capacitance))
        turns, rates = self.turns_ratio * lv_level, np.zeros((*widths.shape, 5, 5))
        rates[..., CURRENT, ONE] = (hv_level * self.input_voltage - turns * self.output_voltage) * per_henry
        rates[..., CURRENT, RIPPLE] = -turns * per_henry
        rates[..., RIPPLE, CURRENT] = turns * per_farad
        rates[..., RIPPLE, RIPPLE] = -per_farad / self.resistance
        rates[..., RIPPLE, OUTPUT_CURRENT] = -per_farad
        rates[..., RIPPLE_SUM, RIPPLE] = 1
        return np.asarray(rates * widths[..., None, None])


def _edges(pulses: Pulses) -> FloatArray:
    """Return when the positive HV pulse starts and ends, and then the LV pulse."""
    lv_start = (pulses.hv_width - pulses.lv_width) / 2 + pulses.shift
    return np.stack([0 * lv_start, pulses.hv_width, lv_start, lv_start + pulses.lv_width], axis=-1)


def _intervals(pulses: Pulses) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """Return the start, the width and the level of each bridge for the four intervals of a half period."""
    edges = _edges(pulses)
    times = np.sort(edges % 1)
    widths = np.diff(times, append=1)

    def level(start: FloatArray, width: FloatArray) -> FloatArray:
        halves, within = np.divmod(times + widths / 2 - start[:, None], 1)
        return np.asarray((-1) ** halves * (within < width[:, None]))

    return times, widths, level(edges[:, 0], pulses.hv_width), level(edges[:, 2], pulses.lv_width)


def _periodic_start(transitions: FloatArray) -> FloatArray:
    """Return the state that comes back after half a period with its current reversed, and with a ripple of no mean."""
    whole = transitions[:, 3] @ transitions[:, 2] @ transitions[:, 1] @ transitions[:, 0]
    conditions = (whole + np.diag([1, -1, 0, 0, 0]))[:, [CURRENT, RIPPLE, RIPPLE_SUM]]
    start = np.zeros(whole.shape[:2])
    start[:, ONE] = 1
    start[:, :ONE] = np.linalg.solve(conditions[..., :ONE], -conditions[..., ONE, None])[..., 0]
    return start


def sampled_states(steps: FloatArray, start: FloatArray) -> FloatArray:
    """Return the state at both ends of every step, from the matrix of one step in each interval. Time is last."""
    states, state = [], start
    for interval in range(steps.shape[1]):
        states.append(state)
        for _ in range(STEPS):
            states.append(state := np.einsum("pij,pj->pi", steps[:, interval], state))
    return np.stack(states, axis=-1)


def exponentials(matrices: FloatArray) -> FloatArray:
    """Return each matrix's exponential, by a series and squaring.

    SciPy's `expm` wakes its threads for every one of these small matrices, and takes seconds on a busy machine.
    """
    halvings = int(np.log2(abs(matrices).sum(axis=-1).max(initial=1))) + 3
    small, identity, excess = matrices / 2.0**halvings, np.eye(matrices.shape[-1]), np.zeros_like(matrices)
    for order in range(10, 0, -1):
        excess = small @ (identity + excess) / order
    for _ in range(halvings):
        excess = 2 * excess + excess @ excess
    return identity + excess
