"""Temperatures of parts that share a heat sink, with losses that depend on those temperatures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.compiled import kernel
from relialib.base.errors import InputError, SampleError, finite_series
from relialib.base.units import FloatArray, duration_text
from relialib.electrothermal.converter import Part
from relialib.electrothermal.loss_tables import TEMPERATURES, LossTables, tabulate_losses
from relialib.electrothermal.operating_points import Corners, OperatingPoints
from relialib.electrothermal.point_tables import PointTables
from relialib.electrothermal.thermal.foster import Foster

COLDEST, HOTTEST, SPACING = TEMPERATURES[0], TEMPERATURES[-1], TEMPERATURES[1] - TEMPERATURES[0]
SETTLED = 1e-5  # K between two passes
MOST_PASSES = 2000
REMEDY = "Lower the power, improve the cooling or choose larger devices."
# The columns of a part's mounting. Its network stands on a weighted sum of the sink's rise, the ambient and a room.
SINK_WEIGHT, AMBIENT_WEIGHT, ROOM_OFFSET, INTO_SINK = range(4)


class Runaway(SampleError):
    """A part's temperature has no bound at one sample."""

    part = ""


@dataclass(frozen=True, eq=False)
class Temperatures:
    """The state at the end of each step. Both mappings are by the part's name."""

    heat_sink: FloatArray  # °C
    junction: dict[str, FloatArray]  # °C, over a line period; for a capacitor, its hot spot
    loss: dict[str, FloatArray]  # W in one device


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


