"""Distributions and results show a few facts, and never their arrays."""

import numpy as np
import pytest

import relialib as rl
from relialib.reliability import SimulatedLives, ssam_fleet, static_damage
from relialib.reliability.distributions import LifeDistribution

LIVES = np.arange(1.0, 10_000)
SAMPLE = rl.Empirical(LIVES)
FLEET = rl.StaticCycle(np.linspace(40, 80, 2000)[:, None], 40, 10, 365)


class Immortal(LifeDistribution):
    def __init__(self):
        self.table = LIVES

    def log_reliability(self, time):
        raise NotImplementedError

    hazard = log_reliability


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (rl.Weibull(10 / 3, 40), "<Weibull: shape: 3.333; scale: 40>"),
        (rl.Lognormal(40, 0.3), "<Lognormal: median: 40; sigma: 0.3>"),
        (rl.Normal(40, 10), "<Normal: mean: 40; deviation: 10>"),
        (rl.Exponential(0), "<Exponential: rate: 0>"),
        (SAMPLE, "<Empirical: lives: 9,999; range: 1 to 9999>"),
        (rl.Series([SAMPLE] * 600 + [rl.Exponential(1)]), "<Series: parts: 600 Empirical, 1 Exponential>"),
        (rl.KOutOfN(2, [rl.Series([SAMPLE])] * 3), "<KOutOfN: k: 2; parts: 3 Series>"),
        (rl.Parallel([SAMPLE] * 2), "<Parallel: k: 1; parts: 2 Empirical>"),
        (Immortal(), "<Immortal: >"),
        (SimulatedLives(LIVES), "<SimulatedLives: simulations: 9,999; median life: 5,000 years>"),
        (SimulatedLives(np.empty(0)), "<SimulatedLives: simulations: 0; median life: none>"),
        (ssam_fleet(static_damage({"daily": FLEET}, rl.BAYERER)), "<Fleet: members: 2,000; lives: lognormal>"),
    ],
    ids=lambda value: "" if isinstance(value, str) else type(value).__name__,
)
def test_repr(value, text):
    assert repr(value) == text
    assert type(value).__name__ in value._repr_html_()


def test_distributions_that_show_alike_are_still_told_apart():
    first, second = rl.Weibull(3, 40), rl.Weibull(3, 40.001)
    assert repr(first) == repr(second)
    assert rl.Series([first, second]).b_life(10) > rl.Series([first, first]).b_life(10)
