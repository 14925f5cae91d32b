"""The time at each operating point, which stands for a year's billion line-frequency cycles in a few thousand rows."""

import numpy as np

from relialib.base.compiled import kernel
from relialib.base.units import YEAR, FloatArray
from relialib.electrothermal.loss_tables import TEMPERATURES, LossTables
from relialib.study.stress import Dwell
from relialib.wearout.capacitor import VOLTAGE_EXPONENT
from relialib.wearout.cycles import Cycles

POWER_BINS = 512
COLDEST = TEMPERATURES[0]


class DwellCounter:
    """Bins samples by power and by kelvin. A bin stands at the mean of its samples, so the error is second order."""

    def __init__(self, lowest_power: float, highest_power: float) -> None:
        self._lowest, self._per_watt = lowest_power, POWER_BINS / (highest_power - lowest_power)
        # One more bin of power holds exactly zero, where a converter is off and has no cycles.
        self._sums = np.zeros((POWER_BINS + 1, int(np.ptp(TEMPERATURES)), 4))

    def add(self, power: FloatArray, temperature: FloatArray, voltage: FloatArray | None = None) -> None:
        """Add samples of power [W] and temperature [°C], and of a capacitor's voltage [V]."""
        ageing = np.empty(0) if voltage is None else voltage**VOLTAGE_EXPONENT  # The law, so a bin's mean is exact.
        _add_to_bins(power, temperature, ageing, self._lowest, self._per_watt, self._sums)

    def finish(self) -> Dwell:
        """Return the time that a year of such samples spends in each bin."""
        samples, power, temperature, ageing = self._sums[self._sums[..., 0] > 0].T
        voltage = (ageing / samples) ** (1 / VOLTAGE_EXPONENT) if ageing.any() else None
        return Dwell(power / samples, temperature / samples, samples * YEAR / samples.sum(), voltage)


def line_cycles(dwell: Dwell, tables: LossTables, part: int, period: float) -> Cycles:
    """Return a year's cycles within each line period [s], which heat for half of it: Reigosa 2015, eq. (3)."""
    swing, dip = (tables.read(table[part], dwell.temperature, dwell.power) for table in (tables.swing, tables.dip))
    return Cycles.of(swing, dwell.temperature - dip, period / 2, dwell.seconds / period)[swing > 1e-9]


@kernel
def _add_to_bins(
    power: FloatArray, temperature: FloatArray, ageing: FloatArray, lowest: float, per_watt: float, sums: FloatArray
) -> None:
    for sample in range(len(power)):
        row = min(max(int((power[sample] - lowest) * per_watt), 0), POWER_BINS - 1) if power[sample] else POWER_BINS
        column = min(max(int(temperature[sample] - COLDEST), 0), sums.shape[1] - 1)
        sums[row, column, 0] += 1
        sums[row, column, 1] += power[sample]
        sums[row, column, 2] += temperature[sample]
        if len(ageing):
            sums[row, column, 3] += ageing[sample]
