import numpy as np
import pytest
from hypothesis import given, strategies as st

from relialib import Foster, InputError
from relialib.electrothermal.thermal.fitting import fit_foster, to_cauer

NETWORK = Foster([0.05, 0.2, 0.4], [1e-3, 2e-2, 0.5])
TIMES = np.geomspace(1e-4, 10, 60)


def test_recovers_the_terms_of_an_exact_curve_that_starts_at_the_origin():
    times = np.append(0, TIMES)
    fit = fit_foster(times, NETWORK.impedance(times), 3)
    assert fit.resistances == pytest.approx(NETWORK.resistances, rel=1e-5)
    assert fit.time_constants == pytest.approx(NETWORK.time_constants, rel=1e-5)


@pytest.mark.parametrize("terms", [3, 6])
def test_a_noisy_curve_is_fitted_within_its_noise(terms):
    noisy = NETWORK.impedance(TIMES) * np.random.default_rng(0).normal(1, 0.02, len(TIMES))
    assert fit_foster(TIMES, noisy, terms).impedance(TIMES) == pytest.approx(NETWORK.impedance(TIMES), rel=0.03)


@pytest.mark.parametrize(
    ("times", "curve", "message"),
    [
        ([1, 2, 3], [1, 2], "3 times, but 2"),
        ([1, 2, 3], [1, 2, 3], "at least 4 different times"),
        ([-1, 2, 3, 4], [1, 2, 3, 4], "above zero"),
        ([1, 2, 3, 4], [4, 3, 2, 1], "cooling curve"),
        ([1, 2, 3, 4], [1, np.nan, 3, 4], "NaN at index 1"),
    ],
)
def test_refuses_what_is_no_heating_curve(times, curve, message):
    with pytest.raises(InputError, match=message):
        fit_foster(times, curve, 2)


def test_returns_a_vendors_ladder():
    ladder = [0.0342, 0.0600, 0.2688, 0.5100, 0.5100], [6.03e-5, 1.34e-4, 4.22e-4, 1.52e-3, 1.65e-2]
    assert np.array(to_cauer(Foster.from_cauer(*ladder))) == pytest.approx(np.array(ladder), rel=1e-9)


@given(st.lists(st.tuples(st.floats(1e-3, 10), st.integers(-20, 12)), min_size=1, max_size=8))
def test_the_ladder_has_the_impedance_of_the_terms(terms):
    network = Foster([term[0] for term in terms], [10 ** (term[1] / 4) for term in terms])
    s = 1j * np.geomspace(1e-4, 1e6, 21)
    ladder = 0
    for resistance, capacitance in reversed(list(zip(*to_cauer(network), strict=True))):
        ladder = 1 / (s * capacitance + 1 / (resistance + ladder))
    assert ladder == pytest.approx(
        (network.resistances / (1 + s[:, None] * network.time_constants)).sum(axis=1), rel=1e-5
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("terms", [2, 3, 4, 5])
def test_a_datasheet_curve_gives_the_resistance_at_which_it_settles(terms):
    times = np.array([1, 2, 5, 10, 20, 50, 100, 200, 500, 700, 1000]) / 1000
    curve = [0.029, 0.052, 0.103, 0.153, 0.213, 0.326, 0.424, 0.486, 0.503, 0.506, 0.51]
    fit = fit_foster(times, curve, terms)
    assert fit.resistance == pytest.approx(0.51, rel=0.015)
    assert fit.impedance(times) == pytest.approx(curve, rel=0.015)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("start", "values"), [([0], [0.01]), ([0, 1e-6, 1e-5], [0, 0, 0]), ([1e-6], [0])])
def test_a_curve_may_start_at_a_time_or_an_impedance_of_zero(start, values):
    fit = fit_foster([*start, *TIMES], [*values, *NETWORK.impedance(TIMES)], 3)
    assert fit.resistances == pytest.approx(NETWORK.resistances, rel=1e-5)


@pytest.mark.parametrize("terms", [1, 2])
def test_too_few_terms_are_warned_of_with_their_error(terms):
    network = Foster([0.02, 0.05, 0.1, 0.3, 0.5], [1e-4, 1e-3, 1e-2, 0.1, 1])
    with pytest.warns(UserWarning, match="may be too small") as caught:
        fit = fit_foster(TIMES, network.impedance(TIMES), terms)
    assert f"{fit.resistance / network.resistance - 1:+.0%} at its end" in str(caught[0].message)


def test_a_curve_that_has_not_settled_is_warned_of_and_not_continued():
    times = np.geomspace(1e-3, 1, 30)
    with pytest.warns(UserWarning, match="not settled"):
        fit = fit_foster(times, np.sqrt(times))
    assert fit.resistance < 1.16
