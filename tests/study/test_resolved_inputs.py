"""A result's further runs see the inputs that it saw, and no run spoils another."""

import contextlib
import shutil
from dataclasses import replace

import numpy as np
import pytest

import relialib as rl
from relialib.analysis.improvements import design_improvements
from relialib.analysis.perturbation import PerturbedRuns
from relialib.analysis.sensitivity import quick_sensitivities
from relialib.base.files import DATA

ROOF = rl.load_case("pv-2l").replace({"monte_carlo.simulations": 200, "profile.refine_to": 1800})
MODEL = replace(rl.LESIT, spreads={"alpha": 0.05})


@pytest.fixture
def in_files(tmp_path):
    (tmp_path / "log.csv").write_text("t (s),P (W)\n" + "".join(f"{60 * k},{2000 * (k % 8 > 3)}\n" for k in range(80)))
    (tmp_path / "curve.csv").write_text("swing (K),cycles\n30,1e7\n100,5e4\n")
    shutil.copy(DATA / "devices/FS50R12KT4-igbt.toml", tmp_path / "igbt.toml")
    files = {"profile.files": [tmp_path / "log.csv"], "devices.switch.file": tmp_path / "igbt.toml"}
    return ROOF.replace(files | {"lifetime.model": "table", "lifetime.table": tmp_path / "curve.csv"})


def all_that_follows(result):
    return rl.summary(result), design_improvements(result, None), quick_sensitivities(result, None)


def test_a_result_needs_none_of_its_files_again(in_files, tmp_path):
    expected, result = all_that_follows(rl.assess(in_files)), rl.assess(in_files)
    shutil.rmtree(tmp_path)
    assert all_that_follows(result) == expected


def test_two_versions_of_a_file_are_never_mixed(in_files, tmp_path):
    reruns = PerturbedRuns(rl.assess(in_files))
    (tmp_path / "log.csv").write_text("t (s),P (W)\n0,0\n60,900\n120,0\n")
    with pytest.raises(rl.InputError, match=r"log\.csv was changed"):
        reruns.assess({"profile.step": 120})


@pytest.mark.parametrize("changes", [{"cooling.scale": 0.7}, {"monte_carlo.seed": 2}, {"pv.rated_power": 2000.0}])
def test_a_rerun_keeps_a_model_that_was_passed(changes):
    rerun = PerturbedRuns(rl.assess(ROOF, model=MODEL)).assess(changes)
    assert rerun.b_life(10) == pytest.approx(rl.assess(ROOF.replace(changes), model=MODEL).b_life(10), 1e-12)


def test_sensitivities_and_designs_take_that_model_and_its_coefficients():
    named = ROOF.replace({"lifetime.model": "lesit", "lifetime.spreads": {"alpha": 0.05}})
    assert "lifetime.coefficients.alpha" in (found := rl.sensitivities(ROOF, model=MODEL))
    assert found == pytest.approx(rl.sensitivities(named))
    assert rl.design_for(ROOF, "cooling.scale", 900, model=MODEL) == rl.design_for(named, "cooling.scale", 900)


def test_a_study_without_a_profile_can_be_summarised_under_anothers_stress():
    stress = rl.simulate_stress(ROOF)
    assert rl.summary(rl.assess(rl.Study(), stress=stress))["weakest"] == "IGBT"


def arrays_in(stress):
    for profile in (stress.profile, stress.source):
        yield from profile.channels.values()
    yield from stress.series.values()
    for part in stress.parts:
        yield from (part.temperature, part.loss, part.part.device.network.resistances)


@pytest.mark.parametrize(
    "study",
    [ROOF, ROOF.replace({"profile.refine_to": None}), rl.load_case("wind-turbine").replace({"profile.refine_to": 600})],
    ids=["clouds", "hourly", "wind"],
)
def test_editing_a_result_changes_no_later_run(study):
    first = rl.assess(study, shared=(shared := rl.SharedWork()))
    expected = first.weakest.damage_per_year
    for values in arrays_in(first.stress):
        with contextlib.suppress(ValueError):  # It is read-only.
            values *= 0.5
    for profile in (first.stress.profile, first.stress.source):
        profile.channels["ambient"] = np.zeros(profile.samples)
    assert rl.assess(study, shared=shared).weakest.damage_per_year == expected
