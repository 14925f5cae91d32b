"""Results show a few facts, and messages name an option as the caller gives it."""

import re

import pytest

import relialib as rl
from relialib.analysis import worst_stretch
from relialib.analysis.design import Candidate
from relialib.analysis.plausible import PlausibleLife
from relialib.base.files import DATA
from relialib.base.options import naming_flags

TESTS = DATA / "published" / "ghrabli-2025.csv"
FEW = {"monte_carlo.simulations": 200}


def test_a_life_and_a_design_show_rounded_numbers():
    assert repr(PlausibleLife(30.1234, 15.1234, 6012.3)) == "<PlausibleLife: years: 30.1; plausibly: 15.1 to 6,010>"
    assert repr(Candidate("small", 20.001, 14.0, -0.2)) == "<Candidate: name: small; life: 20.0 years; margin: -20 %>"


def test_a_fit_shows_its_coefficients():
    campaign = rl.fit_campaign(TESTS)
    facts = r"failures: 9; a: \S+; beta1: -5\.\d+; Weibull shape: [\d.]+>"
    assert re.fullmatch(f"<ModelFit: {facts}", repr(campaign.fit))
    assert re.fullmatch(f"<Campaign: model: bayerer; tests: 9; {facts}", repr(campaign))


def test_a_batch_and_a_stretch_show_no_arrays():
    batch = rl.tolerance_monte_carlo(rl.load_case("dab").replace(FEW), thickness=0.1, conductivity=0, on_resistance=0)
    assert repr(batch).startswith("<Batch: simulations: 200; median life: ") and len(repr(batch)) < 150
    stretch = worst_stretch(rl.assess(rl.load_case("pv-2l").replace(FEW | {"profile.refine_to": None})))
    assert "array" not in repr(stretch) and stretch.words in repr(stretch)


def test_a_condition_that_is_given_twice_is_named_as_an_argument_or_as_a_flag():
    with pytest.raises(rl.InputError, match=r"so leave out `heating_time`\.$"):
        rl.fit_campaign(TESTS, heating_time=3)
    with naming_flags(), pytest.raises(rl.InputError, match=r"so leave out --heating-time\.$"):
        rl.fit_campaign(TESTS, heating_time=3)
