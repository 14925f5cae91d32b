"""The compiled loop that steps the networks of `CoupledNetworks` through a profile, and the arrays that it takes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relialib.base.compiled import kernel
from relialib.base.units import FloatArray
from relialib.electrothermal.converter import Part
from relialib.electrothermal.devices.device_types import RoomPath
from relialib.electrothermal.loss_tables import COLDEST, HOTTEST, SPACING
from relialib.electrothermal.operating_points import Corners

SETTLED = 1e-5  # K between two passes
MOST_PASSES = 2000
TINY = 1e-100  # K; adding it keeps a night's decay out of the subnormal numbers, which are slow
NO_ROOM_PATH = RoomPath(interface_resistance=0.0, resistance=np.inf)
SINK_WEIGHT, AMBIENT_WEIGHT, ROOM_OFFSET, INTO_SINK = range(4)  # the columns of `Mounting.parts`
PER_SINK_RISE, PER_AMBIENT, LEAK_OFFSET = range(3)  # the entries of `Mounting.leak`


class Terms(NamedTuple):
    """The Foster terms of all the networks in a row: those of each part, and then the heat sink's."""

    first: np.ndarray  # where each network's terms begin, and where the last one's end
    decay: FloatArray  # as `Foster.discretised` gives it
    gain: FloatArray  # K/W, likewise
    rises: FloatArray  # K across each term


class Mounting(NamedTuple):
    """How the parts are tied to the heat sink, the air and their rooms.

    Attributes
    ----------
    parts : array
        A row for each part. The heat sink takes INTO_SINK times the loss of one device, and the far end of the part's
        network is at this temperature [°C]::

            SINK_WEIGHT · (T_sink - T_ambient) + AMBIENT_WEIGHT · T_ambient + ROOM_OFFSET

    leak : array
        Gives the flow from the heat sink through the cases to their rooms [W]::

            PER_SINK_RISE · (T_sink - T_ambient) + PER_AMBIENT · T_ambient - LEAK_OFFSET
    """

    parts: FloatArray
    leak: FloatArray


def mounting_of(parts: Sequence[Part]) -> Mounting:
    """Return the mounting of some parts. With no `RoomPath`, each stands wholly on the heat sink or in the air."""
    rows = np.zeros((len(parts), 4))
    leak = np.zeros(3)
    for row, part in zip(rows, parts, strict=True):
        path = part.device.room_path or NO_ROOM_PATH
        row[SINK_WEIGHT] = 1 - path.share if part.on_heat_sink else 0
        row[INTO_SINK] = part.count * row[SINK_WEIGHT]
        row[AMBIENT_WEIGHT] = 1
        leak[PER_SINK_RISE] += part.count * path.conductance
        if path.temperature is not None:
            row[AMBIENT_WEIGHT] = 1 - path.share
            row[ROOM_OFFSET] = path.share * path.temperature
            leak[PER_AMBIENT] += part.count * path.conductance
            leak[LEAK_OFFSET] += part.count * path.conductance * path.temperature
    return Mounting(rows, leak)


