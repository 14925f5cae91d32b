"""Millions of cycles in a few thousand rows, with nearly the same damage by any smooth lifetime model.

Cycles of similar swing, minimum and heating time share a bin, which keeps their total count and their mean. The
deviations from that mean cancel to first order, so the error in the damage is of second order in the bin's width.
"""

import numpy as np

from relialib.base.compiled import kernel
from relialib.base.units import FloatArray
from relialib.wearout.cycles import Cycles
from relialib.wearout.rainflow import with_room

MOST_UNBINNED = 20_000  # cycles
NEGLIGIBLE_SWING = 1e-9  # K
# Swings have 32 bins to each doubling from 2⁻⁶ K, and heating times two from 2⁻¹⁴ s. Minima have 4 K from -80 °C.
SWING_BINS, MINIMUM_BINS, HEATING_BINS = 480, 120, 80


class CycleBins:
    """Collects cycles. Up to `MOST_UNBINNED` stay as they are; beyond that, all of them are binned."""

    def __init__(self) -> None:
        self._unbinned: list[Cycles] = []
        self._sums = np.empty((4, 0))  # count times swing, minimum and heating time, and count; a column for each bin
        self._used = 0  # columns of the sums
        self._columns: np.ndarray | None = None  # each possible bin's column, counted from 1; 0 while it is empty

    def add(self, cycles: Cycles) -> None:
        """Add some cycles."""
        self._unbinned.append(cycles)
        if self._columns is None:
            if sum(map(len, self._unbinned)) <= MOST_UNBINNED:
                return
            self._columns = np.zeros(SWING_BINS * MINIMUM_BINS * HEATING_BINS, np.int32)
        for table in self._unbinned:
            self._sums = with_room(self._sums, self._used, len(table))
            arrays = tuple(map(np.ascontiguousarray, (table.swing, table.minimum, table.heating_time, table.count)))
            self._used = _add_to_bins(arrays, self._columns, self._sums, self._used)
        self._unbinned = []

    def finish(self) -> Cycles:
        """Return what was added, without the cycles that have no swing or no count."""
        swing, minimum, heating, count = self._sums[:, : self._used]
        cycles = Cycles.joined([Cycles(swing / count, minimum / count, heating / count, count), *self._unbinned])
        return cycles[(cycles.swing > NEGLIGIBLE_SWING) & (cycles.count > 0)]


@kernel
def _add_to_bins(cycles: tuple[FloatArray, ...], columns: np.ndarray, sums: FloatArray, used: int) -> int:
    """Add each cycle to the sums of its bin, and return how many columns are then in use."""
    swing, minimum, heating, count = cycles
    swing_bits, heating_bits = swing.view(np.int64), heating.view(np.int64)
    for cycle in range(len(swing)):
        if swing[cycle] <= NEGLIGIBLE_SWING or count[cycle] <= 0:
            continue
        by_swing = _logarithmic_bin(swing_bits[cycle], lowest_power=-6, halvings=5, bins=SWING_BINS)
        by_heating = _logarithmic_bin(heating_bits[cycle], lowest_power=-14, halvings=1, bins=HEATING_BINS)
        by_minimum = min(max(int((minimum[cycle] + 80) / 4), 0), MINIMUM_BINS - 1)
        place = (by_heating * MINIMUM_BINS + by_minimum) * SWING_BINS + by_swing
        if columns[place] == 0:  # the bin's first cycle
            sums[:, used] = 0
            used += 1
            columns[place] = used
        column = columns[place] - 1
        sums[0, column] += count[cycle] * swing[cycle]
        sums[1, column] += count[cycle] * minimum[cycle]
        sums[2, column] += count[cycle] * heating[cycle]
        sums[3, column] += count[cycle]
    return used


@kernel
def _logarithmic_bin(bits: int, lowest_power: int, halvings: int, bins: int) -> int:
    """Return a float's bin on a scale that starts at 2^lowest_power, and has 2^halvings bins to each doubling.

    A float is stored as its power of two plus 1023, followed by 52 bits of fraction. Its leading bits are therefore a
    logarithmic scale already, and much quicker than a logarithm.
    """
    leading = bits >> (52 - halvings)
    lowest = (1023 + lowest_power) << halvings
    return min(max(leading - lowest, 0), bins - 1)
