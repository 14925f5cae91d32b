import tracemalloc
from dataclasses import dataclass, replace

import numpy as np
import pytest
import references
from scipy import stats

import relialib as rl
from relialib.base.progress import reporting_to
from relialib.reliability.damage_functions import semi_dynamic_damage
from relialib.reliability.monte_carlo import METHODS, noise_key
from relialib.reliability.sampling import generator
from relialib.reliability.speedups.noise import perturb
from relialib.reliability.speedups.surrogate import evaluate_smooth
from relialib.wearout.models import published_models

STEP = 300.0
MODELS = published_models()


def profile(samples=600):
    return 45 + 20 * np.sin(np.arange(samples) / 15) + np.random.default_rng(7).normal(0, 3, samples)


def plain_life(temperature, betas, heating):
    cycles = references.repeating_rainflow(temperature, heating)
    damage = sum(1 / references.bayerer(swing, low, samples * STEP, *betas) for swing, low, samples in cycles)
    return len(temperature) * STEP / rl.YEAR / damage


def draws(rows, simulations, seed):
    random = generator(seed)
    normals = random.standard_normal((rows, simulations))
    betas = np.transpose([-4.416 * (1 + 0.05 / 3 * normals[0]), 1285 * (1 + 0.2 / 3 * normals[1])])
    return betas, 1 + 0.1 / 3 * normals[2:], noise_key(random)


def lives(method, temperature=None, **options):
    options = {"variation": 0.1, "simulations": 12, "seed": 4, **options}
    return rl.monte_carlo(profile() if temperature is None else temperature, STEP, method=method, **options).lifetimes


@pytest.mark.parametrize("heating", ["rise", "span"])
class TestAgainstAPlainLoop:
    def test_static(self, heating):
        _, low, samples = np.mean(cycles := references.repeating_rainflow(profile(), heating), axis=0)
        per_year = len(cycles) * rl.YEAR / (len(profile()) * STEP)
        life = plain_life(profile(), (), heating) * per_year
        swing = (life / references.bayerer(1, low, samples * STEP)) ** (1 / -4.416)
        betas, factors, _ = draws(5, 12, 4)
        expected = references.bayerer(swing * factors[0], low * factors[1], samples * STEP, *betas.T) / per_year
        assert lives("sp", heating=heating) == pytest.approx(expected, 1e-9)

    def test_semi_dynamic(self, heating):
        betas, (factors,), _ = draws(3, 12, 4)
        expected = [plain_life(profile() * factor, own, heating) for own, factor in zip(betas, factors, strict=True)]
        assert lives("sdp", heating=heating) == pytest.approx(expected, 1e-9)

    def test_dynamic(self, heating):
        betas, _, key = draws(3, 12, 4)
        noisy = [profile() * (1 + 0.1 / 3 * references.noise(key, run, 600)) for run in range(12)]
        expected = [plain_life(one, own, heating) for own, one in zip(betas, noisy, strict=True)]
        assert lives("dp", heating=heating) == pytest.approx(expected, 1e-7)


def normals(simulation, length, key=11):
    noisy = np.empty(length)
    perturb(np.ones(length), 1.0, np.uint64(key), simulation, noisy)
    return noisy - 1


@pytest.mark.parametrize("length", [1, 2, 7, 20_001])
def test_the_noise_is_box_muller_to_the_series_error(length):
    assert normals(3, length) == pytest.approx(references.noise(11, 3, length), abs=1e-8)


def test_the_noise_is_normal_and_never_reused():
    first, second = normals(0, 2_000_000), normals(1, 2_000_000)
    assert stats.kstest(first, "norm").pvalue > 0.01
    assert np.mean(abs(first) > 4) == pytest.approx(2 * stats.norm.sf(4), 0.3)
    assert len(np.intersect1d(first, second)) == 0
    for other in (second, np.roll(first, 1), np.roll(first, 1_000_000), normals(0, 2_000_000, key=12)):
        assert abs(np.corrcoef(first, other)[0, 1]) < 0.004
        assert abs(np.corrcoef(first**2, other**2)[0, 1]) < 0.004