@kernel
def step_through(
    table: FloatArray,
    corners: Corners,
    surroundings: tuple[FloatArray, FloatArray],
    mounting: Mounting,
    terms: Terms,
    junctions: FloatArray,
    temperatures: FloatArray,
    losses: FloatArray,
) -> int:
    """Step all the networks through a series of samples.

    At the end of a step, a network's rise is what remains of its earlier heat, plus its response to this step's::

        rise = Σ decay · x + Σ gain · P(T_j)

    A step of minutes is far longer than a junction takes to respond. So the loss P is that at the step's end, and loss
    and temperature are passed back and forth until they agree.

    Parameters
    ----------
    table, corners
        The loss [W] by part, temperature and node, and the nodes around each sample.
    surroundings : tuple of array
        The ambient and the coolant at each sample [°C].
    mounting, terms
        The networks. The terms' rises are advanced in place.
    junctions : array
        A first guess of each part's temperature [°C], which is replaced by its last temperature.
    temperatures, losses : array
        These are filled in, with a row for each part: [°C] and [W]. The heat sink is the temperatures' last row.

    Returns
    -------
    int
        The sample at which a temperature ran away, or else the number of samples.
    """
    nodes, weights = corners
    ambient, coolant = surroundings
    mount, leak = mounting
    first_term, decay, gain, rises = terms
    parts = sink = len(junctions)  # The heat sink's network follows those of the parts.
    remaining, response, heat = np.zeros(parts + 1), np.zeros(parts + 1), np.zeros(parts + 1)  # K, K/W, W
    for network in range(parts + 1):
        for term in range(first_term[network], first_term[network + 1]):
            response[network] += gain[term]
            remaining[network] += decay[term] * rises[term]
    relaxation = 1 / (1 + response[sink] * leak[PER_SINK_RISE])
    # From a row of the table to the next, a loss is a straight line in the temperature: offset + slope · junction.
    rows, offset, slope = np.empty(parts), np.empty(parts), np.empty(parts)  # °C, W, W/K
    unheated = np.empty(parts)  # °C of each junction without this step's loss and without the heat sink's rise
    for sample in range(len(ambient)):
        coolant_rise = coolant[sample] - ambient[sample]
        unheated_leak = leak[PER_SINK_RISE] * coolant_rise + leak[PER_AMBIENT] * ambient[sample] - leak[LEAK_OFFSET]
        for part in range(parts):
            rows[part] = np.nan  # The line of the last sample does not hold for this one.
            unheated[part] = mount[part, AMBIENT_WEIGHT] * ambient[sample] + mount[part, ROOM_OFFSET]
            unheated[part] += mount[part, SINK_WEIGHT] * coolant_rise + remaining[part]
        for _ in range(MOST_PASSES):
            # The losses at the present temperatures.
            into_sink = -unheated_leak
            for part in range(parts):
                if not rows[part] <= junctions[part] <= rows[part] + SPACING:
                    rows[part], offset[part], slope[part] = _line(table, part, junctions[part], nodes, weights, sample)
                heat[part] = offset[part] + slope[part] * junctions[part]
                into_sink += mount[part, INTO_SINK] * heat[part]
            # The temperatures at those losses.
            sink_rise = relaxation * (remaining[sink] + response[sink] * into_sink)
            change = 0.0
            for part in range(parts):
                junction = unheated[part] + mount[part, SINK_WEIGHT] * sink_rise + response[part] * heat[part]
                change = max(change, abs(junction - junctions[part]))
                junctions[part] = junction
                if junction > HOTTEST:
                    return sample
            if change < SETTLED:
                break
        else:
            return sample
        temperatures[sink, sample] = coolant[sample] + sink_rise
        heat[sink] = into_sink - leak[PER_SINK_RISE] * sink_rise
        for part in range(parts):
            temperatures[part, sample] = junctions[part]
            losses[part, sample] = heat[part]
        _advance(terms, heat, remaining)
    return len(ambient)


@kernel
def _line(
    table: FloatArray, part: int, junction: float, nodes: np.ndarray, weights: FloatArray, sample: int
) -> tuple[float, float, float]:
    """Return the temperature of the row below a junction's, and the offset and slope of a sample's loss above that."""
    # An unsigned index is faster, as Numba need not check whether it counts from the end.
    row = np.uint64(min(max(int((junction - COLDEST) / SPACING), 0), table.shape[1] - 2))
    colder = hotter = 0.0
    for corner in range(nodes.shape[1]):
        node = np.uint32(nodes[sample, corner])
        colder += weights[sample, corner] * table[part, row, node]
        hotter += weights[sample, corner] * table[part, row + np.uint64(1), node]
    start = COLDEST + SPACING * float(row)
    slope = (hotter - colder) * (1 / SPACING)
    return start, colder - slope * start, slope


@kernel
def _advance(terms: Terms, heat: FloatArray, remaining: FloatArray) -> None:
    """Advance each term by a step of its network's heat [W], and store what remains of each network after one more."""
    first_term, decay, gain, rises = terms
    for network in range(len(heat)):
        left = 0.0
        for term in range(np.uint64(first_term[network]), np.uint64(first_term[network + 1])):
            rises[term] = decay[term] * rises[term] + gain[term] * heat[network] + TINY
            left += decay[term] * rises[term]
        remaining[network] = left
