"""The reversals that no cycle closed, counted as half cycles or as if the record repeated.

Each function returns rows of swing, minimum and heating time, the last in the unit of the times.
"""

import numpy as np

from relialib.base.units import FloatArray
from relialib.wearout import rainflow_kernels


def half_cycles(levels: FloatArray, times: FloatArray, rise: bool) -> FloatArray:
    """Return one half cycle for each pair of neighbouring reversals."""
    change, duration = np.diff(levels), np.diff(times)
    if not rise:
        duration[:1] = times[1:2]  # The record's first sample is its first reversal, even on a plateau.
    elif len(change) > 1:
        if len(change) > 2 and change[-1] == change[-3] > 0:
            duration[-1] = max(duration[-1], duration[-3])  # The record's end cut this pulse short.
        # A fall is heated by the rise that led to it. The first has none, and takes the one after it.
        falls = np.flatnonzero(change < 0)
        duration[falls] = duration[abs(falls - 1)]
    return np.array([abs(change), np.minimum(levels[:-1], levels[1:]), duration])


def repeated_cycles(levels: FloatArray, times: FloatArray, length: float, records: FloatArray | None) -> FloatArray:
    """Return the full cycles that close when a record of this length follows itself: ASTM E1049, 5.4.5.

    For heating times by the rising branch, `records` has the levels and times of the samples that were the highest
    so far. The signal can only regain a peak of the residue at one of those.
    """
    top = int(np.argmax(levels))
    levels = np.concatenate([levels[top:], levels[: top + 1]])
    times = np.concatenate([times[top:], times[: top + 1] + length])
    reversals = np.empty(len(levels), np.uint32)
    reversals = reversals[: rainflow_kernels.find_reversals(levels, reversals)]
    pairs = reversals[rainflow_kernels.pair_off(levels[reversals])]
    (first, second), (begin, end) = levels[pairs], times[pairs]
    duration = end - begin
    if records is not None:
        falls = first > second
        valley = end[falls] % length
        high_enough = np.searchsorted(records[0], first[falls])
        regained = np.maximum(high_enough, np.searchsorted(records[1], valley))
        regained = np.where(regained < records.shape[1], regained, high_enough)
        duration[falls] = (records[1, regained] - valley) % length
    return np.array([abs(first - second), np.minimum(first, second), duration])
