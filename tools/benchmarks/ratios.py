"""Each comparison first checks that both sides give the same answer, and then times them in turns."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec

import numpy as np
import rainflow
from numpy.testing import assert_allclose
from scipy import stats

from relialib.base.units import FloatArray
from relialib.reliability.damage_functions import static_damage
from relialib.reliability.fitting import fit_weibull
from relialib.reliability.monte_carlo import lives_from, monte_carlo, noise_key
from relialib.reliability.sampling import generator, standard_normals
from relialib.reliability.speedups.noise import perturb
from relialib.reliability.ssam import ssam_distribution
from relialib.wearout.damage import static_equivalent
from relialib.wearout.models.bayerer import BAYERER
from relialib.wearout.rainflow import count_cycles
from tools.benchmarks.peers import loop_lives, pylife_count, pylife_cycles, typhoon_count
from tools.benchmarks.timing import Work, best_times

STEP, SIGMA, SIMULATIONS = 300.0, 0.05 / 3, 10_000
LOOPED = 100  # simulations of a peer's loop; each costs the same, so its time is scaled up
DRAWN = 1500  # of noise alone: about as long as our whole run, so that a busy moment is as likely to hit either
HAS_PYLIFE = find_spec("pylife") is not None


@dataclass(frozen=True)
class Ratio:
    """Our time and a peer's [s] for the same work, and the ratio that we must reach."""

    work: str
    against: str
    ours: float
    theirs: float
    must: float | None = None


def dynamic(junction: FloatArray) -> Iterator[Ratio]:
    """MC-DP. For the check, the peer's loop is given our noise."""
    random = generator(0)
    normals, key, noisy = standard_normals(3, LOOPED, random), noise_key(random), np.empty(len(junction))

    def with_our_noise(simulation: int) -> FloatArray:
        perturb(junction, SIGMA, key, simulation, noisy)
        return noisy

    def with_numpy_noise(_: int) -> FloatArray:
        return junction * (1 + SIGMA * random.standard_normal(len(junction)))

    default = partial(monte_carlo, junction, STEP, method="dp")
    like_pylife = partial(default, residue="half", heating="span")
    span, rise, noise = best_times(
        like_pylife, default, lambda: [random.standard_normal(out=noisy) for _ in range(DRAWN)], warm_up=1
    )
    work = "MC-DP, 10,000 simulations"
    yield Ratio(work, "NumPy only drawing the noise", rise, noise * SIMULATIONS / DRAWN, 9)
    yield Ratio(f"{work}, counted as by pyLife", "The same", span, noise * SIMULATIONS / DRAWN, 6)
    if HAS_PYLIFE:
        assert_allclose(like_pylife(simulations=LOOPED).lifetimes, loop_lives(with_our_noise, STEP, normals), 1e-3)
        ours, loop = best_times(like_pylife, lambda: loop_lives(with_numpy_noise, STEP, normals), rounds=3, warm_up=0)
        against = "A loop of NumPy noise, pyLife and NumPy damage"
        yield Ratio(f"{work}, counted as by pyLife", against, ours, loop * SIMULATIONS / LOOPED, 8)


def semi_dynamic(junction: FloatArray) -> Iterator[Ratio]:
    """MC-SDP, from the temperature to the lives."""
    normals = standard_normals(3, SIMULATIONS, generator(0))[:, -LOOPED:]
    ours = partial(monte_carlo, junction, STEP, residue="half", heating="span")
    theirs = partial(loop_lives, lambda simulation: junction * (1 + SIGMA * normals[2, simulation]), STEP, normals)
    assert_allclose(ours().lifetimes[-LOOPED:], theirs(), 1e-4)
    seconds, loop = best_times(ours, theirs)
    yield Ratio(
        "MC-SDP, 10,000 simulations", "The same loop, one factor each", seconds, loop * SIMULATIONS / LOOPED, 30
    )


def counting(_: FloatArray) -> Iterator[Ratio]:
    """Rainflow counting. The pure-Python package gets a fiftieth of the samples."""
    signal, work = generator(0).normal(60, 10, 10_000_000), "count_cycles, 10 million noisy samples"
    part, single = signal[:200_000], signal.astype(np.float32)  # typhoon takes only these
    assert_allclose(np.sort(count_cycles(part).swing), sorted(cycle[0] for cycle in rainflow.extract_cycles(part)))
    assert_allclose(typhoon_count(single), np.count_nonzero(count_cycles(signal).count == 1), 1e-5)
    peers: dict[str, tuple[Work, int, float | None]] = {
        "typhoon-rainflow, into bins of 1 K": (partial(typhoon_count, single), 1, 1),
        "The rainflow package": (lambda: list(rainflow.extract_cycles(part)), 50, None),
    }
    if HAS_PYLIFE:
        assert_allclose(np.sort(count_cycles(signal).swing), np.sort(pylife_cycles(pylife_count(signal))[0]))
        peers["pyLife's four-point counter, full recorder"] = (partial(pylife_count, signal), 1, 1.3)
    ours, *theirs = best_times(partial(count_cycles, signal), *(count for count, _, _ in peers.values()))
    for (name, (_count, scale, must)), time in zip(peers.items(), theirs, strict=True):
        yield Ratio(work, name, ours, scale * time, must)


def fitting(junction: FloatArray) -> Iterator[Ratio]:
    """The two-parameter Weibull fit."""
    lives = monte_carlo(junction, STEP).lifetimes
    ours, theirs = partial(fit_weibull, lives), partial(stats.weibull_min.fit, lives, floc=0)
    assert_allclose([ours().shape, ours().scale], theirs()[::2], 1e-4)
    seconds, scipy = best_times(ours, theirs, rounds=30)
    yield Ratio("fit_weibull, 10,000 lives", "scipy.stats.weibull_min.fit, location fixed", seconds, scipy, 10)


def stress_strength(junction: FloatArray) -> Iterator[Ratio]:
    """One device's B10 from its static cycle."""
    function = static_damage({"profile": static_equivalent(count_cycles(junction, STEP))}, BAYERER)

    def sampled(empirical: bool = False) -> float:
        normals = standard_normals(len(function.inputs), SIMULATIONS, generator(0))
        return lives_from(function(normals)).b_life(10, empirical=empirical)

    assert_allclose(ssam_distribution(function).b_life(10), sampled(empirical=True), 0.02)
    seconds, sampling = best_times(lambda: ssam_distribution(function).b_life(10), sampled, rounds=100)
    yield Ratio("SSAM, to B10", "Our MC-SP of 10,000 with its Weibull fit", seconds, sampling)


COMPARISONS = (dynamic, *[semi_dynamic] * HAS_PYLIFE, counting, fitting, stress_strength)
