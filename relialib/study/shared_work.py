"""What one run of a converter computes that another can take over: its loss tables and its array's power."""

from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from relialib.base.units import FloatArray, read_only
from relialib.electrothermal.point_tables import PointTables
from relialib.mission.profile import Profile
from relialib.mission.pv import PvArray
from relialib.mission.refinement import CHUNK
from relialib.study.file.schema import Study
from relialib.study.sources.stretch import Tables


class SharedWork:
    """Lets runs that are given the same one compute only once what they have in common.

    It is for runs made one after another, while the values in their profiles stay as they are.
    """

    def __init__(self) -> None:
        self._tables: list[tuple[object, dict[Hashable, Tables]]] = []  # a converter with its devices; tables by axes
        self._power: tuple[PvArray, FloatArray, FloatArray | float, FloatArray] | None = None

    def loss_tables(self, hardware: object, axes: Hashable, make: Callable[[], Tables]) -> Tables:
        """Return the tables of a converter with its devices over some axes, making them if no earlier run has."""
        if all(known != hardware for known, _ in self._tables):
            self._tables[1:] = [(hardware, {})]  # Runs come back to the first converter, and try each other one once.
        by_axes = next(by_axes for known, by_axes in self._tables if known == hardware)
        tables = by_axes.get(axes)
        if tables is None or (isinstance(tables, PointTables) and not tables.admit_profile()):
            tables = by_axes[axes] = make()
        return tables

    def tables(self, study: Study, axes: Hashable, make: Callable[[], Tables]) -> AbstractContextManager[Tables]:
        """Return `loss_tables` of a study for a `with` block, as version 1.2 did."""
        return nullcontext(self.loss_tables((study.converter, study.devices), axes, make))

    def array_power(self, array: PvArray, weather: Profile, ambient: float) -> FloatArray:
        """Return an array's power [W] at each sample. The ambient [°C] is for weather that has none."""
        irradiance, air = weather.channels["irradiance"], weather.channels.get("ambient", ambient)
        if self._power:
            known_array, known_irradiance, known_air, power = self._power
            same_air = known_air is air or (np.ndim(known_air) == np.ndim(air) == 0 and known_air == air)
            if known_array == array and known_irradiance is irradiance and same_air:
                return power
        power, each = np.empty(weather.samples), np.broadcast_to(air, weather.samples)
        for span in (slice(begin, begin + CHUNK) for begin in range(0, weather.samples, CHUNK)):
            power[span] = array.power(irradiance[span], each[span])
        self._power = array, irradiance, air, read_only(power)
        return power
