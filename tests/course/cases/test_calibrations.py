from importlib import import_module

import numpy as np
import pytest

import relialib as rl
from relialib.course.cases import bond_wire, dab_cooling
from relialib.course.cases.calibration import calibrate
from relialib.course.cases.scorecard import PAPERS, published

CASES = [case for case in PAPERS if case != "dab"]  # It is fitted to a table instead.


@pytest.mark.parametrize("case", CASES)
def test_the_stored_calibration_is_what_the_solver_finds(case):
    measures, study = import_module(f"relialib.course.cases.{case.replace('-', '_')}").MEASURES, rl.load_case(case)
    for stored, solved in zip(study.calibrations, calibrate(case, measures).calibrations, strict=True):
        assert stored.value == pytest.approx(solved.value, 1e-3)
        assert measures[stored.target](study) == pytest.approx(published()[stored.target].value, 3e-3)


def test_only_the_declared_numbers_are_calibrated_to():
    targets = [calibration.target for case in CASES for calibration in rl.load_case(case).calibrations]
    assert sorted(targets) == sorted(name for name, row in published().items() if row.basis == "calibrated")


def test_the_stored_heat_paths_are_the_fit_to_table_2():
    stored, measured = calibrate("dab", {}), dab_cooling.measured_cases()
    fitted = [calibration.value for calibration in dab_cooling.fit_heat_paths().calibrations]
    assert [calibration.value for calibration in stored.calibrations] == pytest.approx(fitted, rel=0.01)
    assert measured.loc[35].tolist() == pytest.approx([(46.3 + 50.0) / 2, (71.8 + 78.1) / 2])
    modelled = dab_cooling.modelled_cases(stored, measured.index)
    assert np.polyfit(measured.index, modelled, 1) == pytest.approx(np.polyfit(measured.index, measured, 1), rel=0.01)
    assert sum("Table II" in note for note in rl.summary(rl.assess(stored))["notes"]) == 4


@pytest.mark.parametrize("case", ["pv-2l", "ups-npc"])
def test_novaks_cases_have_bayerers_intervals_and_the_model_keeps_its_own_spreads(case):
    spreads = rl.load_case(case).lifetime.lifetime_model().spreads
    assert spreads == pytest.approx({"beta1": 0.281 / 4.416, "beta2": 269.197 / 1285}, rel=1e-4)
    assert rl.BAYERER.spreads == {"beta1": 0.05, "beta2": 0.20}


def test_another_model_takes_neither_the_cases_spreads_nor_its_calibrated_scale():
    assert rl.load_case("pv-2l").replace({"lifetime.model": "lesit"}).lifetime.lifetime_model() == rl.LESIT
    formula = {"lifetime.model": "formula", "lifetime.formula": "a / swing^5", "lifetime.coefficients.a": 1e14}
    assert rl.load_case("pv-2l").replace(formula).lifetime.spreads == {}
    other = rl.load_case("pv-double-stage").replace({"lifetime.model": "bayerer"})
    assert other.lifetime.lifetime_model() == rl.BAYERER
    assert [calibration.key for calibration in other.calibrations] == ["devices.link_capacitor.resistance_scale"]


def test_another_model_keeps_what_it_can_use_and_refuses_a_spread_given_with_it():
    study = rl.load_case("ups-npc")
    assert study.replace({"lifetime.model": "reigosa"}).lifetime == study.lifetime.model_copy(
        update={"model": "reigosa"}
    )
    with pytest.raises(rl.InputError, match="Unknown coefficient 'beta1'"):
        rl.load_case("pv-2l").replace({"lifetime.model": "lesit", "lifetime.spreads.beta1": 0.1})


def test_held_cycles_are_those_left_out_counted_at_sixty_seconds():
    study = rl.load_case("bond-wire").replace({"profile.refine_to": 60})
    held = bond_wire.with_long_cycles_held(study)
    cycles = rl.simulate_stress(held)["IGBT"].cycles["profile"]
    assert cycles.heating_time.max() > rl.DAY
    by_hand = cycles.count / rl.REIGOSA.cycles_to_failure(cycles.swing, cycles.minimum, cycles.heating_time.clip(0, 60))
    assert rl.miner_damage(cycles, held.lifetime.lifetime_model()) == pytest.approx(by_hand.sum())
