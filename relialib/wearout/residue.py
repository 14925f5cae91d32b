"""The residue of a rainflow count: the reversals that no cycle closed.

They are few, but they include the highest peak and the lowest valley, so they can hold much of the damage. They are
counted either as half cycles, or as the full cycles that they become when the record repeats.
"""

import numpy as np

from relialib.base.compiled import kernel
from relialib.base.units import FloatArray, IntArray
from relialib.wearout.rainflow_kernels import find_reversals


def half_cycles(levels: FloatArray, times: FloatArray, rise: bool) -> FloatArray:
    """Return one half cycle for each pair of neighbouring reversals.

    Parameters
    ----------
    levels, times : array
        The temperature [°C] and the time [s or samples] of each reversal of the residue.
    rise : bool
        Whether the heating time is that of the rising branch, or else the time between the two reversals.

    Returns
    -------
    array
        Rows of swing [K], minimum [°C] and heating time, in the unit of `times`.

    References
    ----------
    ASTM E1049, 5.4.4.
    """
    change, duration = np.diff(levels), np.diff(times)
    if not rise:
        duration[:1] = times[1:2]  # The record's first sample is its first reversal, even on a plateau.
    elif len(change) > 1:
        if len(change) > 2 and change[-1] == change[-3] > 0:  # The last rise equals the one before it.
            duration[-1] = max(duration[-1], duration[-3])  # The record's end may have cut this pulse short.
        # A fall is heated by the rise that led to it. The first has none, and takes the one after it.
        falls = np.flatnonzero(change < 0)
        duration[falls] = duration[abs(falls - 1)]
    return np.array([abs(change), np.minimum(levels[:-1], levels[1:]), duration])


def repeated_cycles(levels: FloatArray, times: FloatArray, length: float, records: FloatArray | None) -> FloatArray:
    """Return the full cycles that close when a record follows itself.

    Parameters
    ----------
    levels, times : array
        The temperature [°C] and the time [s or samples] of each reversal of the residue.
    length : float
        The time after which the record repeats, in the same unit.
    records : array or None
        The levels and times of the `record_highs`, as two rows, for heating times by the rising branch.
        None gives the time between the two reversals.

    Returns
    -------
    array
        Rows of swing [K], minimum [°C] and heating time, in the unit of `times`.

    References
    ----------
    ASTM E1049, 5.4.5.
    """
    # From the highest peak round to itself, every cycle closes.
    top = int(np.argmax(levels))
    levels = np.concatenate([levels[top:], levels[: top + 1]])
    times = np.concatenate([times[top:], times[: top + 1] + length])
    # Where the record's end meets its start, those two points may be no reversals.
    reversals = np.empty(len(levels), np.uint32)
    reversals = reversals[: find_reversals(levels, reversals)]

    pairs = reversals[pair_reversals(levels[reversals])]
    first, second = levels[pairs]
    begin, end = times[pairs]
    duration = end - begin
    if records is not None:
        # A cycle that falls from its peak heats from its valley to the next record high that regains the peak.
        record_levels, record_times = records
        falls = first > second
        valley = end[falls] % length
        high_enough = np.searchsorted(record_levels, first[falls])
        regained = np.maximum(high_enough, np.searchsorted(record_times, valley))
        regained = np.where(regained < len(record_times), regained, high_enough)  # or else in the next repeat
        duration[falls] = (record_times[regained] - valley) % length
    return np.array([abs(first - second), np.minimum(first, second), duration])


def record_highs(levels: FloatArray, highest: float) -> IntArray:
    """Return the indices of the levels that nothing before them exceeds, given the highest of earlier chunks.

    A signal can regain a peak of its residue only at one of these, so a counter need not keep its other samples.
    """
    is_record = levels >= np.maximum(np.maximum.accumulate(levels), highest)
    is_record[:-1] &= levels[:-1] != levels[1:]  # A plateau counts at its last sample.
    return np.flatnonzero(is_record)


@kernel
def pair_reversals(levels: FloatArray) -> IntArray:
    """Return the two indices of each cycle, as two rows, for reversals that begin and end at their highest peak."""
    pairs = np.empty((2, len(levels) // 2), np.int64)
    stack = np.empty(len(levels), np.int64)
    height = closed = 0
    for index in range(len(levels)):
        sign = -1.0 if index % 2 else 1.0  # Peaks and valleys take turns.
        # A reversal that reaches the last one of its kind closes the pair on top of the stack.
        while height >= 2 and sign * levels[index] >= sign * levels[stack[height - 2]]:
            pairs[0, closed], pairs[1, closed] = stack[height - 2], stack[height - 1]
            closed += 1
            height -= 2
        stack[height] = index
        height += 1
    return pairs
