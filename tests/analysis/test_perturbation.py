"""Runs beside a result: the same answers as whole runs, with no work done twice."""

import numpy as np
import pytest

import relialib as rl
from relialib.analysis import perturbation, quick_reruns, quick_sensitivities, sensitivity
from relialib.analysis.improvements import design_improvements
from relialib.analysis.perturbation import PerturbedRuns
from relialib.io.profiles import reading
from relialib.mission.pv import PvArray
from relialib.study import assessment

FEW = {"monte_carlo.simulations": 200}
ROOF = rl.load_case("pv-2l").replace(FEW | {"profile.refine_to": 1800, "pv.tilt": 30})
WIND = rl.load_case("wind-turbine").replace(FEW | {"profile.refine_to": 600})


@pytest.mark.parametrize(
    ("study", "changes"),
    [
        (ROOF, {"cooling.scale": 0.7}),
        (ROOF, {"pv.tilt": 60}),
        (ROOF, {"profile.seed": 3, "profile.power_scale": 0.9}),
        (ROOF, {"lifetime.threshold": 30.0}),
        (ROOF, {"lifetime.coefficients.beta1": -4.0}),
        (WIND, {"turbine.turbulence": 0.3}),
        (rl.load_case("dab").replace(FEW), {"load.power": 900.0}),
        (rl.load_case("electric-vehicle").replace(FEW), {"vehicle.mass": 2200.0}),
    ],
    ids=lambda own: str(own) if isinstance(own, dict) else "",
)
def test_a_rerun_is_a_whole_run_of_the_changed_study(study, changes):
    result, expected = rl.assess(study, shared=(shared := rl.SharedWork())), rl.assess(study.replace(changes))
    rerun = PerturbedRuns(result, shared=shared).assess(changes)
    assert rerun.b_life(10) == pytest.approx(expected.b_life(10), 1e-12) != result.b_life(10)


def test_a_reports_runs_compute_the_arrays_light_and_power_once_and_share_their_baseline(calls):
    from pvlib import irradiance

    calls(irradiance, "erbs")
    calls(PvArray, "power")
    counter, shared = calls(assessment, "stress_of"), rl.SharedWork()
    result = rl.assess(ROOF, shared=shared)
    quick = quick_reruns(result, result.stress.source, shared)
    assert quick.centre.stress is result.stress
    assert design_improvements(result, result.stress.source, quick) and quick_sensitivities(
        result, result.stress.source, quick
    )
    assert counter["erbs"] == counter["power"] == 1 < counter["stress_of"]


def test_an_arrays_power_is_computed_once(calls):
    counter = calls(PvArray, "power")
    rl.simulate_stress(ROOF)
    assert counter["power"] == 1


def test_a_trips_file_is_read_once_for_a_result_and_all_its_reruns(tmp_path, calls):
    def drive(top_speed):
        speeds = top_speed * np.sin(np.linspace(0, np.pi, 120))
        path.write_text("time (s),vehicle speed (km/h)\n" + "".join(f"{t},{v:.1f}\n" for t, v in enumerate(speeds)))
        return rl.assess(study)

    path, counter = tmp_path / "trip.csv", calls(reading, "read_profile")
    mix = {"own": {"files": [str(path)], "share": 1.0}}
    study = rl.load_case("electric-vehicle").replace(FEW | {"usage.mix": mix, "profile.cycle": None})
    slow = drive(80)
    assert drive(90).b_life(10) != slow.b_life(10) and counter["read_profile"] == 2
    assert PerturbedRuns(slow).assess({"cooling.scale": 1.0}).b_life(10) == pytest.approx(slow.b_life(10), 1e-12)
    assert counter["read_profile"] == 2


@pytest.fixture
def longest(monkeypatch):
    """Make 2,900 samples long, and return the length of each profile whose temperatures are simulated."""
    lengths, simulate = [], assessment.stress_of
    monkeypatch.setattr(perturbation, "MOST_SAMPLES", 2900)

    def measured(*own, **named):
        lengths.append((stress := simulate(*own, **named)).samples)
        return stress

    monkeypatch.setattr(assessment, "stress_of", measured)
    return lengths


def test_default_sensitivities_run_a_long_profile_twice(longest):
    study = ROOF.replace({"profile.refine_to": None})
    quick = sensitivity.sensitivities(study)
    assert longest.count(8760) == 2 < len(longest)
    exact = sensitivity.sensitivities(study, exact=True)
    assert quick != exact and quick == pytest.approx(exact, rel=0.1)


def test_an_excerpt_that_misses_what_wears_is_not_used(longest):
    hours = np.arange(8760)
    power = np.where(hours % 24 == 12, 300.0, 0) + np.where(hours < 100, 2500.0 * (hours % 2), 0)
    profile = rl.Profile(3600, {"power": power, "ambient": 20 + 8 * np.sin(hours * np.pi / 12)})
    study = rl.load_case("pv-2l").replace(FEW)
    assert sensitivity.sensitivities(study, profile=profile) == sensitivity.sensitivities(
        study, None, profile, exact=True
    )


def test_gusts_have_their_sensitivity_on_an_excerpt_too(longest):
    result = rl.assess(WIND)
    assert quick_sensitivities(result, result.stress.source)[0]["turbine.turbulence"] != 0
    assert longest.count(result.stress.samples) == 1
