"""A table of thermal cycles: what rainflow counting returns, and what a lifetime model takes."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from relialib.base.displayed import Displayed
from relialib.base.units import YEAR, FloatArray, Floats


@dataclass(frozen=True, eq=False, repr=False)
class Cycles(Displayed):
    """A table of thermal cycles, with one row for each element of its arrays.

    A cycle heats from its minimum by its swing, and cools again. `len` gives the number of rows, and a slice or a
    mask selects some of them.

    Attributes
    ----------
    swing : array
        The highest temperature less the lowest, ΔT [K].
    minimum : array
        The lowest temperature [°C].
    heating_time : array
        How long the heating lasts, t_on [s].
    count : array
        How often the cycle occurs: 1 for a full cycle, 0.5 for a half, and more for one that repeats.

    Examples
    --------
    >>> cycles = rl.count_cycles([20, 70, 50, 90, 20])
    >>> cycles
    <Cycles: rows: 3; total count: 2.0; largest swing: 70 K>
    >>> cycles[cycles.swing < 30].minimum
    array([50.])
    """

    swing: FloatArray
    minimum: FloatArray
    heating_time: FloatArray
    count: FloatArray

    @classmethod
    def of(cls, swing: Floats, minimum: Floats, heating_time: Floats, count: Floats = 1.0) -> Self:
        """Make a table from numbers or arrays. A single number holds for every row.

        Parameters
        ----------
        swing : float or array
            The highest temperature less the lowest [K].
        minimum : float or array
            The lowest temperature [°C].
        heating_time : float or array
            How long the heating lasts [s].
        count : float or array
            How often each cycle occurs.

        Returns
        -------
        Cycles

        Examples
        --------
        >>> rl.Cycles.of(swing=[40, 60], minimum=30, heating_time=2).mean
        array([50., 60.])
        """
        columns = np.broadcast_arrays(*np.atleast_1d(swing, minimum, heating_time, count))
        return cls(*(column.astype(float) for column in columns))

    @classmethod
    def joined(cls, tables: Sequence[Self]) -> Self:
        """Join several tables into one.

        Parameters
        ----------
        tables : sequence of Cycles
            There may be none, which gives an empty table.

        Returns
        -------
        Cycles
            All their rows, in order.
        """
        columns = []
        for column in fields(cls):
            pieces = [getattr(table, column.name) for table in tables]
            columns.append(np.concatenate([np.empty(0), *pieces]))
        return cls(*columns)

    @property
    def mean(self) -> FloatArray:
        """The temperature midway between each cycle's lowest and highest [°C]."""
        return self.minimum + self.swing / 2

    def per_year(self, duration: float) -> Self:
        """Scale the counts to a year in which the record repeats without a break.

        Parameters
        ----------
        duration : float
            The length of the record that these cycles were counted in [s].

        Returns
        -------
        Cycles
            The same cycles, with their counts in a year.

        Examples
        --------
        >>> rl.Cycles.of(swing=60, minimum=30, heating_time=2).per_year(rl.DAY).count
        array([365.])
        """
        return replace(self, count=self.count * (YEAR / duration))

    def __len__(self) -> int:
        return len(self.swing)

    def __getitem__(self, chosen: slice | NDArray[np.bool_] | NDArray[np.int64]) -> Self:
        return type(self)(self.swing[chosen], self.minimum[chosen], self.heating_time[chosen], self.count[chosen])

    def _facts(self) -> dict[str, str]:
        rows, count, swing = np.size(self.swing), np.sum(self.count), np.max(self.swing, initial=0)
        return {"rows": f"{rows:,}", "total count": f"{count:,.1f}", "largest swing": f"{swing:.4g} K"}
