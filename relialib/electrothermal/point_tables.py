"""Losses and ripple over operating points, computed only near those that a profile visits."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relialib.base.errors import InputError
from relialib.base.units import FloatArray, Floats, IntArray
from relialib.electrothermal.converter import Part
from relialib.electrothermal.loss_tables import TEMPERATURES, require_finite_loss
from relialib.electrothermal.operating_points import Corners, OperatingPoints, PhaseState
from relialib.electrothermal.sparse_grid import SparseGrid

ROWS = TEMPERATURES[TEMPERATURES <= 225]  # °C; beyond them the tables go on in straight lines
FOLLOWED_PERIODS = 2.0  # With fewer in a sample no periodic state is reached, so the angle is followed.
FEEDBACK_PASSES = 3
BATCH = 512  # nodes, whose waveforms at all temperatures then fit the processor's cache


@dataclass(frozen=True)
class EvenAxis:
    """Nodes at equal distances from a first one."""

    first: float
    spacing: float

    def position(self, value: FloatArray) -> FloatArray:
        return (value - self.first) / self.spacing

    def value(self, position: IntArray) -> FloatArray:
        return self.first + self.spacing * position


@dataclass(frozen=True)
class DoublingAxis:
    """Nodes from zero whose spacing doubles with the value, so that no range need be known beforehand.

    The bits of a float, read as a whole number, rise evenly within each power of two, which is just that scale.
    """

    unit: float  # where the spacing first doubles
    steps: int  # between two doublings

    def position(self, value: FloatArray) -> FloatArray:
        return np.asarray(((value / self.unit + 1).view(np.int64) - (1023 << 52)) * (self.steps / 2**52))

    def value(self, position: IntArray) -> FloatArray:
        doublings, steps = np.divmod(position, self.steps)
        return np.asarray(self.unit * (2.0**doublings * (1 + steps / self.steps) - 1))


class RippleTable(NamedTuple):
    """One part's swing within a period. The last two axes of each table are temperature and node, or node and angle."""

    above: FloatArray  # K from the temperature that the mean loss gives up to the peak
    below: FloatArray  # K from it down to the valley
    waveforms: np.ndarray  # W by temperature, followed node and angle
    followed: np.ndarray  # each node's number among those whose angle is followed


