"""What a report's first screen says, and the gains behind it."""

import html

import numpy as np
import pytest

import relialib as rl
from relialib.analysis import design_gains, design_improvements, perturbation
from relialib.analysis.improvements import Gain
from relialib.base.files import DATA
from relialib.reliability import credible_models
from relialib.reporting import output, show_decision
from relialib.reporting.report import decision

SWINGS = rl.Profile(100.0, {"junction": np.tile([50.0, 110], 5)})
QUICK = {"monte_carlo.simulations": 200}


@pytest.fixture
def screen(monkeypatch):
    """Return a function that gives the text of a first screen."""

    def text(*arguments):
        shown = []
        for module in (decision, output):
            monkeypatch.setattr(module, "display", lambda bundle, **_: shown.append(bundle["text/plain"]))
        show_decision(*arguments)
        return " ".join(html.unescape(" ".join(shown)).split())

    return text


def measured(changes, profile=None):
    study = rl.load_study(DATA / "templates" / "measured.toml").replace({"load.days": 1} | QUICK | changes)
    return rl.summary(rl.assess(study, profile))


def test_each_models_gain_is_its_ratio_of_cycles_to_failure():
    result = rl.assess(rl.Study.parse({}).replace(QUICK), SWINGS)
    gains = design_gains(result, SWINGS)
    gain = gains["Make every swing 10 % smaller, by lower losses or better cooling"]
    expected = {
        name: float(model.cycles_to_failure(54, 50, 100) / model.cycles_to_failure(60, 50, 100))
        for name, model in credible_models(rl.BAYERER).items()
    }
    assert gain.by_model == pytest.approx(expected, rel=0.01)
    assert gain.span == pytest.approx((min(expected.values()), max(expected.values())), rel=0.01)
    assert design_improvements(result, SWINGS) == {words: gain.factor for words, gain in gains.items()}


def test_each_change_is_run_once(monkeypatch):
    result = rl.assess(rl.Study.parse({}).replace(QUICK), SWINGS)
    runs = []
    assess_inputs = perturbation.assess_inputs
    monkeypatch.setattr(perturbation, "assess_inputs", lambda *inputs: runs.append(inputs) or assess_inputs(*inputs))
    assert len(design_gains(result, SWINGS)) == len(runs) == 3


def test_gains_are_shown_with_their_span_or_as_plain_factors(screen):
    summary = rl.summary(rl.assess(rl.Study.parse({}).replace(QUICK), SWINGS))
    gains = {"Cool it": Gain(2.04, {"a": 2.04, "b": 0.97, "c": 12.3})}
    assert "Cool it 2.0 times as long 0.97 to 12 times" in screen(summary, gains)
    assert screen(summary, {"Cool it": 1.034}).endswith("B10 Cool it 1.03 times as long")
    assert "None of the usual changes" in screen(summary, {})
    assert "What to change" not in screen(summary)


def test_the_extrapolated_share_is_that_of_the_slow_cycles(screen):
    slow_then_fast = np.concatenate([np.linspace(50, 110, 16), [50, 110]])  # heating for 150 s and for 10 s
    result = rl.assess(rl.Study.parse({}).replace(QUICK), rl.Profile(10.0, {"junction": slow_then_fast}))
    slow, fast = (1 / rl.BAYERER.cycles_to_failure(60, 50, heating) for heating in (150, 10))
    text = screen(rl.summary(result))
    assert f"extrapolated: {100 * slow / (slow + fast):.0f} % or more" in text and "heating time above 15 s" in text


def test_the_test_is_there_only_if_the_verdict_is_uncertain(screen):
    for years, verdict in ((1e-4, "meets"), (2, "uncertain"), (1e5, "fails")):
        summary = rl.summary(rl.assess(rl.Study.parse({"target": {"years": years}}).replace(QUICK), SWINGS))
        assert summary["verdict"] == verdict
        assert (f"would settle the verdict {summary['best_test']}" in screen(summary)) == (verdict == "uncertain")


def test_what_was_not_assessed_is_named(screen):
    left_out = screen(measured({"lifetime.parts": ["IGBT"]}))
    assert "Any part other than IGBT. Left out by the study, or without wear: diode and capacitor." in left_out
    assert "Ratings not checked" not in left_out and "Failures other than wear-out" in left_out
    unknown = screen(measured({}, SWINGS))
    assert "Temperature not known: diode and capacitor." in unknown and "Left out" not in unknown
    assert "Ratings not checked: the temperature of diode and capacitor." in unknown


def test_many_exceeded_ratings_are_cut_short(screen):
    summary = measured({f"devices.{role}.max_temperature": 20 for role in ("switch", "diode", "link_capacitor")})
    text = screen(summary)
    assert [reason in text for reason in summary["verdict_reasons"]] == [True, True, False]
    assert "Fails: a rating is exceeded" in text and "The warnings below give 1 more." in text


def test_a_summary_of_an_earlier_release_is_not_said_to_rest_on_measurements(screen):
    summary = measured({})
    earlier = {key: value for key, value in summary.items() if key not in ("credible_b10_years", "test_plan")}
    assert "four laboratories" in screen(summary)
    assert "four laboratories" not in screen(earlier) and "at least this large" in screen(earlier)
