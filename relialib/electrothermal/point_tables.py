"""Losses and temperature ripple over operating points, computed only near those that a profile visits."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relialib.base.errors import InputError
from relialib.base.units import FloatArray, Floats, IntArray
from relialib.electrothermal.converter import Part
from relialib.electrothermal.loss_tables import SPACING, TEMPERATURES, loss_waveforms, require_finite_loss
from relialib.electrothermal.operating_points import Corners, OperatingPoints, PhaseState
from relialib.electrothermal.sparse_grid import SparseGrid

ROWS = TEMPERATURES[TEMPERATURES <= 225]  # °C; beyond them the tables go on in straight lines
# With fewer periods than this in a sample, no periodic state is reached, and the loss is followed angle by angle.
FOLLOWED_PERIODS = 2.0
FEEDBACK_PASSES = 3  # between the ripple and the loss that it adds
BATCH = 1024  # nodes, whose waveforms at one temperature then fit the processor's cache
SORTED_BY = ("power", "dc_voltage", "current", "modulation", "angle")  # all that a waveform depends on


class PointTables:
    """Tables over whichever quantities vary from sample to sample. They grow as `locate` meets new points.

    Parameters
    ----------
    parts : sequence of Part
        The converter's parts.
    step : float or None
        Time between samples [s], if the ripple of the temperature within a period is wanted too.
    powers : array
        Evenly spaced nodes for points that are only a power [W].
    line_frequency : float
        The frequency of such points [Hz].

    Attributes
    ----------
    loss : array
        The mean loss in one device [W], by part, temperature and node.
    ripple : dict of RippleTable
        The ripple of each semiconductor, by its name.
    """

    def __init__(self, parts: Sequence[Part], step: float | None, powers: FloatArray, line_frequency: float) -> None:
        self._parts = parts
        self._step = step
        self._line_frequency = line_frequency
        self._axes: dict[str, EvenAxis | DoublingAxis] = {
            "power": EvenAxis(first=powers[0], spacing=powers[1] - powers[0]),
            "current": DoublingAxis(unit=1.0, steps=12),
            "modulation": EvenAxis(first=0.0, spacing=0.1),
            "angle": EvenAxis(first=-np.pi, spacing=np.pi / 18),
            "dc_voltage": DoublingAxis(unit=1.0, steps=12),
            "frequency": DoublingAxis(unit=1 / (step or 1), steps=6),
        }
        self._last_power_node = len(powers) - 1
        self._grid: SparseGrid | None = None
        self.loss = np.empty((len(parts), len(ROWS), 0))
        self.ripple: dict[str, RippleTable] = {}

    def admit_profile(self) -> bool:
        """Make ready for another profile in which the same quantities vary. Return whether one can be added.

        None can if there is no room, or if a run that failed has left nodes without their losses.
        """
        return self._grid is None or (self._grid.size == self.loss.shape[-1] and self._grid.admit_profile())

    def frequency(self, points: OperatingPoints) -> Floats:
        """Return the frequency of the ripple [Hz]: one for each point, or one for all."""
        return points.phases.frequency if points.phases else self._line_frequency

    def locate(self, points: OperatingPoints) -> Corners:
        """Return the nodes around each point, having computed those that are new."""
        quantities: dict[str, Floats] = points.phases._asdict() if points.phases else {"power": points.power}
        # A sample that is followed angle by angle needs only its waveform, so all such share the nodes of 0 Hz.
        frequency = self.frequency(points)
        quantities["frequency"] = 0.0
        if self._step:
            quantities["frequency"] = np.where(frequency * self._step >= FOLLOWED_PERIODS, frequency, 0.0)
        varying = [name for name, values in quantities.items() if np.ndim(values)]
        positions = {name: self._axes[name].position(np.asarray(quantities[name])) for name in varying}
        if "power" in positions:  # Rounding must not call for a power beyond the range, which may be out of reach.
            positions["power"] = positions["power"].clip(0, self._last_power_node)
        self._grid = self._grid or SparseGrid(len(varying))
        known = self._grid.size
        corners = self._grid.locate(list(positions.values()))
        if added := self._grid.size - known:
            for name, position in zip(varying, self._grid.positions(known), strict=True):
                quantities[name] = self._axes[name].value(position)
            self._add({name: np.broadcast_to(values, added) for name, values in quantities.items()})
        return corners

    def _add(self, nodes: dict[str, FloatArray]) -> None:
        """Extend the tables by some nodes, which are given as an array of each quantity."""
        # Sorted nodes that differ only in their frequency are neighbours, and share their waveforms.
        quantities = [name for name in SORTED_BY if name in nodes]
        order = np.lexsort([nodes[name] for name in reversed(quantities)])
        loss = np.empty((len(self._parts), len(ROWS), len(order)))
        ripples = defaultdict[str, list[RippleTable]](list)
        for begin in range(0, len(order), BATCH):
            batch = order[begin : begin + BATCH]
            points, of_node = _distinct({name: nodes[name][batch] for name in quantities})
            for index, part in enumerate(self._parts):
                waveforms = _waveforms(part, points)
                loss[index][:, batch] = waveforms.mean(axis=-1)[:, of_node]
                if self._step and part.on_heat_sink:
                    ripples[part.name].append(_ripple(part, waveforms, of_node, nodes["frequency"][batch]))
        for name, batches in ripples.items():
            added = _reordered(_joined(batches), np.argsort(order))
            self.ripple[name] = _joined([self.ripple[name], added] if name in self.ripple else [added])
        self.loss = np.concatenate([self.loss, loss], axis=-1)


class RippleTable(NamedTuple):
    """How one part's temperature and loss vary within a period.

    Attributes
    ----------
    above, below : array
        From the temperature of the mean loss up to the peak, and down to the valley [K], by temperature and node.
    waveforms : array
        The loss [W] by temperature, node and angle, for only those nodes that are followed angle by angle.
    followed : array
        For each such node, its place in `waveforms`.
    """

    above: FloatArray
    below: FloatArray
    waveforms: np.ndarray
    followed: np.ndarray


@dataclass(frozen=True)
class EvenAxis:
    """Nodes at equal distances from a first one. A position is counted in nodes."""

    first: float
    spacing: float

    def position(self, value: FloatArray) -> FloatArray:
        return (value - self.first) / self.spacing

    def value(self, position: IntArray) -> FloatArray:
        return self.first + self.spacing * position


@dataclass(frozen=True)
class DoublingAxis:
    """Nodes from zero whose spacing doubles with the value, so that no range need be known beforehand."""

    unit: float  # the value at which the spacing first doubles
    steps: int  # between two doublings

    def position(self, value: FloatArray) -> FloatArray:
        # The bits of a float, read as a whole number, rise evenly by 2⁵² from one power of two to the next.
        bits_above_one = (value / self.unit + 1).view(np.int64) - np.float64(1).view(np.int64)
        return np.asarray(bits_above_one * (self.steps / 2**52))

    def value(self, position: IntArray) -> FloatArray:
        doublings, steps = np.divmod(position, self.steps)
        return np.asarray(self.unit * (2.0**doublings * (1 + steps / self.steps) - 1))


def _distinct(nodes: dict[str, FloatArray]) -> tuple[dict[str, FloatArray], IntArray]:
    """Return sorted nodes without their repeats, and each node's place among those."""
    is_new = np.any([np.diff(values, prepend=np.nan) != 0 for values in nodes.values()], axis=0)
    return {name: values[is_new] for name, values in nodes.items()}, np.cumsum(is_new) - 1


