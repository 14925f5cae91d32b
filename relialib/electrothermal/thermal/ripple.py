"""A junction's temperature within the samples, as the points in time that decide its cycles.

With several periods in a sample, it swings periodically around the temperature of the mean loss. The sample then gives
one valley and one peak, and the other periods are line cycles. With fewer, and at standstill, the device's own network
is stepped through the loss at each angle. The device that is followed is the unlucky one: it stands at the angle of its
highest loss whenever the machine does not turn or carries no current.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from relialib.base.compiled import kernel
from relialib.base.errors import SampleError
from relialib.base.units import FloatArray, Floats
from relialib.electrothermal.converter import Part
from relialib.electrothermal.operating_points import Corners
from relialib.electrothermal.point_tables import FOLLOWED_PERIODS, RippleTable
from relialib.electrothermal.thermal.coupled import COLDEST, HOTTEST, MOST_PASSES, SPACING

LEVEL = 1e-3  # K by which two peaks may differ and still count as one level
# What is carried from sample to sample: the angle in periods, the last frequency, the last two points that were
# passed on, and one that waits for the next to show whether it is a turning point. Its sign is 1 for a peak.
# The last frequency is negative before the first sample, and infinite after one without current.
ANGLE, LAST_FREQUENCY, BEFORE_LAST, LAST, WAITING, WAITING_TIME, WAITING_SIGN = range(7)
# The rows of a chunk's swings: each sample's lowest and highest temperature [°C], how many line cycles run from the one
# to the other, and the swing [K] of one more where a changing load makes that smaller.
VALLEY, PEAK, PERIODS, SEAM = range(4)


class Samples(NamedTuple):
    """A chunk, as the kernels take it."""

    nodes: np.ndarray
    weights: FloatArray
    frequency: FloatArray  # Hz
    junction: FloatArray  # °C by the mean loss, at the end of each step
    loss: FloatArray  # W, that mean
    step: float  # s
    earlier: int  # samples before this chunk


class State(NamedTuple):
    """A part's network, and what it carries on."""

    resistances: FloatArray
    time_constants: FloatArray
    terms: FloatArray  # K in each term: a row for what the mean loss gives, and one for the rest
    carried: FloatArray


class RippleModel:
    """Follows one part through the chunks of a run.

    peaks: whether the points include the periodic swing, or else only the temperature of the mean loss.
    at_rest: whether it starts with no ripple in the network, or else in the steady state of its first sample.
    first: the number of its first sample.
    """

    def __init__(self, part: Part, step: float, *, peaks: bool, at_rest: bool, first: int = 0) -> None:
        self._part, self._step, self._peaks, self._samples = part, float(step), peaks, first
        self._terms = np.zeros((2, len(part.device.network.resistances)))
        self._carried = np.array([0.0, np.inf if at_rest else -1.0, np.nan, np.nan, 0.0, 0.0, 0.0])

    def run(
        self,
        table: RippleTable,
        corners: Corners,
        frequency: Floats,
        junction: FloatArray,
        loss: FloatArray,
        swings: FloatArray,
        restarts: Sequence[int] = (),
    ) -> Iterator[tuple[FloatArray, FloatArray]]:
        """Yield the next chunk's points as temperatures [°C] and times [s], and fill in the rows of its `swings`.

        restarts: the samples, in order, at which the angle of the current begins at zero again.
        """
        network, count, sample = self._part.device.network, len(junction), 0
        if self._carried[LAST_FREQUENCY] < 0:
            self._terms[0] = network.resistances * loss[0]
        frequency = np.asarray(frequency * np.ones(count))
        state = State(network.resistances, network.time_constants, self._terms, self._carried)
        points = np.empty((2, 2 * count + 4 * round(FOLLOWED_PERIODS) * table.waveforms.shape[2] + 16))
        for end in (*restarts, count):
            samples = Samples(*corners, frequency, junction[:end], loss, self._step, self._samples)
            while sample < end:  # Followed samples may fill the buffer before the chunk ends.
                sample, filled = _run(sample, samples, table, state, self._peaks, swings, points)
                if filled < 0:
                    raise SampleError(
                        sample,
                        f"Thermal runaway: {self._part.name} passes {HOTTEST:g} °C while the current stands almost "
                        "still in it. Lower the current at low speed, improve the cooling or choose larger devices.",
                    )
                yield points[0, :filled], points[1, :filled]
            if end < count:
                self._carried[ANGLE] = 0.0
        self._samples += count

    def take_waiting(self) -> tuple[FloatArray, FloatArray]:
        """Return the point that still waits at the end of a run, if there is one."""
        waiting, self._carried[WAITING_SIGN] = int(self._carried[WAITING_SIGN] != 0), 0
        return np.full(waiting, self._carried[WAITING]), np.full(waiting, self._carried[WAITING_TIME])


