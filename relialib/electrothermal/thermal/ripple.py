"""A junction's temperature within the samples, as the points in time that decide its cycles.

The loss of a device in an inverter pulses with the output current, and its temperature ripples with it. There are two
cases:

- With several periods in a sample, the temperature swings periodically around that of the mean loss. The sample gives
  one valley and one peak to the rainflow count, and its other periods are counted as line cycles.
- With fewer, and at standstill, the device's own network is stepped through the loss angle by angle.

The device that is followed is the worst placed one: it stands at the angle of its highest loss whenever the machine
does not turn or carries no current.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from relialib.base.errors import SampleError
from relialib.base.units import FloatArray, Floats
from relialib.electrothermal.converter import Part
from relialib.electrothermal.loss_tables import HOTTEST
from relialib.electrothermal.operating_points import Corners
from relialib.electrothermal.point_tables import FOLLOWED_PERIODS, RippleTable
from relialib.electrothermal.thermal.ripple_kernels import (
    AFTER_IDLE,
    ANGLE,
    LAST_FREQUENCY,
    NOT_STARTED,
    OF_MEAN_LOSS,
    RUNAWAY,
    SPARE_POINTS,
    WAITING,
    WAITING_SIGN,
    WAITING_TIME,
    Samples,
    State,
    find_periodic_points,
    find_points,
)


class RippleModel:
    """Follows one part's temperature through the chunks of a run.

    Parameters
    ----------
    part : Part
        The semiconductor to follow.
    step : float
        Time between samples [s].
    peaks : bool
        Whether the points include the periodic swing, or else only the temperature of the mean loss.
    at_rest : bool
        Whether it starts with no ripple in the network, or else in the steady state of its first sample.
    first : int
        The number of its first sample.
    """

    def __init__(self, part: Part, step: float, *, peaks: bool, at_rest: bool, first: int = 0) -> None:
        self._name = part.name
        self._step = float(step)
        self._peaks = peaks
        self._next_sample = first
        network = part.device.network
        terms = np.zeros((2, len(network.resistances)))
        carried = np.array([0.0, AFTER_IDLE if at_rest else NOT_STARTED, np.nan, np.nan, 0.0, 0.0, 0.0])
        self._state = State(network.resistances, network.time_constants, terms, carried)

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
        """Yield the points of the next chunk, a batch at a time.

        Parameters
        ----------
        table, corners
            The part's ripple at each node, and the nodes around each sample.
        frequency : float or array
            Of the output current [Hz].
        junction, loss : array
            Each sample's temperature [°C] and loss [W], as means over a period.
        swings : array
            Four rows with a column for each sample, which are filled in: VALLEY, PEAK, PERIODS and SEAM.
        restarts : sequence of int
            The samples, in order, at which the angle of the current begins at zero again.

        Yields
        ------
        temperatures, times : array
            The points [°C] and [s]. The next batch overwrites them.
        """
        state = self._state
        count = len(junction)
        if state.carried[LAST_FREQUENCY] == NOT_STARTED:
            state.terms[OF_MEAN_LOSS] = state.resistances * loss[0]
        frequency = np.full(count, frequency, dtype=float)
        most_in_a_sample = round(FOLLOWED_PERIODS) * table.waveforms.shape[2]
        points = np.empty((2, 2 * count + 4 * most_in_a_sample + 2 * SPARE_POINTS))
        is_followed = (frequency * self._step < FOLLOWED_PERIODS) & (loss != 0)
        find = find_points if is_followed.any() else find_periodic_points
        sample = 0
        for end in (*restarts, count):
            samples = Samples(*corners, frequency, junction[:end], loss, self._step, self._next_sample)
            while sample < end:  # Samples that are followed angle by angle may fill `points` before the chunk ends.
                sample, filled = find(sample, samples, table, state, self._peaks, swings, points)
                if filled == RUNAWAY:
                    raise SampleError(
                        sample,
                        f"Thermal runaway: {self._name} passes {HOTTEST:g} °C while the current stands almost "
                        "still in it. Lower the current at low speed, improve the cooling or choose larger devices.",
                    )
                yield points[0, :filled], points[1, :filled]
            if end < count:
                state.carried[ANGLE] = 0.0
        self._next_sample += count

    def take_waiting(self) -> tuple[FloatArray, FloatArray]:
        """Return the temperature [°C] and time [s] of the point that still waits at the end of a run, if one does."""
        carried = self._state.carried
        count = 1 if carried[WAITING_SIGN] else 0
        carried[WAITING_SIGN] = 0
        return np.full(count, carried[WAITING]), np.full(count, carried[WAITING_TIME])
