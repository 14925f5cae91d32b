"""MC-DP passes over its smallest cycles. That must leave the others as they are, and the damage within 0.1 %."""

import hashlib
import inspect
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, example, given, settings, strategies as st

import relialib as rl
from relialib.reliability import dynamic
from relialib.reliability.dynamic import dynamic_damage
from relialib.reliability.speedups import noise, noisy_counts
from relialib.reliability.speedups.noisy_counts import NoisyCounter
from relialib.wearout import rainflow_kernels
from relialib.wearout.models import published_models
from relialib.wearout.rainflow import Counting, count_with

KEY, SAMPLES = np.uint64(3), 20_000
SUN = np.maximum(np.sin(np.arange(SAMPLES) * 2 * np.pi / 288), 0)
DAYS = 25 + 45 * SUN * np.random.default_rng(0).uniform(0.7, 1, SAMPLES)
PROFILES = {
    "days": DAYS,
    "days that are all alike": 25 + 40 * SUN,
    "frost": DAYS - 40,
    "at exactly zero by night": DAYS - 25,
    "one pulse": np.where(np.arange(SAMPLES) == 9000, 150.0, 3.0),
    "steady": np.full(SAMPLES, 70.0),
}


def rows(cycles):
    return sorted(zip(cycles.swing, cycles.minimum, cycles.heating_time, cycles.count, strict=True))


@settings(max_examples=400)
@example(29, 12, 1, 4.0, 0.05, Counting(2.0))  # Its one wide fall takes its heating time from a narrow rise after it.
@given(
    st.integers(0, 2**32),
    st.integers(2, 30) | st.integers(30, 600),
    st.sampled_from([1, 2, 9]),  # Few levels make ties and plateaus common.
    st.sampled_from([0.5, 2.0, 3.0, 7.5, 30.0]),
    st.sampled_from([0.0, 0.05]),
    st.builds(
        Counting,
        st.just(2.0),
        st.sampled_from(["half", "repeat"]),
        st.sampled_from(["rise", "span"]),
        st.sampled_from([0.0, 4.0]),
        st.sampled_from([math.inf, 40.0]),
    ),
)
def test_the_wide_cycles_are_those_of_a_full_count(seed, length, levels, narrowest, deviation, counting):
    profile = np.random.default_rng(seed).integers(-levels, levels + 1, length).cumsum().astype(float)
    cycles, places = NoisyCounter(profile, (deviation, KEY), counting, narrowest, 3).count(np.array([5, 2]))
    for place, simulation in enumerate([5, 2]):
        noise.perturb(profile, deviation, KEY, simulation, noisy := np.empty(length))
        assume(counting.residue == "half" or noisy[0] != noisy[-1])  # MC-DP ends a plateau at the seam.
        every = count_with(counting, noisy)
        assert rows(cycles[places == place]) == rows(every[every.swing >= narrowest])


def errors(profile, model=rl.BAYERER, variation=0.05, residue="repeat", simulations=60):
    normals = 1.5 * np.random.default_rng(1).standard_normal((len(model.uncertain), simulations))
    arguments = (profile, Counting(300.0, residue), model, variation, normals, KEY)
    return abs(dynamic_damage(*arguments) / dynamic_damage(*arguments, exact=True) - 1)


@pytest.mark.parametrize("variation", [0.01, 0.05, 0.5])
@pytest.mark.parametrize("residue", ["half", "repeat"])
@pytest.mark.parametrize("profile", PROFILES)
def test_every_simulation_is_within_a_thousandth(profile, residue, variation):
    assert errors(PROFILES[profile], variation=variation, residue=residue).max() < 1e-3


@pytest.mark.parametrize("model", published_models())
def test_with_any_model(model):
    assert errors(DAYS, published_models()[model]).max() < 1e-3


def test_the_pv_year_takes_the_shortcut_and_stays_within_a_ten_thousandth():
    junction = rl.simulate_stress(rl.load_case("pv-2l"))["IGBT"].temperature
    assert 1e-7 < errors(junction, simulations=300).max() < 1e-4


def test_a_device_whose_small_cycles_matter_is_counted_in_full(monkeypatch):
    widely_spread = replace(rl.BAYERER, spreads={"beta1": 0.5})
    found = errors(DAYS, widely_spread, simulations=200)
    assert found.max() < 1e-3 and 0 < np.mean(found == 0) < 1
    monkeypatch.setattr(dynamic, "LARGEST_SHARE", np.inf)
    assert errors(DAYS, widely_spread, simulations=200).max() > 1e-3


def test_the_compiled_code_is_renewed_when_what_it_calls_changes():
    sources = inspect.getsource(noise) + inspect.getsource(rainflow_kernels)
    digest = hashlib.sha256(sources.encode()).hexdigest()[:12]
    assert digest == noisy_counts.CALLED_SOURCES, f"Set CALLED_SOURCES to {digest}."
