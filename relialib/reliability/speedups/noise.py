"""Normal noise for MC-DP, by the Box-Muller transform in a form that compiles to vector instructions.

Each number is a function of the key and its position alone (SplitMix64: Steele, Lea and Flood, 2014), so threads
share no generator. The usual logarithm and cosine do not vectorise, so short series take their place.
"""

import numpy as np

from relialib.base.compiled import kernel
from relialib.base.units import FloatArray

GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)
STREAM_LENGTH = np.uint64(2**32)  # Each simulation owns this many positions, so no two overlap.
_BITS_OF_ONE = np.float64(1.0).view(np.uint64)
_BITS_OF_ROOT_HALF = np.float64(np.sqrt(0.5)).view(np.int64)


@kernel
def _uniform(state: np.uint64) -> float:
    """Return a number in (0, 1] with 52 random bits: SplitMix64's hash of the state."""
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    state ^= state >> np.uint64(31)
    return 2.0 - float(np.uint64(state >> np.uint64(12) | _BITS_OF_ONE).view(np.float64))


@kernel
def _log(x: float) -> float:
    """Return ln x as a power of two times a number near one, whose logarithm is 2 artanh((m - 1)/(m + 1))."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _BITS_OF_ROOT_HALF) >> 52
    mantissa = float(np.int64(bits - (exponent << 52)).view(np.float64))
    s = (mantissa - 1) / (mantissa + 1)
    q = s * s
    series = 2 + q * (2 / 3 + q * (2 / 5 + q * (2 / 7 + q * (2 / 9 + q * (2 / 11)))))
    return float(np.int32(exponent)) * 0.6931471805599453 + s * series


@kernel
def _on_circle(turn: float) -> tuple[float, float]:
    """Return the cosine and sine of a share of a turn, from Taylor series at a quarter of the angle."""
    x = turn * (np.pi / 2)
    q = x * x
    sine = x * (1 - q * (1 / 6 - q * (1 / 120 - q * (1 / 5040 - q * (1 / 362880 - q * (1 / 39916800))))))
    cosine = 1 - q * (1 / 2 - q * (1 / 24 - q * (1 / 720 - q * (1 / 40320 - q * (1 / 3628800 - q * (1 / 479001600))))))
    # The formulas for a double angle, twice.
    cosine, sine = 1 - 2 * sine * sine, 2 * sine * cosine
    return 1 - 2 * sine * sine, 2 * sine * cosine


@kernel
def _two_uniforms(origin: np.uint64, pair: int) -> tuple[float, float]:
    """Return the two random numbers in (0, 1] at a pair's position."""
    state = origin + np.uint64(2 * pair) * GOLDEN_RATIO
    return _uniform(state), _uniform(state + GOLDEN_RATIO)


@kernel
def _radius(uniform: float) -> float:
    """Return Box-Muller's radius. The coordinates of a point at that radius and a random angle are standard normal."""
    return float(np.sqrt(-2 * _log(uniform)))


@kernel
def perturb(profile: FloatArray, deviation: float, key: np.uint64, simulation: int, noisy: FloatArray) -> None:
    """Store profile · (1 + deviation · z) in `noisy`, with a new standard normal z for each sample.

    Parameters
    ----------
    profile : array
        The nominal temperature [°C].
    deviation : float
        The standard deviation of the factor on each sample.
    key, simulation : int
        Together they decide the noise.
    noisy : array
        Receives the result [°C].

    References
    ----------
    Novak 2021 (doi:10.1109/OJPEL.2021.3116070), eq. (6).
    """
    pairs = len(profile) // 2
    origin = key + np.uint64(simulation) * STREAM_LENGTH * GOLDEN_RATIO
    # The transform gives two numbers at a time: one for the first half of the profile, and one for the second.
    back, noisy_back = profile[pairs:], noisy[pairs:]
    radii, turns = np.empty(pairs), np.empty(pairs)
    # Three short loops are quicker than one long one, because the processor overlaps more of their rounds.
    for pair in range(pairs):
        radii[pair], turns[pair] = _two_uniforms(origin, pair)
    for pair in range(pairs):
        radii[pair] = _radius(radii[pair])
    for pair in range(pairs):
        radius = radii[pair]
        cosine, sine = _on_circle(turns[pair] - 0.5)
        noisy[pair] = profile[pair] * (1 + deviation * (radius * cosine))
        noisy_back[pair] = back[pair] * (1 + deviation * (radius * sine))
    if len(profile) % 2:
        uniform, turn = _two_uniforms(origin, pairs)
        cosine, _ = _on_circle(turn - 0.5)
        noisy[-1] = profile[-1] * (1 + deviation * (_radius(uniform) * cosine))
