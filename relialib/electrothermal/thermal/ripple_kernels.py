"""The compiled loops of `RippleModel`.

They write into `points`, which has a row of temperatures [°C] and a row of times [s], and of which `filled` columns are
in use. Unsigned indices are faster here, as Numba need not check whether they count from the end. The loops are long
because a helper with branches that takes arrays makes Numba count references, which doubles their time.
"""

from typing import NamedTuple

import numpy as np

from relialib.base.compiled import kernel
from relialib.base.units import FloatArray
from relialib.electrothermal.loss_tables import COLDEST, HOTTEST, SPACING
from relialib.electrothermal.point_tables import FOLLOWED_PERIODS, RippleTable
from relialib.electrothermal.thermal.coupled_kernels import MOST_PASSES, TINY

LEVEL = 1e-3  # K by which two temperatures may differ and still count as one level
SPARE_POINTS = 8  # for what a sample may add besides a point for each of its angles
RUNAWAY = -1  # in place of the number of points
# The entries of `State.carried`, which pass from one sample to the next:
#   ANGLE                the current's angle, in periods
#   LAST_FREQUENCY       the last sample's frequency [Hz], or else NOT_STARTED or AFTER_IDLE
#   BEFORE_LAST, LAST    the last two points that were written [°C]
#   WAITING              a point [°C] that waits for the next to show whether it is a turning point of the slow cycles
#   WAITING_TIME         its time [s]
#   WAITING_SIGN         1 if it is a peak, -1 if it is a valley, and 0 if no point waits
ANGLE, LAST_FREQUENCY, BEFORE_LAST, LAST, WAITING, WAITING_TIME, WAITING_SIGN = range(7)
NOT_STARTED, AFTER_IDLE = -1.0, np.inf
# The rows of `State.terms`: the rise that the mean loss gives, and what a standstill or a slow turn adds to that.
OF_MEAN_LOSS, BEYOND_MEAN = range(2)
# The rows of `swings`, which has a column for each sample:
#   VALLEY, PEAK         its lowest and its highest temperature [°C]
#   PERIODS              how many line cycles run between those two
#   SEAM                 the swing [K] of one more cycle where it meets its neighbour, which a changing load shrinks
VALLEY, PEAK, PERIODS, SEAM = range(4)


class Samples(NamedTuple):
    """A chunk of a run."""

    nodes: np.ndarray  # as in `Corners`
    weights: FloatArray
    frequency: FloatArray  # Hz
    junction: FloatArray  # °C that the mean loss gives, at the end of each step
    loss: FloatArray  # W, that mean
    step: float  # s
    earlier: int  # samples before this chunk


class State(NamedTuple):
    """A part's Foster network, and what passes from one sample to the next."""

    resistances: FloatArray  # K/W
    time_constants: FloatArray  # s
    terms: FloatArray  # K across each term, in two rows
    carried: FloatArray


@kernel
def find_points(
    sample: int, samples: Samples, table: RippleTable, state: State, peaks: bool, swings: FloatArray, points: FloatArray
) -> tuple[int, int]:
    """Write points from a sample on, while there is room. Return the sample that was reached, and their number."""
    decay = np.exp(-samples.step / state.time_constants)
    room = points.shape[1] - int(FOLLOWED_PERIODS * table.waveforms.shape[2]) - SPARE_POINTS
    carried = state.carried
    filled = 0
    while sample < len(samples.junction) and filled <= room:
        if samples.frequency[sample] * samples.step >= FOLLOWED_PERIODS or samples.loss[sample] == 0:
            sample, filled = swing_periodically(
                sample, samples, table, state, decay, peaks, swings, points, filled, room
            )
            continue
        if carried[WAITING_SIGN]:
            filled = _write(carried[WAITING], carried[WAITING_TIME], carried, points, filled)
            carried[WAITING_SIGN] = 0
        first = filled
        filled = step_angles(sample, samples, table, state, points, first)
        if filled == RUNAWAY:
            break
        swings[:, sample] = points[0, first:filled].min(), points[0, first:filled].max(), 0.0, 0.0
        carried[BEFORE_LAST] = np.nan
        carried[LAST_FREQUENCY] = samples.frequency[sample]
        sample += 1
    return sample, filled