@kernel
def _run(
    sample: int, samples: Samples, table: RippleTable, state: State, peaks: bool, swings: FloatArray, points: FloatArray
) -> tuple[int, int]:
    """Return the sample that was reached and the number of points, which is -1 after a runaway."""
    decay, filled = np.exp(-samples.step / state.time_constants), 0
    room = points.shape[1] - int(FOLLOWED_PERIODS * table.waveforms.shape[2]) - 8
    while sample < len(samples.junction) and filled <= room:
        if samples.frequency[sample] * samples.step >= FOLLOWED_PERIODS or samples.loss[sample] == 0:
            sample, filled = swing_periodically(
                sample, samples, table, state, decay, peaks, swings, points, filled, room
            )
            continue
        begun = _flush(state.carried, points, filled)
        filled = step_angles(sample, samples, table, state, points, begun)
        if filled < 0:
            break
        swings[:, sample] = points[0, begun:filled].min(), points[0, begun:filled].max(), 0.0, 0.0
        state.carried[BEFORE_LAST], state.carried[LAST_FREQUENCY] = np.nan, samples.frequency[sample]
        sample += 1
    return sample, filled


@kernel
def swing_periodically(
    first: int,
    samples: Samples,
    table: RippleTable,
    state: State,
    decay: FloatArray,
    peaks: bool,
    swings: FloatArray,
    points: FloatArray,
    filled: int,
    room: int,
) -> tuple[int, int]:
    """Go on until a sample's angle must be followed or the room is used, and return that sample and the points."""
    nodes, weights, frequency, junction, loss, step, earlier = samples
    above, below, resistances, terms, carried = table.above, table.below, state.resistances, state.terms, state.carried
    sample = np.uint64(first)
    while (
        sample < len(junction)
        and filled <= room
        and (frequency[sample] * step >= FOLLOWED_PERIODS or loss[sample] == 0)
    ):
        middle, end, turns = junction[sample], (earlier + sample + 1) * step, frequency[sample] * step
        for term in range(len(decay)):  # What a standstill has left in the network fades.
            terms[0, term] = decay[term] * terms[0, term] + (
                (1 - decay[term]) * resistances[term] * loss[sample] + 1e-100
            )
            terms[1, term] = decay[term] * terms[1, term] + 1e-100
            middle += terms[1, term]
        row = (junction[sample] - COLDEST) * (1 / SPACING)
        colder = np.uint32(min(max(int(row), 0), above.shape[0] - 2))
        low, high, hotter, warmer = middle, middle, np.uint32(colder + 1), row - colder
        for corner in range(nodes.shape[1] * (loss[sample] != 0)):
            node, weight = np.uint32(nodes[sample, corner]), weights[sample, corner]
            high += weight * (above[colder, node] + warmer * (above[hotter, node] - above[colder, node]))
            low -= weight * (below[colder, node] + warmer * (below[hotter, node] - below[colder, node]))
        carried[ANGLE] += turns - int(turns + carried[ANGLE])
        carried[LAST_FREQUENCY], seam = frequency[sample], 0.0
        if loss[sample] == 0:
            turns, carried[BEFORE_LAST], carried[LAST_FREQUENCY] = 0.0, np.nan, np.inf
        if loss[sample] == 0 and carried[WAITING_SIGN]:
            points[0, filled], points[1, filled], carried[WAITING_SIGN] = carried[WAITING], carried[WAITING_TIME], 0
            filled += 1
        if loss[sample] == 0 or not peaks:
            points[0, filled], points[1, filled], carried[LAST] = middle, end, middle
            filled += 1
        for which in range(2 * (peaks and loss[sample] != 0)):
            # The valley and then the peak. If it and the last point enclose the one that waits between them, rainflow
            # counting would close one period's cycle there, which stays a line cycle. Otherwise that one is a turning
            # point of the slow cycles, and takes half a period with it.
            level, time, sign = (high, end, 1.0) if which else (low, end - 0.5 / frequency[sample], -1.0)
            waiting, waiting_time, last = carried[WAITING], carried[WAITING_TIME], carried[LAST]
            enclosed = (sign * (level - last) >= -LEVEL) & (sign * (waiting - carried[BEFORE_LAST]) >= -LEVEL)
            if carried[WAITING_SIGN] and enclosed:
                points[0, filled], points[1, filled], carried[LAST] = level, time, level
                filled, turns, seam, sign = filled + 1, turns - 1, max(sign * (last - waiting), 0.0), 0.0
            elif carried[WAITING_SIGN]:
                points[0, filled], points[1, filled], carried[BEFORE_LAST], carried[LAST] = (
                    waiting,
                    waiting_time,
                    last,
                    waiting,
                )
                filled, turns = filled + 1, turns - 0.5
            carried[WAITING], carried[WAITING_TIME], carried[WAITING_SIGN] = level, time, sign
        swings[VALLEY, sample], swings[PEAK, sample], swings[PERIODS, sample], swings[SEAM, sample] = (
            low,
            high,
            turns,
            seam,
        )
        sample += np.uint64(1)
    return int(np.int64(sample)), filled


