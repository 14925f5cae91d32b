"""The steady state of a dual active bridge, exact between one switching edge and the next.

With the levels s_hv and s_lv of the two bridges, each -1, 0 or 1, and the output voltage v = V_out + ripple::

    L di/dt = s_hv V_in - s_lv N v        C dv/dt = s_lv N i - I_out - ripple / R

Times are in half periods, since the second half mirrors the first.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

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

COMMANDS = np.linspace(-2, 2, 65)  # at which the power is tabulated, to bracket the command for a wanted one
# The entries of the state, besides ONE. I_out is a constant, and the ripple's sum over time gives its mean.
CURRENT, RIPPLE, OUTPUT_CURRENT, RIPPLE_SUM = 0, 1, 2, 4


@dataclass(frozen=True)
class DabCircuit(BridgeCircuit):
    """Ideal switches and transformer, a leakage inductance, and an output capacitor beside a battery."""

    resistance: float  # Ω, through which the ripple leaves
    full_width: bool = False  # single phase shift, in place of triangular current

    def pulses(self, command: FloatArray) -> Pulses:
        """Return the control for a command, which is one number in place of the two widths and the shift.

        Up to a command of 1 the pulses have equal volt-seconds and share an edge, so the current is a triangle. From
        there they move in a straight line to the most that the bridge can do: two square waves, a quarter period apart.

        Parameters
        ----------
        command : array
            From -2 to 2, with the sign of the power.

        Returns
        -------
        Pulses
            The control for each command.
        """
        if self.full_width:
            return Pulses(np.ones_like(command), np.ones_like(command), command / 4)
        gain = self.turns_ratio * self.output_voltage / self.input_voltage
        ratio = min(gain, 1 / gain)
        wide = np.minimum(abs(command), 1)  # the pulse of the side with the lower voltage
        beyond = np.maximum(abs(command) - 1, 0)
        narrow = ratio * wide + (1 - ratio) * beyond
        shift = np.sign(command) * ((1 - ratio) * wide + ratio * beyond) / 2
        return Pulses(narrow, wide, shift) if gain < 1 else Pulses(wide, narrow, shift)

    def power(self, pulses: Pulses) -> FloatArray:
        """Return the load's power, V_out I_out [W]. The HV side also supplies what the ripple loses in R."""
        _, widths, hv_level, lv_level = _intervals(pulses)
        start = _start(exponentials(self._rates(widths, hv_level, lv_level)))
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
        root = find_root(
            lambda command, target: self.power(self.pulses(command)) - target,
            (COMMANDS[low], COMMANDS[low + 1]),
            args=(wanted,),
            tolerances={"fatol": 1e-10 * powers.max()},
        )
        if not root.success.all():
            raise InputError(f"No control transfers {wanted[~root.success][0]:g} W. Check the converter's units.")
        return self.pulses(root.x)

    def waveforms(self, pulses: Pulses) -> Waveforms:
        """Return the periodic steady state under a control."""
        times, widths, hv_level, lv_level = _intervals(pulses)
        steps = exponentials(self._rates(widths / STEPS, hv_level, lv_level))
        states = sampled_states(steps, _start(np.linalg.matrix_power(steps, STEPS)))
        # Each edge starts an interval. One in the other half period meets the opposite current.
        edges = _edges(pulses)
        interval = np.argsort(np.argsort(edges % 1, kind="stable"))
        at_edges = np.take_along_axis(states[:, CURRENT], interval * (STEPS + 1), axis=1) * (-1) ** (edges // 1)
        half_periods = times[..., None] + widths[..., None] * np.linspace(0, 1, STEPS + 1)
        return Waveforms(
            pulses=pulses,
            time=half_periods.reshape(len(states), -1) / (2 * self.frequency),
            weights=(widths[..., None] * SIMPSON).reshape(len(states), -1),
            hv_level=np.repeat(hv_level, STEPS + 1, axis=1),
            lv_level=np.repeat(lv_level, STEPS + 1, axis=1),
            current=states[:, CURRENT],
            output_voltage=self.output_voltage + states[:, RIPPLE],
            hv_edges=at_edges[:, :2] * [-1, 1],
            lv_edges=at_edges[:, 2:] * [1, -1],
        )

    @property
    def highest_power(self) -> float:
        """The most that the bridge can send to the LV side [W]."""
        return float(self._powers.max())

    @cached_property
    def _powers(self) -> FloatArray:
        return self.power(self.pulses(COMMANDS))

    def _rates(self, widths: FloatArray, hv_level: FloatArray, lv_level: FloatArray) -> FloatArray:
        """Return the matrix of this module's equations in each interval, times that interval's width."""
        per_henry = 1 / (2 * self.frequency * self.inductance)
        per_farad = 1 / (2 * self.frequency * self.capacitance)
        turns = self.turns_ratio * lv_level
        rates = np.zeros((*widths.shape, 5, 5))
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
    return np.stack([np.zeros_like(lv_start), pulses.hv_width, lv_start, lv_start + pulses.lv_width], axis=-1)


def _intervals(pulses: Pulses) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """Return the start, the width and the level of each bridge for the four intervals of a half period."""
    edges = _edges(pulses)
    times = np.sort(edges % 1)
    widths = np.diff(times, append=1)

    def level(start: FloatArray, width: FloatArray) -> FloatArray:
        # In the middle of each interval: whole half periods since the pulse's start, and the time within one.
        halves, within = np.divmod(times + widths / 2 - start[:, None], 1)
        return np.asarray((-1) ** halves * (within < width[:, None]))

    return times, widths, level(edges[:, 0], pulses.hv_width), level(edges[:, 2], pulses.lv_width)


def _start(transitions: FloatArray) -> FloatArray:
    """Return the state that comes back after half a period with its current reversed, and with a ripple of no mean."""
    return periodic_start(transitions, factors=[1, -1, 0, 0, 0], entries=[CURRENT, RIPPLE, RIPPLE_SUM], targets=0.0)