def find_periodic_points(
    sample: int, samples: Samples, table: RippleTable, state: State, peaks: bool, swings: FloatArray, points: FloatArray
) -> tuple[int, int]:
    """Do as `find_points` where every sample is periodic or idle. A first run then need not compile `step_angles`."""
    decay = np.exp(-samples.step / state.time_constants)
    room = points.shape[1] - SPARE_POINTS
    return swing_periodically(sample, samples, table, state, decay, peaks, swings, points, 0, room)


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
    """Write the points of samples that are periodic or idle. Return the first sample that is left, and `filled`."""
    nodes, weights, frequency, junction, loss, step, earlier = samples
    above, below, _, _ = table
    resistances, _, terms, carried = state
    sample = np.uint64(first)
    while sample < len(junction) and filled <= room:
        periods = frequency[sample] * step
        is_idle = loss[sample] == 0
        if not (periods >= FOLLOWED_PERIODS or is_idle):
            break
        end = (earlier + sample + 1) * step
        carried[ANGLE] += periods - int(periods + carried[ANGLE])
        carried[LAST_FREQUENCY] = AFTER_IDLE if is_idle else frequency[sample]

        # The middle of the swing. What a standstill has left in the network fades.
        middle = junction[sample]
        for term in range(len(decay)):
            added = (1 - decay[term]) * resistances[term] * loss[sample] + TINY
            terms[OF_MEAN_LOSS, term] = decay[term] * terms[OF_MEAN_LOSS, term] + added
            terms[BEYOND_MEAN, term] = decay[term] * terms[BEYOND_MEAN, term] + TINY
            middle += terms[BEYOND_MEAN, term]

        valley = peak = middle
        if not is_idle:
            position = (junction[sample] - COLDEST) * (1 / SPACING)
            colder = np.uint32(min(max(int(position), 0), len(above) - 2))
            hotter = np.uint32(colder + 1)
            for corner in range(nodes.shape[1]):
                node, weight = np.uint32(nodes[sample, corner]), weights[sample, corner]
                peak += weight * _between(above[colder, node], above[hotter, node], position - colder)
                valley -= weight * _between(below[colder, node], below[hotter, node], position - colder)

        seam = 0.0
        if is_idle:
            if carried[WAITING_SIGN]:
                filled = _write(carried[WAITING], carried[WAITING_TIME], carried, points, filled)
            carried[WAITING_SIGN] = periods = 0.0
            carried[BEFORE_LAST] = np.nan
        if is_idle or not peaks:
            filled = _write(middle, end, carried, points, filled)
        else:
            # The valley and then the peak each decide on the point that waits. If the new point and the last one
            # enclose it, rainflow counting would close one period's cycle there, and that is the seam. Otherwise it is
            # a turning point of the slow cycles, and takes half a period with it.
            for which in range(2):
                level, time, sign = (peak, end, 1.0) if which else (valley, end - 0.5 / frequency[sample], -1.0)
                waiting, last = carried[WAITING], carried[LAST]
                is_enclosed = (sign * (level - last) >= -LEVEL) & (sign * (waiting - carried[BEFORE_LAST]) >= -LEVEL)
                if carried[WAITING_SIGN] and is_enclosed:
                    filled = _write(level, time, carried, points, filled)
                    periods -= 1
                    seam = max(sign * (last - waiting), 0.0)
                    sign = 0.0
                elif carried[WAITING_SIGN]:
                    filled = _write(waiting, carried[WAITING_TIME], carried, points, filled)
                    carried[BEFORE_LAST] = last
                    periods -= 0.5
                carried[WAITING], carried[WAITING_TIME], carried[WAITING_SIGN] = level, time, sign
        swings[VALLEY, sample], swings[PEAK, sample] = valley, peak
        swings[PERIODS, sample], swings[SEAM, sample] = periods, seam
        sample += np.uint64(1)
    return int(np.int64(sample)), filled