def _waveforms(part: Part, nodes: dict[str, FloatArray]) -> FloatArray:
    """Return a part's loss [W] by temperature, node and angle. The nodes are in the order of their voltages."""
    if "power" in nodes:
        return loss_waveforms(part, nodes["power"], ROWS)
    if part.loss_at is None:
        raise InputError(f"The loss of {part.name} is known only by the power, not at other operating points.")
    by_voltage = []
    for voltage in np.unique(nodes["dc_voltage"]):  # A device's tables are read at one voltage at a time.
        here = nodes["dc_voltage"] == voltage
        phases = PhaseState(nodes["current"][here], nodes["modulation"][here], nodes["angle"][here], voltage, 0.0)
        by_voltage.append(np.array([part.loss_at(phases, float(celsius)) for celsius in ROWS]))
    return require_finite_loss(part, np.concatenate(by_voltage, axis=1))


def _ripple(part: Part, waveforms: FloatArray, of_node: IntArray, frequency: FloatArray) -> RippleTable:
    """Return the ripple of a part's temperature in the periodic steady state.

    The ripple heats the chip just when it conducts, and so raises its own loss. This is repeated a few times::

        ripple ← periodic rise under (P + dP/dT · ripple) - R_th · mean(P)

    Parameters
    ----------
    part : Part
        Gives the thermal network, whose resistance is R_th.
    waveforms : array
        The loss P [W] by temperature, operating point and angle.
    of_node : array
        Each node's operating point.
    frequency : array
        Of each node [Hz], and zero for one that is followed angle by angle.

    Returns
    -------
    RippleTable
        The table of these nodes alone.
    """
    network = part.device.network
    is_periodic = frequency != 0
    periodic = of_node[is_periodic]
    steps = waveforms.shape[-1]
    response = network.harmonic_response(1 / frequency[is_periodic], steps)
    slopes = np.gradient(waveforms, SPACING, axis=0)
    above, below = np.zeros((2, len(ROWS), len(frequency)))
    for row in range(len(ROWS)):  # One temperature at a time fits the processor's cache.
        loss, loss_per_kelvin = waveforms[row, periodic], slopes[row, periodic]
        mean_rise = network.resistance * loss.mean(axis=-1, keepdims=True)
        ripple = np.zeros(())
        for _ in range(FEEDBACK_PASSES):
            harmonics = np.fft.rfft(loss + loss_per_kelvin * ripple)
            ripple = np.fft.irfft(harmonics * response, steps) - mean_rise
        above[row, is_periodic] = ripple.max(axis=-1)
        below[row, is_periodic] = -ripple.min(axis=-1)
    followed = waveforms[:, of_node[~is_periodic]].astype(np.float32)
    return RippleTable(above, below, followed, np.cumsum(~is_periodic) - 1)


def _reordered(table: RippleTable, nodes: IntArray) -> RippleTable:
    """Return a table with its nodes in another order."""
    above, below, waveforms, followed = table
    return RippleTable(above.take(nodes, axis=1), below.take(nodes, axis=1), waveforms, followed[nodes])


def _joined(tables: Sequence[RippleTable]) -> RippleTable:
    """Return one table with the nodes of several, in their order."""
    above, below, waveforms, followed = zip(*tables, strict=True)
    earlier = np.cumsum([0, *(table.waveforms.shape[1] for table in tables[:-1])])
    places = np.concatenate([place + offset for place, offset in zip(followed, earlier, strict=True)])
    return RippleTable(np.hstack(above), np.hstack(below), np.ascontiguousarray(np.hstack(waveforms)), places)
