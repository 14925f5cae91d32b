from dataclasses import replace

import numpy as np
import pytest

import relialib as rl
from relialib.base.formula import Formula
from relialib.wearout.formula_model import FormulaModel
from relialib.wearout.table_model import Curves, TableModel
from relialib.wearout.variation import Covariance

MANY = rl.count_cycles(np.random.default_rng(0).normal(60, 10, 5000))
SHOWN = {
    "cycles": MANY,
    "no cycles": rl.Cycles.joined([]),
    "one row": MANY[0],
    "extrapolation": rl.extrapolation(MANY),
    "table": TableModel(curves=Curves(np.linspace(3, 5, 50), np.linspace(16, 9, 50)[None])),
    "formula": FormulaModel(formula=Formula(" + ".join(["a / swing"] * 100)), values={"a": 1e6}),
    "covariance": replace(rl.BAYERER, covariance=Covariance(("a", "beta1"), np.eye(2))),
    "drawn": rl.BAYERER.with_coefficients({"beta1": np.linspace(-5, -4, 500)}),
    **rl.published_models(),
}


@pytest.mark.parametrize("shown", SHOWN.values(), ids=SHOWN)
def test_a_repr_is_one_short_line_without_arrays(shown):
    text = repr(shown)
    assert text.startswith(f"<{type(shown).__name__}: ")
    assert len(text) < 280 and "\n" not in text and "array" not in text
    assert shown._repr_html_().startswith("<table")


def test_a_model_shows_a_changed_coefficient():
    assert "bond_current: 7;" in repr(replace(rl.BAYERER, bond_current=7))