class CoupledNetworks:
    """The networks of parts that share a heat sink: T_j = P · Z_jc + Σ P · Z_ca + T_a (Novak 2021, eq. 1).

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
        self.names, self.step = [part.name for part in parts], step
        self._networks = [*(part.device.network for part in parts), heat_sink]
        self._first_term = np.cumsum([0, *(len(network.resistances) for network in self._networks)])
        self._mounting, self._leak = _mounting(parts)
        self.time_constants = np.concatenate([network.time_constants for network in self._networks])  # s, by term
        # A warmer heat sink loses more to the rooms, so it follows only this share of a change of its losses.
        self.relaxation = float(1 / (1 + heat_sink.resistance * self._leak[0]))

    def cold_state(self) -> ThermalState:
        """Return the state with no heat in any network."""
        return ThermalState(np.zeros(self._first_term[-1]), np.full(len(self.names), 25.0))

    def steady_state(self, heating: Heating) -> ThermalState:
        """Return the state after the first sample of some heating has lasted for ever."""
        corners = Corners(heating.corners.nodes[:1], heating.corners.weights[:1])
        first = replace(heating, corners=corners, ambient=heating.ambient[:1], coolant=heating.coolant[:1])
        return self._advance(self.cold_state(), first, 1e300)[1]

    def run(self, state: ThermalState, heating: Heating) -> tuple[Temperatures, ThermalState]:
        """Return the temperatures that some heating gives from a state, and the state that it leaves."""
        return self._advance(state, heating, self.step)

    def _advance(self, state: ThermalState, heating: Heating, step: float) -> tuple[Temperatures, ThermalState]:
        decay, gain = np.hstack([network.discretised(step) for network in self._networks])
        samples, parts = len(heating.ambient), len(self.names)
        temperatures, losses = np.empty((parts + 1, samples)), np.empty((parts, samples))
        after = ThermalState(state.rises.copy(), state.junctions.copy())
        reached = _step_through(
            heating.corners.nodes,
            heating.corners.weights,
            heating.ambient,
            heating.coolant,
            heating.table,
            self._mounting,
            self._leak,
            self._first_term,
            decay,
            gain,
            after.rises,
            after.junctions,
            temperatures,
            losses,
        )
        if reached < samples:
            hottest = self.names[int(np.argmax(after.junctions))]
            load = "its losses" if heating.power is None else f"{heating.power[reached]:.0f} W"
            error = Runaway(
                reached,
                f"Thermal runaway: {hottest} settles nowhere below {HOTTEST:g} °C at {load} and "
                f"{heating.ambient[reached]:.0f} °C ambient. {REMEDY}",
            )
            error.part = hottest
            raise error
        junction, loss = dict(zip(self.names, temperatures, strict=False)), dict(zip(self.names, losses, strict=True))
        return Temperatures(temperatures[-1], junction, loss), after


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
        self.networks, self._tables, self._samples = CoupledNetworks(parts, heat_sink, step), tables, 0
        self.state = self.networks.cold_state() if at_rest else None

    def run(self, power: ArrayLike, ambient: ArrayLike) -> Temperatures:
        """Return the temperatures for the next chunk of converter power [W] and ambient [°C]."""
        power = finite_series("power", power)
        if np.ndim(ambient) and np.shape(ambient) != power.shape:
            raise InputError(f"power has {len(power)} samples, but ambient has {np.size(ambient)}.")
        points, air = OperatingPoints(power), finite_series("ambient", np.full(power.shape, ambient))
        try:
            return self.run_at(points, self._tables.locate(points), air)
        except SampleError as error:
            when = duration_text((self._samples + error.index) * self.networks.step)
            raise InputError(f"At {when} into the profile: {error.cause}") from None

    def run_at(
        self, points: OperatingPoints, corners: Corners, ambient: FloatArray, coolant: FloatArray | None = None
    ) -> Temperatures:
        """Return the same at located points. The heat sink ends in a coolant [°C] if given, else in the ambient."""
        heating = Heating(self._tables.loss, corners, ambient, ambient if coolant is None else coolant, points.power)
        temperatures, after = self.networks.run(self.state or self.networks.steady_state(heating), heating)
        if len(points):
            self.state = after
        self._samples += len(points)
        return temperatures


def junction_temperatures(
    parts: Sequence[Part], heat_sink: Foster, power: ArrayLike, ambient: ArrayLike, step: float
) -> Temperatures:
    """Return the temperatures over a series of power [W] and ambient [°C]. A very long step [s] gives steady states.

    It starts from the steady state of the first sample. For a load that repeats, use `simulate_stress`.
    """
    series = finite_series("power", power)
    if len(series) == 0:
        raise InputError("The power profile is empty.")
    return ThermalModel(parts, heat_sink, tabulate_losses(parts, series.min(), series.max()), step).run(series, ambient)


def _mounting(parts: Sequence[Part]) -> tuple[FloatArray, FloatArray]:
    """Return a row for each part, and the flow from the heat sink through the cases to their rooms.

    That flow [W] is leak[0] · the sink's rise over the ambient + leak[1] · the ambient - leak[2].
    """
    mounting, leak = np.zeros((len(parts), 4)), np.zeros(3)
    for row, part in zip(mounting, parts, strict=True):
        path = part.device.room_path
        row[SINK_WEIGHT], row[AMBIENT_WEIGHT] = part.on_heat_sink * (1 - path.share if path else 1), 1
        row[INTO_SINK] = part.count * row[SINK_WEIGHT]
        if path:
            leak[0] += part.count * path.conductance
        if path and path.temperature is not None:
            row[AMBIENT_WEIGHT], row[ROOM_OFFSET] = 1 - path.share, path.share * path.temperature
            leak[1:] += part.count * path.conductance * np.array([1, path.temperature])
    return mounting, leak


@kernel
def _step_through(
    nodes: np.ndarray,
    weights: FloatArray,
    ambient: FloatArray,
    coolant: FloatArray,
    table: FloatArray,
    mounting: FloatArray,
    leak: FloatArray,
    first_term: np.ndarray,
    decay: FloatArray,
    gain: FloatArray,
    rises: FloatArray,
    junctions: FloatArray,
    temperatures: FloatArray,
    losses: FloatArray,
) -> int:
    """Fill in the temperatures and losses, and return the sample at which they ran away, or the length.

    The networks are those of the parts and then the heat sink. Each step is implicit, as a step of minutes is far
    longer than a junction takes to respond: loss and temperature are passed back and forth until they agree.
    """
    parts = len(junctions)
    remaining, response, heat = np.zeros(parts + 1), np.zeros(parts + 1), np.zeros(parts + 1)
    for network in range(parts + 1):
        response[network] = gain[first_term[network] : first_term[network + 1]].sum()
        for term in range(first_term[network], first_term[network + 1]):
            remaining[network] += decay[term] * rises[term]
    relief = 1 / (1 + response[parts] * leak[0])
    # Within one row of the table a loss is a straight line in the temperature: offset + slope · junction.
    rows, offset, slope, unheated = np.empty(parts), np.empty(parts), np.empty(parts), np.empty(parts)
    for sample in range(len(ambient)):
        warmer = coolant[sample] - ambient[sample]
        unheated_leak = leak[0] * warmer + leak[1] * ambient[sample] - leak[2]
        for part in range(parts):
            rows[part] = np.nan
            unheated[part] = mounting[part, AMBIENT_WEIGHT] * ambient[sample] + mounting[part, ROOM_OFFSET]
            unheated[part] += mounting[part, SINK_WEIGHT] * warmer + remaining[part]
        for _ in range(MOST_PASSES):
            into_sink = -unheated_leak
            for part in range(parts):
                if not rows[part] <= junctions[part] <= rows[part] + SPACING:
                    rows[part], offset[part], slope[part] = _line(table, part, junctions[part], nodes, weights, sample)
                heat[part] = offset[part] + slope[part] * junctions[part]
                into_sink += mounting[part, INTO_SINK] * heat[part]
            sink_rise, change = relief * (remaining[parts] + response[parts] * into_sink), 0.0
            for part in range(parts):
                junction = unheated[part] + mounting[part, SINK_WEIGHT] * sink_rise + response[part] * heat[part]
                change, junctions[part] = max(change, abs(junction - junctions[part])), junction
                if junction > HOTTEST:
                    return sample
            if change < SETTLED:
                break
        else:
            return sample
        temperatures[parts, sample] = coolant[sample] + sink_rise
        heat[parts] = into_sink - leak[0] * sink_rise
        for part in range(parts):
            temperatures[part, sample], losses[part, sample] = junctions[part], heat[part]
        _carry(first_term, decay, gain, heat, rises, remaining)
    return len(ambient)


@kernel
def _line(
    table: FloatArray, part: int, junction: float, nodes: np.ndarray, weights: FloatArray, sample: int
) -> tuple[float, float, float]:
    """Return the temperature of the row below a junction's, and the offset and slope of a sample's loss above that."""
    row, colder, hotter = np.uint64(min(max(int((junction - COLDEST) / SPACING), 0), table.shape[1] - 2)), 0.0, 0.0
    for corner in range(nodes.shape[1]):
        node = np.uint32(nodes[sample, corner])
        colder += weights[sample, corner] * table[part, row, node]
        hotter += weights[sample, corner] * table[part, row + np.uint64(1), node]
    start, slope = COLDEST + SPACING * float(row), (hotter - colder) * (1 / SPACING)
    return start, colder - slope * start, slope


@kernel
def _carry(
    first_term: np.ndarray,
    decay: FloatArray,
    gain: FloatArray,
    heat: FloatArray,
    rises: FloatArray,
    remaining: FloatArray,
) -> None:
    """Advance each term by a step, and store what is left of each network's rise after one more."""
    for network in range(len(heat)):
        left = 0.0
        for term in range(np.uint64(first_term[network]), np.uint64(first_term[network + 1])):
            # The tiny addend keeps a night's decay out of the subnormal numbers, which are slow.
            rises[term] = decay[term] * rises[term] + gain[term] * heat[network] + 1e-100
            left += decay[term] * rises[term]
        remaining[network] = left
