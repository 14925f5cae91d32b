"""A part of step 4: the time at each power and temperature.

A year has over a billion line cycles. Those at the same power and temperature are alike, so a few thousand rows do.
"""

import numpy as np

from relialib.base.compiled import kernel
from relialib.base.units import YEAR, FloatArray
from relialib.electrothermal.loss_tables import TEMPERATURES, LossTables
from relialib.study.stress import Dwell
from relialib.wearout.capacitor import VOLTAGE_EXPONENT
from relialib.wearout.cycles import Cycles

POWER_BINS = 512
COLDEST = TEMPERATURES[0]  # °C
SMALLEST_SWING = 1e-9  # K; a smaller one is a rounding error


class DwellCounter:
    """Bins samples by power and by kelvin. A bin stands at the mean of its samples, so the error is second order."""

    def __init__(self, lowest_power: float, highest_power: float) -> None:
        self._lowest_power = lowest_power
        self._bins_per_watt = POWER_BINS / (highest_power - lowest_power)
        # Each bin has four sums: of samples, power, temperature and ageing by voltage.
        # One more bin of power holds exactly zero, where a converter is off and has no cycles.
        self._sums = np.zeros((POWER_BINS + 1, int(np.ptp(TEMPERATURES)), 4))

    def add(self, power: FloatArray, temperature: FloatArray, voltage: FloatArray | None = None) -> None:
        """Add samples of power [W] and temperature [°C], and of a capacitor's voltage [V]."""
        # A capacitor ages with this power of its voltage, so the mean of that is what a bin must keep.
        ageing = np.empty(0) if voltage is None else voltage**VOLTAGE_EXPONENT
        _add_to_bins(power, temperature, ageing, self._lowest_power, self._bins_per_watt, self._sums)

    def finish(self) -> Dwell:
        """Return the time that a year of such samples spends in each bin."""
        samples, power, temperature, ageing = self._sums[self._sums[..., 0] > 0].T
        voltage = (ageing / samples) ** (1 / VOLTAGE_EXPONENT) if ageing.any() else None
        return Dwell(power / samples, temperature / samples, samples * YEAR / samples.sum(), voltage)


def line_cycles(dwell: Dwell, tables: LossTables, part: int, period: float) -> Cycles:
    """Return a year's line cycles: one in each period of the current, which heats for half of that period.

    Parameters
    ----------
    dwell : Dwell
        The time in a year [s] at each power [W] and mean junction temperature [°C].
    tables : LossTables
        Gives the ripple's swing, and how far its valley dips below the mean [K].
    part : int
        The part's row in the tables.
    period : float
        The period of the current [s].

    Returns
    -------
    Cycles
        A row for each row of `dwell` that has a ripple, with its time divided by the period as the count.

    References
    ----------
    Reigosa 2015 (doi:10.1109/APEC.2015.7104787), eq. (3).
    """
    swing = tables.read(tables.swing[part], dwell.temperature, dwell.power)
    dip = tables.read(tables.dip[part], dwell.temperature, dwell.power)
    return Cycles.of(swing, dwell.temperature - dip, period / 2, dwell.seconds / period)[swing > SMALLEST_SWING]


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
