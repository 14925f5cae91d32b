"""A model's error against the measured lives, by plain loops and by simulation."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import relialib as rl
from relialib.base.files import DATA
from relialib.reliability.model_error import ModelError, measured_lives, prediction_errors


def test_the_errors_against_a_plain_loop():
    by_condition = {}
    for _, test in measured_lives().iterrows():
        if test["failed"]:
            life = rl.SKIM63.cycles_to_failure(test["swing (K)"], test["minimum (°C)"], test["heating time (s)"])
            by_condition.setdefault((test["laboratory"], test["condition"]), []).append(np.log(life / test["cycles"]))
    expected = {condition: np.mean(errors) for condition, errors in by_condition.items()}
    assert prediction_errors(rl.SKIM63).to_dict() == pytest.approx(expected)


def test_the_users_module_does_not_change_them():
    assert prediction_errors(replace(rl.BAYERER, bond_current=5)).equals(prediction_errors(rl.BAYERER))


def test_the_two_copies_of_ghrablis_lives_agree():
    published = pd.read_csv(DATA / "published/ghrabli-2025.csv")
    assert sorted(measured_lives().query("laboratory == 'Ghrabli'")["cycles"]) == sorted(published["cycles"])


def test_editing_the_table_changes_no_later_result():
    tests = measured_lives()
    tests["cycles"] = 1
    assert measured_lives()["cycles"].min() > 1000


@pytest.mark.parametrize(
    ("name", "expected"), [("bayerer", 36), ("skim63", 34), ("semikron-baseplate", 33), ("lesit", 31)]
)
def test_the_conditions_held_with_their_laboratory_left_out(name, expected):
    errors = prediction_errors(rl.published_models()[name])
    held = 0
    for laboratory, left_out in errors.groupby("laboratory"):
        low, high = ModelError.of(errors.drop(laboratory)).life_factors()
        held += np.exp(-left_out).between(low, high).sum()
    assert held == expected  # as docs/evidence.md states


def test_the_range_holds_a_new_laboratory_nine_times_in_ten():
    random = np.random.default_rng(0)
    index = pd.MultiIndex.from_product([range(4), range(9)], names=["laboratory", "condition"])
    held = []
    for _ in range(300):
        errors = 0.3 + np.repeat(random.normal(0, 0.6, 4), 9) + random.normal(0, 0.3, 36)
        low, high = ModelError.of(pd.Series(errors, index)).life_factors()
        true_factors = np.exp(-(0.3 + random.normal(0, np.hypot(0.6, 0.3), 50)))
        held.append(np.mean((low <= true_factors) & (true_factors <= high)))
    assert 0.87 <= np.mean(held) <= 0.93


def test_one_laboratory_is_refused():
    with pytest.raises(rl.InputError, match="two laboratories"):
        ModelError.of(prediction_errors(rl.BAYERER).loc[["Aalborg"]])
