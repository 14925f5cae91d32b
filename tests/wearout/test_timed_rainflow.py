import numpy as np
import pytest
from hypothesis import given, strategies as st
from references import repeating_rainflow

import relialib as rl
from relialib.wearout.cycle_bins import CycleBins
from relialib.wearout.rainflow import count_with
from relialib.wearout.timed_rainflow import TimedCounter


def timed(levels, counting, cut=0, times=None):
    levels = np.array(levels, dtype=float)
    counter, times = TimedCounter(counting), np.arange(len(levels), dtype=float) if times is None else times
    counter.feed(levels[:cut], times[:cut])
    counter.feed(levels[cut:], times[cut:])
    return counter.finish(len(levels))


def totals(cycles, *columns):
    found = {}
    for *key, count in zip(*(getattr(cycles, name) for name in columns), cycles.count, strict=True):
        found[tuple(key)] = found.get(tuple(key), 0) + count
    return found


@given(st.lists(st.integers(0, 9), max_size=60), st.sampled_from(["half", "repeat"]), st.integers(0, 60))
def test_even_times_give_the_swings_of_the_main_counter(levels, residue, cut):
    counting = rl.Counting(residue=residue)
    assert totals(timed(levels, counting, cut), "swing", "minimum") == totals(
        count_with(counting, levels), "swing", "minimum"
    )


@pytest.mark.parametrize("heating", ["rise", "span"])
def test_and_its_heating_times(heating):
    levels, counting = np.random.default_rng(0).normal(size=3000).cumsum(), rl.Counting(heating=heating)
    assert totals(timed(levels, counting, 1234), "swing", "heating_time") == totals(
        count_with(counting, levels), "swing", "heating_time"
    )


def test_uneven_times_and_what_is_left_out():
    levels, times = [0, 10, 4, 7, 6.9995, 12, 0], np.array([0, 1, 1.5, 1.6, 1.7, 30, 31])
    cycles = timed(levels, rl.Counting(threshold=0.001, longest_heating=29), times=times)
    assert (cycles.swing.tolist(), cycles.heating_time.tolist()) == ([6], [28.5])


@pytest.mark.parametrize("model", [rl.BAYERER, rl.LESIT, rl.SEMIKRON_BASEPLATE], ids=lambda model: model.name)
def test_bins_keep_the_damage(model):
    random, bins = np.random.default_rng(0), CycleBins()
    cycles = rl.Cycles(
        random.gamma(3, 8, 300_000), *random.uniform([[20], [0.02], [0]], [[80], [3], [9]], (3, 300_000))
    )
    for begin in range(0, len(cycles), 7000):
        bins.add(cycles[begin : begin + 7000])
    binned = bins.finish()
    assert len(binned) < len(cycles) / 5 and binned.count.sum() == pytest.approx(cycles.count.sum())
    assert rl.miner_damage(binned, model) == pytest.approx(rl.miner_damage(cycles, model), rel=0.01)


def test_equal_levels_and_the_seam_follow_the_definition():
    random = np.random.default_rng(0)
    for _ in range(500):
        signal = random.integers(0, 4, random.integers(2, 12)).astype(float)
        counter, times = TimedCounter(rl.Counting(residue="repeat")), np.arange(1.0, len(signal) + 1)
        for begin in range(0, len(signal), 3):
            counter.feed(signal[begin : begin + 3], times[begin : begin + 3])
        cycles = counter.finish(len(signal))
        found = sorted(zip(cycles.swing, cycles.minimum, cycles.heating_time, strict=True))
        assert found == repeating_rainflow(signal, "rise")