@kernel
def _flush(carried: FloatArray, points: FloatArray, filled: int) -> int:
    if carried[WAITING_SIGN]:
        filled, carried[WAITING_SIGN] = _pass_on(carried[WAITING], carried[WAITING_TIME], carried, points, filled), 0
    return filled


@kernel
def _pass_on(level: float, time: float, carried: FloatArray, points: FloatArray, filled: int) -> int:
    points[0, filled], points[1, filled] = level, time
    carried[BEFORE_LAST], carried[LAST] = carried[LAST], level
    return filled + 1


@kernel
def step_angles(
    sample: int, samples: Samples, table: RippleTable, state: State, points: FloatArray, filled: int
) -> int:
    """Step the network through the angles of one sample, and return the number of points."""
    resistances, time_constants, terms, carried = state
    frequency, junction, mean_loss, step = (
        samples.frequency[sample],
        samples.junction[sample],
        samples.loss[sample],
        samples.step,
    )
    end, wave = (samples.earlier + sample + 1) * step, np.zeros((table.waveforms.shape[0], table.waveforms.shape[2]))
    for corner in range(samples.nodes.shape[1]):
        wave += samples.weights[sample, corner] * table.waveforms[:, table.followed[samples.nodes[sample, corner]]]
    angles, row = wave.shape[1], min(max(int((junction - COLDEST) / SPACING), 0), len(wave) - 1)
    if frequency == 0 or carried[LAST_FREQUENCY] < 0 or carried[LAST_FREQUENCY] == np.inf:
        carried[ANGLE] = (wave[row].argmax() + 0.5) / angles
    if carried[LAST_FREQUENCY] < 0:  # A run starts in the steady state of its first sample.
        terms[1] = 0
        _add_periodic_state(wave[row], max(frequency, 1e-12), carried[ANGLE], resistances, time_constants, terms[1])
    elif FOLLOWED_PERIODS <= carried[LAST_FREQUENCY] * step < np.inf:
        _add_periodic_state(wave[row], carried[LAST_FREQUENCY], carried[ANGLE], resistances, time_constants, terms[1])
    # The network stands on what lies under it at the end of the sample: the heat sink, as a rule.
    rises, settled = terms[0] + terms[1], resistances * mean_loss
    terms[0] = settled + (terms[0] - settled) * np.exp(-step / time_constants)
    base, substeps = junction - terms[0].sum(), max(int(np.ceil(frequency * step * angles)), 1)
    decay, advance = np.exp(-step / substeps / time_constants), frequency * step / substeps
    gain = resistances * (1 - decay)
    temperature, response = base + rises.sum(), gain.sum()
    for substep in range(substeps):
        remaining, heat = base, 0.0
        for term in range(len(rises)):
            remaining += decay[term] * rises[term]
        for _ in range(MOST_PASSES):
            heat = _loss_at(wave, temperature, carried[ANGLE] + advance / 2)
            last, temperature = temperature, remaining + response * heat
            if temperature > HOTTEST:
                return -1
            if abs(temperature - last) < LEVEL:
                break
        for term in range(len(rises)):
            rises[term] = decay[term] * rises[term] + gain[term] * heat
        carried[ANGLE] = (carried[ANGLE] + advance) % 1
        filled = _pass_on(temperature, end - step * (substeps - 1 - substep) / substeps, carried, points, filled)
    terms[1] = rises - terms[0]
    return filled


@kernel
def _loss_at(wave: FloatArray, temperature: float, angle: float) -> float:
    row, column = (temperature - COLDEST) / SPACING, (angle * wave.shape[1] - 0.5) % wave.shape[1]
    colder, left = min(max(int(row), 0), len(wave) - 2), min(int(column), wave.shape[1] - 1)
    right, across = (left + 1) % wave.shape[1], column - left
    cold = wave[colder, left] + across * (wave[colder, right] - wave[colder, left])
    hot = wave[colder + 1, left] + across * (wave[colder + 1, right] - wave[colder + 1, left])
    return float(cold + (row - colder) * (hot - cold))


@kernel
def _add_periodic_state(
    loss: FloatArray,
    frequency: float,
    angle: float,
    resistances: FloatArray,
    time_constants: FloatArray,
    rises: FloatArray,
) -> None:
    """Add each term's rise [K] beyond its mean, at an angle of a loss [W] that has long been repeating."""
    mean, start = loss.mean(), int(angle * len(loss)) + 1
    for term in range(len(rises)):
        share, rise = -np.expm1(-1 / (frequency * len(loss) * time_constants[term])), 0.0
        for column in range(start, start + len(loss)):
            rise += share * (resistances[term] * (loss[column % len(loss)] - mean) - rise)
        rises[term] += rise / -np.expm1(-1 / (frequency * time_constants[term]))
