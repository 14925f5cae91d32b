"""What one run of a converter computes that another can take over: its loss tables and its array's power."""

from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from relialib.base.units import FloatArray, Floats, read_only
from relialib.electrothermal.point_tables import PointTables
from relialib.mission.profile import Profile
from relialib.mission.pv import PvArray
from relialib.mission.refinement import CHUNK
from relialib.study.file.schema import Study
from relialib.study.sources.stretch import Tables


class SharedWork:
    """Lets several runs compute only once what they have in common. It changes their speed, and no result.

    Pass the same one as `shared` to runs that are made one after another. Do not edit their profiles' arrays meanwhile.

    Examples
    --------
    The losses do not depend on the heat sink, so the second run uses the tables of the first:

    >>> shared = rl.SharedWork()
    >>> study = rl.load_case("pv-2l")
    >>> first = rl.assess(study, shared=shared)
    >>> second = rl.assess(study.replace({"cooling.scale": 1.0}), shared=shared)
    """

    def __init__(self) -> None:
        self._tables: list[tuple[object, dict[Hashable, Tables]]] = []  # a converter, and its tables by their axes
        self._last_power: tuple[PvArray, FloatArray, Floats, FloatArray] | None = None  # with what it followed from

    def loss_tables(self, hardware: object, axes: Hashable, make: Callable[[], Tables]) -> Tables:
        """Return a converter's loss tables, making them if no earlier run has.

        Parameters
        ----------
        hardware : object
            The converter with its devices. It is compared with those of earlier runs.
        axes : hashable
            All else that the tables depend on, such as the range of power.
        make : callable
            Makes the tables.

        Returns
        -------
        LossTables or PointTables
            The tables.
        """
        if all(known != hardware for known, _ in self._tables):
            # Runs come back to the first converter and try each other one once, so only the first and last are kept.
            self._tables[1:] = [(hardware, {})]
        by_axes = next(by_axes for known, by_axes in self._tables if known == hardware)
        tables = by_axes.get(axes)
        if tables is None or (isinstance(tables, PointTables) and not tables.admit_profile()):
            by_axes[axes] = make()
        return by_axes[axes]

    def tables(self, study: Study, axes: Hashable, make: Callable[[], Tables]) -> AbstractContextManager[Tables]:
        """Return the `loss_tables` of a study for a `with` block, which is the interface of version 1.2.

        Parameters
        ----------
        study : Study
            Gives the converter and its devices.
        axes : hashable
            As in `loss_tables`.
        make : callable
            As in `loss_tables`.

        Returns
        -------
        context manager
            It gives the tables.
        """
        return nullcontext(self.loss_tables((study.converter, study.devices), axes, make))

    def array_power(self, array: PvArray, weather: Profile, ambient: float) -> FloatArray:
        """Return a photovoltaic array's power, computing it unless the last call was for the same array and weather.

        Parameters
        ----------
        array : PvArray
            The array.
        weather : Profile
            With the channel "irradiance" [W/m²].
        ambient : float
            The air's temperature, for weather that has no channel "ambient" [°C].

        Returns
        -------
        array
            The power at each sample [W]. It is read-only.
        """
        irradiance = weather.channels["irradiance"]
        air = weather.channels.get("ambient", ambient)
        if self._last_power:
            last_array, last_irradiance, last_air, power = self._last_power
            same_air = last_air is air or (np.ndim(last_air) == np.ndim(air) == 0 and last_air == air)
            if last_array == array and last_irradiance is irradiance and same_air:
                return power
        power = np.empty(weather.samples)
        for begin in range(0, weather.samples, CHUNK):
            span = slice(begin, begin + CHUNK)
            power[span] = array.power(irradiance[span], np.broadcast_to(air, weather.samples)[span])
        self._last_power = (array, irradiance, air, read_only(power))
        return power
