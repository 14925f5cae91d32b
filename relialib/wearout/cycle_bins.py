"""Millions of cycles in some thousand rows, with nearly the same damage by any smooth model."""

import numpy as np

from relialib.base.compiled import kernel
from relialib.base.units import FloatArray
from relialib.wearout.cycles import Cycles
from relialib.wearout.rainflow import with_room

MOST_UNBINNED = 20_000
# Swings have 32 bins to each doubling from 2⁻⁶ K, and heating times two from 2⁻¹⁴ s. Minima have 4 K from -80 °C.
SWING_BINS, MINIMUM_BINS, HEATING_BINS = 480, 120, 80


class CycleBins:
    """Collects cycles. A few stay as they are. Of many, each bin keeps the mean, so the error is second order."""

    def __init__(self) -> None:
        self._waiting: list[Cycles] = []
        self._rows: np.ndarray | None = None  # of each bin in the sums, counted from 1
        self._sums, self._used = np.empty((4, 0)), 0

    def add(self, cycles: Cycles) -> None:
        """Add some cycles."""
        self._waiting.append(cycles)
        if self._rows is None and sum(map(len, self._waiting)) <= MOST_UNBINNED:
            return
        if self._rows is None:
            self._rows = np.zeros(SWING_BINS * MINIMUM_BINS * HEATING_BINS, np.int32)
        for own in self._waiting:
            self._sums = with_room(self._sums, self._used, len(own))
            swing, minimum, heating, count = map(
                np.ascontiguousarray, (own.swing, own.minimum, own.heating_time, own.count)
            )
            self._used = _add(swing, minimum, heating, count, self._rows, self._sums, self._used)
        self._waiting = []

    def finish(self) -> Cycles:
        """Return what was added, without the cycles that have no swing or no count."""
        swing, minimum, heating, count = self._sums[:, : self._used]
        cycles = Cycles.joined([Cycles(swing / count, minimum / count, heating / count, count), *self._waiting])
        return cycles[(cycles.swing > 1e-9) & (cycles.count > 0)]


@kernel
def _add(
    swing: FloatArray,
    minimum: FloatArray,
    heating: FloatArray,
    count: FloatArray,
    rows: np.ndarray,
    sums: FloatArray,
    used: int,
) -> int:
    # A float's leading bits are its exponent and the start of its fraction: a logarithmic scale at no cost.
    swing_bits, heating_bits = swing.view(np.int64), heating.view(np.int64)
    for cycle in range(len(swing)):
        if swing[cycle] <= 1e-9 or count[cycle] <= 0:
            continue
        by_swing = min(max((swing_bits[cycle] >> 47) - (1023 - 6) * 32, 0), SWING_BINS - 1)
        by_heating = min(max((heating_bits[cycle] >> 51) - (1023 - 14) * 2, 0), HEATING_BINS - 1)
        by_minimum = min(max(int((minimum[cycle] + 80) / 4), 0), MINIMUM_BINS - 1)
        place = (by_heating * MINIMUM_BINS + by_minimum) * SWING_BINS + by_swing
        if not rows[place]:
            sums[:, used] = 0
            rows[place] = used = used + 1
        row = rows[place] - 1
        sums[0, row] += count[cycle] * swing[cycle]
        sums[1, row] += count[cycle] * minimum[cycle]
        sums[2, row] += count[cycle] * heating[cycle]
        sums[3, row] += count[cycle]
    return used
