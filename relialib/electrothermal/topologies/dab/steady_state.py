"""What both circuits of a dual active bridge share: their values, their waveforms and how those are solved.

Between two switching edges a circuit is linear, dx/dt = A x. The matrix exponential exp(A t) then takes its state x
exactly from one edge to the next. The second half of a period mirrors the first, so only the first is solved.
"""

from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.displayed import Displayed
from relialib.base.units import FloatArray, Floats

STEPS = 16  # in which the interval between two edges is sampled
SIMPSON = np.array([1, *[4, 2] * (STEPS // 2 - 1), 4, 1]) / (3 * STEPS)  # the weights of those samples in a mean
ONE = 3  # In both circuits, the state is three unknowns, then a constant 1 that carries the sources, and then sums.


@dataclass(frozen=True)
class BridgeCircuit:
    """Two full bridges around a transformer."""

    input_voltage: float  # V
    output_voltage: float  # V, the mean
    frequency: float  # Hz
    turns_ratio: float
    inductance: float  # H of leakage, referred to the HV side
    capacitance: float  # F at the output


class Pulses(NamedTuple):
    """The control of both bridges, in half periods."""

    hv_width: FloatArray  # the phase shift between the HV legs
    lv_width: FloatArray  # the duty of the LV bridge
    shift: FloatArray  # from the middle of the HV pulse to that of the LV pulse


@dataclass(frozen=True, eq=False, repr=False)
class Waveforms(Displayed):
    """The first half of a switching period, with a row for each power. The time of an edge appears twice.

    Attributes
    ----------
    pulses : Pulses
        The control that gives each power.
    time : array
        The time of each sample [s].
    weights : array
        The weight of each sample in a mean over the period.
    hv_level, lv_level : array
        The voltage that each bridge puts on its winding, as a share of its DC voltage.
    current : array
        The current in the HV winding [A].
    output_voltage : array
        The voltage of the LV side, with its ripple [V].
    hv_edges, lv_edges : array
        The current in the HV winding [A] as a bridge's pulse starts and as it ends. It is positive where it helps to
        move the leg's voltage towards its new rail.
    """

    pulses: Pulses
    time: FloatArray
    weights: FloatArray
    hv_level: FloatArray
    lv_level: FloatArray
    current: FloatArray
    output_voltage: FloatArray
    hv_edges: FloatArray
    lv_edges: FloatArray

    def mean(self, values: FloatArray) -> FloatArray:
        """Return the mean over time of some quantity, by Simpson's rule.

        Parameters
        ----------
        values : array
            The quantity, in the shape of `current`.

        Returns
        -------
        array
            The mean of each row.
        """
        return np.asarray((self.weights * values).sum(axis=-1))

    @property
    def rms_current(self) -> FloatArray:
        """The RMS current of the HV winding [A]."""
        return np.sqrt(self.mean(self.current**2))

    def _facts(self) -> dict[str, str]:
        return {"powers": f"{len(self.current):,}", "peak current": f"{abs(self.current).max(initial=0):.3g} A"}


def periodic_start(transitions: FloatArray, factors: ArrayLike, entries: list[int], targets: Floats) -> FloatArray:
    """Return the state x with which a half period starts in the periodic steady state, with a row for each power.

    Its three unknowns follow from three conditions, one for each of the `entries`::

        x(end) + factor · x(start) = target

    Parameters
    ----------
    transitions : array
        The matrix that takes the state through an interval, by power and interval.
    factors : array_like
        For each entry of the state: 1 if it comes back reversed, -1 if it comes back as it was, and otherwise 0.
    entries : list of int
        The three entries of the state that have a condition.
    targets : float or array
        The target of each condition, by power.

    Returns
    -------
    array
        The state x(start).
    """
    half_period = reduce(np.matmul, transitions.swapaxes(0, 1)[::-1])  # The first interval's matrix is on the right.
    conditions = (half_period + np.diag(factors))[:, entries]
    start = np.zeros((len(conditions), conditions.shape[-1]))
    start[:, ONE] = 1
    known = targets - conditions[..., ONE]
    start[:, :ONE] = np.linalg.solve(conditions[..., :ONE], known[..., None])[..., 0]
    return start


def sampled_states(steps: FloatArray, start: FloatArray) -> FloatArray:
    """Return the states by power, quantity and sample, from the matrix of one step by power and interval."""
    states = []
    state = start
    for interval in range(steps.shape[1]):
        states.append(state)
        for _ in range(STEPS):
            state = np.einsum("pij,pj->pi", steps[:, interval], state)
            states.append(state)
    return np.stack(states, axis=-1)


def exponentials(matrices: FloatArray) -> FloatArray:
    """Return each matrix's exponential, by a Taylor series for a fraction of it and repeated squaring.

    SciPy's `expm` wakes its threads for every one of these small matrices, and takes seconds on a busy machine.
    """
    largest_norm = abs(matrices).sum(axis=-1).max(initial=1)
    halvings = int(np.log2(largest_norm)) + 3
    small = matrices / 2.0**halvings
    identity = np.eye(matrices.shape[-1])
    excess = np.zeros_like(matrices)  # the exponential less the identity, which keeps the digits of small entries
    for order in range(10, 0, -1):
        excess = small @ (identity + excess) / order
    for _ in range(halvings):
        excess = 2 * excess + excess @ excess
    return identity + excess
