"""The same work as a user would do it with NumPy, pyLife and typhoon-rainflow."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relialib.base.units import YEAR, FloatArray


def pylife_count(signal: FloatArray) -> Any:
    """Return pyLife's four-point detector after a whole signal, with its full recorder."""
    from pylife.stress.rainflow import FourPointDetector, FullRecorder  # Macs have no wheel of it.

    return FourPointDetector(recorder=FullRecorder()).process(signal)


def typhoon_count(signal: NDArray[np.float32]) -> int:
    """Return the number of full cycles. It is quickest when it adds them into bins, here of 1 K."""
    import typhoon  # The other parts of the benchmark run without it.

    return int(sum(typhoon.rainflow(signal, bin_size=1.0)[0].values()))


def pylife_cycles(detector: Any) -> FloatArray:
    """Return rows of swing, minimum, span [samples] and count, with the residue as half cycles."""
    closed, levels, places = detector.recorder, detector.residuals, detector.residual_index.astype(float)
    first, second = np.append(closed.values_from, levels[:-1]), np.append(closed.values_to, levels[1:])
    span = np.append(closed.index_to - closed.index_from, np.diff(places))
    count = np.where(np.arange(len(first)) < len(closed.values_from), 1.0, 0.5)
    return np.array([abs(first - second), np.minimum(first, second), span, count])


def loop_lives(varied: Callable[[int], FloatArray], step: float, normals: FloatArray) -> FloatArray:
    """Return Bayerer lives [years] of a varied profile for each column of normals, which are for β1 and β2."""
    lives = []
    scale = 9.34e14 * 12.5**-0.716 * 12**-0.761 * 300**-0.5
    for simulation, (first, second) in enumerate(normals[:2].T):
        signal = varied(simulation)
        swing, minimum, span, count = pylife_cycles(pylife_count(signal))
        beta1, beta2 = -4.416 * (1 + 0.05 / 3 * first), 1285 * (1 + 0.2 / 3 * second)
        cycles_to_failure = scale * swing**beta1 * np.exp(beta2 / (minimum + 273)) * (span * step) ** -0.463
        lives.append(len(signal) * step / YEAR / np.sum(count / cycles_to_failure))
    return np.array(lives)