class PointTables:
    """Tables over whichever quantities vary from sample to sample. They grow as `locate` meets new points.

    step: of the samples [s], if the ripple within a period is wanted too.
    powers: the nodes [W] for points that are only a power, at the line frequency [Hz].
    """

    def __init__(self, parts: Sequence[Part], step: float | None, powers: FloatArray, line_frequency: float) -> None:
        self._parts, self._step, self._line_frequency = parts, step, line_frequency
        self._axes: dict[str, EvenAxis | DoublingAxis] = {
            "power": EvenAxis(powers[0], powers[1] - powers[0]),
            "current": DoublingAxis(1.0, 12),
            "modulation": EvenAxis(0.0, 0.1),
            "angle": EvenAxis(-np.pi, np.pi / 18),
            "dc_voltage": DoublingAxis(1.0, 12),
            "frequency": DoublingAxis(1 / (step or 1), 6),
        }
        self._highest_power = len(powers) - 1
        self._grid: SparseGrid | None = None
        self.loss = np.empty((len(parts), len(ROWS), 0))  # W in one device, by part, temperature and node
        self.ripple: dict[str, RippleTable] = {}

    def admit_profile(self) -> bool:
        """Make ready for another profile in which the same quantities vary. Return whether one can be added.

        None can if there is no room, or if a run that failed has left nodes without their losses.
        """
        return self._grid is None or (self._grid.size == self.loss.shape[-1] and self._grid.admit_profile())

    def frequency(self, points: OperatingPoints) -> Floats:
        """Return the frequency [Hz] of the ripple at each point, or at all."""
        return points.phases.frequency if points.phases else self._line_frequency

    def locate(self, points: OperatingPoints) -> Corners:
        """Return the nodes around each point, having computed those that are new."""
        given: dict[str, Floats] = points.phases._asdict() if points.phases else {"power": points.power}
        frequency = self.frequency(points)
        # A followed angle needs only the waveform, so all such samples share the nodes of zero frequency.
        given["frequency"] = np.where(frequency * self._step >= FOLLOWED_PERIODS, frequency, 0.0) if self._step else 0.0
        positions = {name: self._axes[name].position(np.asarray(own)) for name, own in given.items() if np.ndim(own)}
        if "power" in positions:  # Rounding must not call for a node beyond the range, which may be out of reach.
            positions["power"] = positions["power"].clip(0, self._highest_power)
        self._grid = self._grid or SparseGrid(len(positions))
        known, corners = self._grid.size, self._grid.locate(list(positions.values()))
        if self._grid.size > known:
            new = {
                name: self._axes[name].value(own)
                for name, own in zip(positions, self._grid.positions(known), strict=True)
            }
            self._add({name: np.broadcast_to(own, self._grid.size - known) for name, own in (given | new).items()})
        return corners

    def _add(self, nodes: dict[str, FloatArray]) -> None:
        count = len(nodes["frequency"])
        loss = np.empty((len(self._parts), len(ROWS), count))
        for index, part in enumerate(self._parts):
            swings, followed = np.zeros((2, len(ROWS), count)), []
            for begin in range(0, count, BATCH):
                batch = {name: values[begin : begin + BATCH] for name, values in nodes.items()}
                waves, own, slow = _waveforms(part, batch), slice(begin, begin + BATCH), batch["frequency"] == 0
                loss[index, :, own] = waves.mean(axis=-1)
                if self._step and part.on_heat_sink:
                    swings[:, :, own][:, :, ~slow] = _swings(part, waves[:, ~slow], batch["frequency"][~slow])
                    followed.append(waves[:, slow].astype(np.float32))
            if followed:
                self._extend_ripple(part.name, swings, np.concatenate(followed, axis=1), nodes["frequency"] == 0)
        self.loss = np.concatenate([self.loss, loss], axis=-1)

    def _extend_ripple(self, name: str, swings: FloatArray, waveforms: np.ndarray, slow: np.ndarray) -> None:
        numbers = np.cumsum(slow) - 1
        if old := self.ripple.get(name):
            swings = np.concatenate([[old.above, old.below], swings], axis=-1)
            numbers = np.append(old.followed, numbers + old.waveforms.shape[1])
            waveforms = np.concatenate([old.waveforms, waveforms], axis=1)
        self.ripple[name] = RippleTable(swings[0], swings[1], np.ascontiguousarray(waveforms), numbers)


def _waveforms(part: Part, nodes: dict[str, FloatArray]) -> FloatArray:
    """Return a part's loss [W] by temperature, node and angle."""
    if "power" in nodes:
        return require_finite_loss(part, np.array([part.loss(nodes["power"], float(row)) for row in ROWS]))
    if part.loss_at is None:
        raise InputError(f"The loss of {part.name} is known only by the power, not at other operating points.")
    order, pieces = np.argsort(nodes["dc_voltage"], kind="stable"), []
    for voltage in np.unique(nodes["dc_voltage"]):  # A device's tables are read at one voltage at a time.
        own = nodes["dc_voltage"] == voltage
        phases = PhaseState(nodes["current"][own], nodes["modulation"][own], nodes["angle"][own], voltage, 0.0)
        pieces.append(np.array([part.loss_at(phases, float(row)) for row in ROWS]))
    return require_finite_loss(part, np.concatenate(pieces, axis=1)[:, np.argsort(order)])


def _swings(part: Part, waves: FloatArray, frequency: FloatArray) -> FloatArray:
    """Return how far the periodic temperature rises above and falls below that of the mean loss [K]."""
    network, per_kelvin = part.device.network, np.gradient(waves, ROWS[1] - ROWS[0], axis=0)
    steady, ripple = network.resistance * waves.mean(axis=-1, keepdims=True), np.zeros(())
    for _ in range(FEEDBACK_PASSES):  # The ripple heats the chip just when it conducts, and so raises its own loss.
        ripple = network.periodic_rise(waves + per_kelvin * ripple, 1 / frequency) - steady
    return np.array([ripple.max(axis=-1), -ripple.min(axis=-1)])
