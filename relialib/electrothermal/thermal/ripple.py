"""A junction's temperature within the samples, as the points in time that decide its cycles.

With several periods in a sample, it swings periodically around the temperature of the mean loss. The sample then gives
one valley and one peak, and the other periods are line cycles. With fewer, and at standstill, the device's own network
is stepped through the loss at each angle. The device that is followed is the unlucky one: it stands at the angle of its
highest loss whenever the machine does not turn or carries no current.
"""

from collections.abc import Iterator
from dataclasses import dataclass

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


@dataclass(frozen=True, eq=False)
class Swings:
    """Each sample's lowest and highest temperature [°C], and its line cycles."""

    valley: FloatArray
    peak: FloatArray
    periods: FloatArray  # how many cycles run from that valley to that peak
    seam: FloatArray  # K: the swing of one more, which a changing load makes smaller; zero if there is none


class RippleModel:
    """Follows one part through the chunks of a run.

    peaks: whether the points include the periodic swing, or else only the temperature of the mean loss.
    """

    def __init__(self, part: Part, step: float, *, peaks: bool, at_rest: bool) -> None:
        self._part, self._step, self._peaks, self._at_rest, self._samples = part, step, peaks, at_rest, 0
        self._terms = np.zeros((2, len(part.device.network.resistances)))  # K: by the mean loss, and beyond that
        self._carried = np.array([0.0, -1.0, np.nan, np.nan, 0.0, 0.0, 0.0])

    def run(
        self,
        table: RippleTable,
        corners: Corners,
        frequency: Floats,
        junction: FloatArray,
        loss: FloatArray,
        swings: Swings,
    ) -> Iterator[tuple[FloatArray, FloatArray]]:
        """Yield the next chunk's points as temperatures [°C] and times [s], and fill in its swings."""
        network, count, sample = self._part.device.network, len(junction), 0
        if self._samples == 0 and self._at_rest:
            self._carried[LAST_FREQUENCY] = np.inf
        elif self._samples == 0:
            self._terms[0] = network.resistances * loss[0]
        samples = (*corners, np.full(count, frequency) if np.ndim(frequency) == 0 else frequency, junction, loss)
        tables = (
            table.above,
            table.below,
            table.waveforms,
            table.followed,
            network.resistances,
            network.time_constants,
        )
        points = np.empty((2, 2 * count + 4 * round(FOLLOWED_PERIODS) * table.waveforms.shape[2] + 16))
        while sample < count:  # Followed samples may fill the buffer before the chunk ends.
            state = (self._terms, self._carried, self._step, self._samples, self._peaks)
            reached, filled = _follow(
                sample, *samples, *tables, *state, swings.valley, swings.peak, swings.periods, swings.seam, points
            )
            if filled < 0:
                raise SampleError(
                    reached,
                    f"Thermal runaway: {self._part.name} passes {HOTTEST:g} °C while the current stands almost still in "
                    "it. Lower the current at low speed, improve the cooling or choose larger devices.",
                )
            sample = reached
            yield points[0, :filled], points[1, :filled]
        self._samples += count

    def take_waiting(self) -> tuple[FloatArray, FloatArray]:
        """Return the point that still waits at the end of a run, if there is one."""
        waiting, self._carried[WAITING_SIGN] = int(self._carried[WAITING_SIGN] != 0), 0
        return np.full(waiting, self._carried[WAITING]), np.full(waiting, self._carried[WAITING_TIME])


