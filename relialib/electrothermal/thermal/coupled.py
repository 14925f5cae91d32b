"""Temperatures of parts that share a heat sink, with losses that depend on those temperatures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.displayed import Displayed
from relialib.base.errors import InputError, SampleError, finite_series
from relialib.base.units import FloatArray, duration_text
from relialib.electrothermal.converter import Part
from relialib.electrothermal.loss_tables import HOTTEST, LossTables, tabulate_losses
from relialib.electrothermal.operating_points import Corners, OperatingPoints
from relialib.electrothermal.point_tables import PointTables
from relialib.electrothermal.thermal.coupled_kernels import PER_SINK_RISE, Terms, mounting_of, step_through
from relialib.electrothermal.thermal.foster import Foster

FIRST_GUESS = 25.0  # °C at which the losses of a cold start are first looked up
FOR_EVER = 1e300  # s; a step that ends in the steady state
REMEDY = "Lower the power, improve the cooling or choose larger devices."


def junction_temperatures(
    parts: Sequence[Part], heat_sink: Foster, power: ArrayLike, ambient: ArrayLike, step: float
) -> "Temperatures":
    """Return the temperatures of a converter's parts under a series of powers.

    Each junction is heated by its own loss through its own network Z_jc, and by the losses of all the devices through
    the heat sink's network Z_ca. The losses P depend on the temperatures in turn, so both are solved together::

        T_j = P · Z_jc + Σ P · Z_ca + T_a

    The run starts from the steady state of its first sample. For a load that repeats, use `simulate_stress`.

    Parameters
    ----------
    parts : sequence of Part
        The converter's parts, as the `parts` method of a topology or of a study returns them.
    heat_sink : Foster
        The network from the heat sink to the air.
    power : array_like
        The converter's power through each step [W].
    ambient : array_like
        The air's temperature T_a [°C]: one number, or one for each step.
    step : float
        The length of a step [s]. A very long one gives a steady state for each power.

    Returns
    -------
    Temperatures
        The temperatures and the losses at the end of each step.

    References
    ----------
    Novak 2021, eq. (1).

    Examples
    --------
    >>> inverter = rl.TwoLevel(dc_voltage=700, switching_frequency=8000, phase_voltage=230)
    >>> devices = {"switch": rl.load_device("FS50R12KT4-igbt"), "diode": rl.load_device("FS50R12KT4-diode")}
    >>> result = rl.junction_temperatures(inverter.parts(devices), rl.Foster([0.3], [300]), [0, 10_000], 25, step=1e6)
    >>> result.junction["IGBT"].round()
    array([25., 71.])
    """
    series = finite_series("power", power)
    if len(series) == 0:
        raise InputError("The power profile is empty.")
    tables = tabulate_losses(parts, series.min(), series.max())
    return ThermalModel(parts, heat_sink, tables, step).run(series, ambient)


@dataclass(frozen=True, eq=False, repr=False)
class Temperatures(Displayed):
    """The temperatures and the losses at the end of each step.

    Attributes
    ----------
    heat_sink : array
        Temperature of the heat sink [°C].
    junction : dict of array
        By the part's name: its junction temperature as the mean over a line period, or a capacitor's hot spot [°C].
    loss : dict of array
        By the part's name: the loss in one of its devices [W].
    """

    heat_sink: FloatArray
    junction: dict[str, FloatArray]
    loss: dict[str, FloatArray]

    def _facts(self) -> dict[str, str]:
        series = {"heat sink": self.heat_sink} | self.junction
        spans = {name: f"{values.min():.1f} to {values.max():.1f} °C" for name, values in series.items() if len(values)}
        return {"samples": f"{len(self.heat_sink):,}"} | spans


@dataclass(frozen=True, eq=False)
class ThermalState:
    """The heat that is stored in the networks between two samples."""

    rises: FloatArray  # K across each Foster term: those of the parts, and then the heat sink's
    junctions: FloatArray  # °C of each part, which is the first guess for the next sample


@dataclass(frozen=True, eq=False)
class Heating:
    """What drives the networks through some samples."""

    table: FloatArray  # W in one device, by part, temperature and node
    corners: Corners  # the nodes around each sample
    ambient: FloatArray  # °C
    coolant: FloatArray  # °C at the far end of the heat sink
    power: FloatArray | None = None  # W through the converter, for messages


class Runaway(SampleError):
    """The temperature of the `part` that it names has no bound at one sample."""

    part = ""


class CoupledNetworks:
    """The networks of parts that share a heat sink, which follow the equation of `junction_temperatures`.

    It keeps no state of its own. `run` takes one and returns the next, so a run can start from any.

    Parameters
    ----------
    parts : sequence of Part
        The parts, in the order of the rows of a `Heating`'s table.
    heat_sink : Foster
        The network from the heat sink to the coolant or the air.
    step : float
        Time between samples [s].
    """

    def __init__(self, parts: Sequence[Part], heat_sink: Foster, step: float) -> None:
        self.names = [part.name for part in parts]
        self.step = step
        self._networks = [part.device.network for part in parts] + [heat_sink]
        self._first_term = np.cumsum([0] + [len(network.resistances) for network in self._networks])
        self._mounting = mounting_of(parts)
        self.time_constants = np.concatenate([network.time_constants for network in self._networks])  # s, by term
        # A warmer heat sink loses more to the rooms, so it follows only this share of a change of its losses.
        self.relaxation = float(1 / (1 + heat_sink.resistance * self._mounting.leak[PER_SINK_RISE]))

    def cold_state(self) -> ThermalState:
        """Return the state with no heat in any network."""
        return ThermalState(np.zeros(len(self.time_constants)), np.full(len(self.names), FIRST_GUESS))

    def steady_state(self, heating: Heating) -> ThermalState:
        """Return the state after the first sample of some heating has lasted for ever."""
        corners = Corners(heating.corners.nodes[:1], heating.corners.weights[:1])
        first = replace(heating, corners=corners, ambient=heating.ambient[:1], coolant=heating.coolant[:1])
        _, state = self.run(self.cold_state(), first, step=FOR_EVER)
        return state

    def run(self, state: ThermalState, heating: Heating, step: float = 0.0) -> tuple[Temperatures, ThermalState]:
        """Return the temperatures under some heating, and the state that it leaves. A step [s] replaces its own."""
        decay, gain = np.hstack([network.discretised(step or self.step) for network in self._networks])
        terms = Terms(self._first_term, decay, gain, state.rises.copy())
        junctions = state.junctions.copy()
        temperatures = np.empty((len(self._networks), len(heating.ambient)))
        losses = np.empty((len(self.names), len(heating.ambient)))
        surroundings = (heating.ambient, heating.coolant)
        reached = step_through(
            heating.table, heating.corners, surroundings, self._mounting, terms, junctions, temperatures, losses
        )
        if reached < len(heating.ambient):
            raise _runaway(self.names[np.argmax(junctions)], heating, reached)
        junction = dict(zip(self.names, temperatures[:-1], strict=True))
        loss = dict(zip(self.names, losses, strict=True))
        return Temperatures(temperatures[-1], junction, loss), ThermalState(terms.rises, junctions)


class ThermalModel:
    """`CoupledNetworks` under a converter's power, chunk by chunk. `state` is where the next chunk starts.

    While that is None, the chunk starts from the steady state of its first sample. `at_rest` starts with no heat.
    """

    def __init__(
        self,
        parts: Sequence[Part],
        heat_sink: Foster,
        tables: LossTables | PointTables,
        step: float,
        *,
        at_rest: bool = False,
    ) -> None:
        self.networks = CoupledNetworks(parts, heat_sink, step)
        self.state = self.networks.cold_state() if at_rest else None
        self._tables = tables
        self._samples_done = 0

    def run(self, power: ArrayLike, ambient: ArrayLike) -> Temperatures:
        """Return the temperatures for the next chunk of converter power [W] and ambient [°C]."""
        points = OperatingPoints(finite_series("power", power))
        if np.ndim(ambient) and np.shape(ambient) != points.power.shape:
            raise InputError(f"power has {len(points)} samples, but ambient has {np.size(ambient)}.")
        air = finite_series("ambient", np.full(len(points), ambient))
        try:
            return self.run_at(points, self._tables.locate(points), air)
        except SampleError as error:
            when = duration_text((self._samples_done + error.index) * self.networks.step)
            raise InputError(f"At {when} into the profile: {error.cause}") from None

    def run_at(
        self, points: OperatingPoints, corners: Corners, ambient: FloatArray, coolant: FloatArray | None = None
    ) -> Temperatures:
        """Return the same at located points. The heat sink ends in a coolant [°C] if given, else in the ambient."""
        heating = Heating(self._tables.loss, corners, ambient, ambient if coolant is None else coolant, points.power)
        temperatures, after = self.networks.run(self.state or self.networks.steady_state(heating), heating)
        if len(points):
            self.state = after
        self._samples_done += len(points)
        return temperatures


def _runaway(part: str, heating: Heating, sample: int) -> Runaway:
    load = "its losses" if heating.power is None else f"{heating.power[sample]:.0f} W"
    where = f"at {load} and {heating.ambient[sample]:.0f} °C ambient"
    error = Runaway(sample, f"Thermal runaway: {part} settles nowhere below {HOTTEST:g} °C {where}. {REMEDY}")
    error.part = part
    return error