@pytest.mark.parametrize("method", METHODS)
def test_one_seed_gives_one_result_on_any_number_of_threads(method, monkeypatch):
    results = []
    for threads in ("1", "2", "5"):
        monkeypatch.setenv("NUMBA_NUM_THREADS", threads)
        results.append(lives(method, profile(20_000), simulations=40).tolist())
    assert results[0] == results[1] == results[2] != lives(method, profile(20_000), simulations=40, seed=5).tolist()


def test_dynamic_memory_does_not_grow_with_the_simulations(monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    peaks = []
    for simulations in (200, 200, 2000):
        tracemalloc.start()
        lives("dp", profile(20_000), simulations=simulations)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.1 * peaks[1]


def test_a_long_run_reports_progress_and_stops_when_interrupted():
    shares = []

    def interrupt(share):
        shares.append(share)
        raise KeyboardInterrupt

    with reporting_to(interrupt), pytest.raises(KeyboardInterrupt):
        lives("dp", profile(100_000), simulations=2_000_000)  # This would take many minutes.
    assert shares[0] < 0.1
    with reporting_to(shares.append):
        lives("dp")
    assert shares[-1] == 1


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
@pytest.mark.parametrize("variation", [0.05, 0.3])
def test_the_semi_dynamic_shortcut_is_within_a_ten_thousandth(model, variation):
    cycles = rl.count_cycles(profile(1500), STEP)
    shortcut, exact = (semi_dynamic_damage(cycles, model, variation, exact=exact) for exact in (False, True))
    points = generator(1).standard_normal((len(exact.inputs), 6000))
    assert shortcut(points) == pytest.approx(exact(points), rel=1e-4, abs=0)


def test_the_shortcut_is_taken_only_where_the_function_is_smooth():
    points, computed = generator(0).standard_normal((2, 5000)), []

    def counted(function):
        return lambda at: computed.append(at.shape[1]) or function(at)

    assert evaluate_smooth(counted(lambda at: np.exp(at[0] * at[1])), points) == pytest.approx(np.exp(points.prod(0)))
    assert sum(computed) < 250
    assert evaluate_smooth(lambda at: 1 + abs(at[0]), points).tolist() == (1 + abs(points[0])).tolist()


@dataclass(frozen=True, kw_only=True)
class Own(rl.LifetimeModel):
    a: float = 1e14

    def log_cycles(self, swing, temperature, heating_time):
        return np.log(self.a) - 5 * np.log(swing)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("model", [*MODELS.values(), Own()], ids=[*MODELS, "own"])
def test_without_scatter_every_model_and_method_gives_miners_life(method, model):
    damage = rl.miner_damage(rl.count_cycles(profile(), STEP, residue="repeat"), model) * rl.YEAR / (600 * STEP)
    options = {"method": method, "model": replace(model, spreads={}), "simulations": 20}
    assert rl.monte_carlo(profile(), STEP, variation=0, **options).b_life(10, 6) == pytest.approx(1 / damage)
    assert rl.monte_carlo(profile(), STEP, variation=1e-6, **options).lifetimes == pytest.approx(1 / damage, 1e-4)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"temperature": []}, "empty"),
        ({"temperature": [40.0] * 9}, "constant"),
        ({"temperature": [40.0, np.nan]}, "NaN at index 1"),
        ({"temperature": [40.0, -999]}, "absolute zero"),
        ({"variation": -0.05}, "variation"),
        ({"variation": 5}, "5 % is 0.05"),
        ({"variation": np.nan}, "variation"),
        ({"simulations": 0}, "simulations"),
        ({"simulations": 1.5}, "whole"),
        ({"model": "lesit"}, "LifetimeModel"),
        ({"seed": -1}, "seed"),
        ({"sampling": "sobel"}, "sobol"),
    ],
)
def test_bad_input_names_its_cause(method, options, message):
    with pytest.raises(rl.InputError, match=message):
        lives(method, **options)