@kernel
def _follow(
    first: int,
    nodes: np.ndarray,
    weights: FloatArray,
    frequency: FloatArray,
    junction: FloatArray,
    loss: FloatArray,
    above: FloatArray,
    below: FloatArray,
    waveforms: np.ndarray,
    followed: np.ndarray,
    resistances: FloatArray,
    time_constants: FloatArray,
    terms: FloatArray,
    carried: FloatArray,
    step: float,
    offset: int,
    peaks: bool,
    valley: FloatArray,
    peak: FloatArray,
    periods: FloatArray,
    seam: FloatArray,
    points: FloatArray,
) -> tuple[int, int]:
    """Return the sample that was reached and the number of points, which is -1 after a runaway."""
    decay, filled = np.exp(-step / time_constants), 0
    room = points.shape[1] - int(FOLLOWED_PERIODS * waveforms.shape[2]) - 8
    wave = np.empty((waveforms.shape[0], waveforms.shape[2]))
    for sample in range(first, len(junction)):
        if filled > room:
            return sample, filled
        end, turns = (offset + sample + 1) * step, frequency[sample] * step
        idle, seam[sample] = loss[sample] == 0, 0
        if (idle or turns < FOLLOWED_PERIODS) and carried[WAITING_SIGN]:
            filled, carried[WAITING_SIGN] = (
                _pass_on(carried[WAITING], carried[WAITING_TIME], carried, points, filled),
                0,
            )
        if turns < FOLLOWED_PERIODS and not idle:
            wave[:] = 0
            for corner in range(nodes.shape[1]):
                wave += weights[sample, corner] * waveforms[:, followed[nodes[sample, corner]]]
            sampled = (frequency[sample], junction[sample], loss[sample], end, step)
            begun, filled = (
                filled,
                step_angles(wave, *sampled, resistances, time_constants, terms, carried, points, filled),
            )
            if filled < 0:
                return sample, -1
            valley[sample], peak[sample], periods[sample] = (
                points[0, begun:filled].min(),
                points[0, begun:filled].max(),
                0,
            )
            carried[BEFORE_LAST], carried[LAST_FREQUENCY] = np.nan, frequency[sample]
            continue
        middle = junction[sample]
        for term in range(len(decay)):  # What a standstill has left in the network fades.
            terms[0, term] += (1 - decay[term]) * (resistances[term] * loss[sample] - terms[0, term]) + 1e-100
            terms[1, term] = decay[term] * terms[1, term] + 1e-100
            middle += terms[1, term]
        if idle:
            filled, valley[sample], peak[sample] = _pass_on(middle, end, carried, points, filled), middle, middle
            periods[sample], carried[BEFORE_LAST], carried[LAST_FREQUENCY] = 0, np.nan, np.inf
            continue
        row = (junction[sample] - COLDEST) / SPACING
        colder = min(max(int(row), 0), above.shape[0] - 2)
        low, high, warmer = middle, middle, row - colder
        for corner in range(nodes.shape[1]):
            node, weight = nodes[sample, corner], weights[sample, corner]
            high += weight * (above[colder, node] + warmer * (above[colder + 1, node] - above[colder, node]))
            low -= weight * (below[colder, node] + warmer * (below[colder + 1, node] - below[colder, node]))
        valley[sample], peak[sample], carried[LAST_FREQUENCY] = low, high, frequency[sample]
        carried[ANGLE] += turns - int(turns + carried[ANGLE])
        if peaks:
            filled, first_use, first_swing = _offer(low, end - 0.5 / frequency[sample], -1.0, carried, points, filled)
            filled, second_use, second_swing = _offer(high, end, 1.0, carried, points, filled)
            periods[sample], seam[sample] = turns - first_use - second_use, first_swing + second_swing
        else:
            filled, periods[sample] = _pass_on(middle, end, carried, points, filled), turns
    return len(junction), filled


@kernel
def _offer(
    level: float, time: float, sign: float, carried: FloatArray, points: FloatArray, filled: int
) -> tuple[int, float, float]:
    """Take the next valley or peak. Also return the periods that this accounts for, and the swing [K] that it closes.

    If its neighbours enclose the point that waited, rainflow counting would close one period's cycle there, which stays
    a line cycle. Otherwise that point is passed on as a turning point, which is half a period.
    """
    if not carried[WAITING_SIGN]:
        carried[WAITING], carried[WAITING_TIME], carried[WAITING_SIGN] = level, time, sign
        return filled, 0.0, 0.0
    if sign * (level - carried[LAST]) >= -LEVEL and sign * (carried[WAITING] - carried[BEFORE_LAST]) >= -LEVEL:
        swing = max(sign * (carried[LAST] - carried[WAITING]), 0.0)
        carried[LAST], carried[WAITING_SIGN] = carried[BEFORE_LAST], 0
        return _pass_on(level, time, carried, points, filled), 1.0, swing
    filled = _pass_on(carried[WAITING], carried[WAITING_TIME], carried, points, filled)
    carried[WAITING], carried[WAITING_TIME], carried[WAITING_SIGN] = level, time, sign
    return filled, 0.5, 0.0


@kernel
def _pass_on(level: float, time: float, carried: FloatArray, points: FloatArray, filled: int) -> int:
    points[0, filled], points[1, filled] = level, time
    carried[BEFORE_LAST], carried[LAST] = carried[LAST], level
    return filled + 1


@kernel
def step_angles(
    wave: FloatArray,
    frequency: float,
    junction: float,
    mean_loss: float,
    end: float,
    step: float,
    resistances: FloatArray,
    time_constants: FloatArray,
    terms: FloatArray,
    carried: FloatArray,
    points: FloatArray,
    filled: int,
) -> int:
    """Step the network through one sample of a loss [W] by temperature and angle, and return the number of points."""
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