@kernel
def step_angles(
    sample: int, samples: Samples, table: RippleTable, state: State, points: FloatArray, filled: int
) -> int:
    """Step the network through the angles of one sample, and write a point for each. Return `filled`, or RUNAWAY."""
    nodes, weights, frequency, junction, mean_loss, step, earlier = samples
    resistances, time_constants, terms, carried = state
    rows, _, angles = table.waveforms.shape
    waveform = np.zeros((rows, angles))  # W by temperature and angle
    for corner in range(nodes.shape[1]):
        waveform += weights[sample, corner] * table.waveforms[:, table.followed[nodes[sample, corner]]]
    row = min(max(int((junction[sample] - COLDEST) / SPACING), 0), rows - 1)

    # The angle and the ripple with which the sample begins.
    last_frequency = carried[LAST_FREQUENCY]
    if frequency[sample] == 0 or last_frequency in (NOT_STARTED, AFTER_IDLE):
        carried[ANGLE] = (waveform[row].argmax() + 0.5) / angles
    if last_frequency == NOT_STARTED:  # A run starts in the steady state of its first sample.
        terms[BEYOND_MEAN] = 0
        _add_periodic_state(waveform[row], max(frequency[sample], 1e-12), state)
    elif last_frequency != AFTER_IDLE and last_frequency * step >= FOLLOWED_PERIODS:
        _add_periodic_state(waveform[row], last_frequency, state)

    # The network stands on what lies under it at the end of the sample, which is the heat sink as a rule.
    rises = terms[OF_MEAN_LOSS] + terms[BEYOND_MEAN]
    settled = resistances * mean_loss[sample]
    terms[OF_MEAN_LOSS] = settled + (terms[OF_MEAN_LOSS] - settled) * np.exp(-step / time_constants)
    base = junction[sample] - terms[OF_MEAN_LOSS].sum()

    substeps = max(int(np.ceil(frequency[sample] * step * angles)), 1)
    advance = frequency[sample] * step / substeps  # periods in a substep
    decay = np.exp(-step / substeps / time_constants)
    gain = resistances * (1 - decay)
    response = gain.sum()
    end = (earlier + sample + 1) * step
    temperature = base + rises.sum()
    for substep in range(substeps):
        unheated = base
        for term in range(len(rises)):
            unheated += decay[term] * rises[term]
        for _ in range(MOST_PASSES):  # Loss and temperature are passed back and forth until they agree.
            loss = _loss_at(waveform, temperature, carried[ANGLE] + advance / 2)
            previous = temperature
            temperature = unheated + response * loss
            if temperature > HOTTEST:
                return RUNAWAY
            if abs(temperature - previous) < LEVEL:
                break
        for term in range(len(rises)):
            rises[term] = decay[term] * rises[term] + gain[term] * loss
        carried[ANGLE] = (carried[ANGLE] + advance) % 1
        filled = _write(temperature, end - step * (substeps - 1 - substep) / substeps, carried, points, filled)
    terms[BEYOND_MEAN] = rises - terms[OF_MEAN_LOSS]
    return filled


@kernel
def _write(level: float, time: float, carried: FloatArray, points: FloatArray, filled: int) -> int:
    """Write a point, and return `filled`."""
    points[0, filled], points[1, filled] = level, time
    carried[LAST] = level
    return filled + 1


@kernel
def _add_periodic_state(loss: FloatArray, frequency: float, state: State) -> None:
    """Add each term's rise beyond its mean [K] at the present angle, under a loss [W] that has long been repeating.

    As in `periodic_state`, that is the response to one period from zero, over the share that decays in a period.
    """
    resistances, time_constants, terms, carried = state
    mean = loss.mean()
    start = int(carried[ANGLE] * len(loss)) + 1
    for term in range(len(resistances)):
        decayed_in_step = -np.expm1(-1 / (frequency * len(loss) * time_constants[term]))
        decayed_in_period = -np.expm1(-1 / (frequency * time_constants[term]))
        rise = 0.0
        for column in range(start, start + len(loss)):
            rise += decayed_in_step * (resistances[term] * (loss[column % len(loss)] - mean) - rise)
        terms[BEYOND_MEAN, term] += rise / decayed_in_period


@kernel
def _loss_at(waveform: FloatArray, temperature: float, angle: float) -> float:
    """Return the loss [W] at a temperature [°C] and an angle in periods, by bilinear interpolation."""
    rows, angles = waveform.shape
    position = (temperature - COLDEST) / SPACING
    row = min(max(int(position), 0), rows - 2)
    column = (angle * angles - 0.5) % angles
    left = min(int(column), angles - 1)
    right = (left + 1) % angles
    colder = _between(waveform[row, left], waveform[row, right], column - left)
    hotter = _between(waveform[row + 1, left], waveform[row + 1, right], column - left)
    return _between(colder, hotter, position - row)


@kernel
def _between(first: float, second: float, share: float) -> float:
    """Return the value that lies a share of the way from the first to the second."""
    return first + share * (second - first)
