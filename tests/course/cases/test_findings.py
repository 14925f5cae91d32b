"""Each finding must be able to come out either way, so each is given results that should turn it."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import relialib as rl
from relialib.course.cases import bond_wire, dab, dab_findings, novak, pv_2l, pv_double_stage, ups_npc
from relialib.course.cases.scorecard import published


def verdicts(findings):
    return [finding.agrees for finding in findings]


def printed(case, swap=None):
    """Return a paper's own table as a comparison, perhaps with some methods in each other's place."""

    def result(method, variation):
        method = (swap or {}).get(method, method)
        return SimpleNamespace(b_life=lambda x: published()[novak.life_id(case, method, variation, x)].value)

    return {(method, level): result(method, level) for method in ("sp", "sdp", "dp") for level in novak.VARIATIONS}


def test_novak_2021_agrees_with_its_own_table_and_not_with_one_in_disorder():
    assert verdicts(pv_2l.findings(printed("pv-2l"))) == [True] * 3
    assert verdicts(pv_2l.findings(printed("pv-2l", {"sp": "dp", "dp": "sp"}))) == [False] * 3


@pytest.mark.parametrize(("changes", "agrees"), [({}, True), ({"devices.clamp_diode.resistance_scale": 3.0}, False)])
def test_novak_2020(changes, agrees):
    ups = printed("ups-npc", {} if agrees else {"sp": "dp", "dp": "sp"})
    study = rl.load_case("ups-npc").replace(changes)
    vars(ups["sdp", 0.05]).update(study=study, stress=rl.simulate_stress(study))
    assert verdicts(ups_npc.findings(ups, printed("pv-2l"))) == [agrees] * 5


@pytest.mark.parametrize(("error", "of_dp", "expected"), [(0.5, 0.2, [True, True]), (3.0, 3.0, [False, False])])
def test_convergence(error, of_dp, expected):
    counts, random = np.repeat([100, 1000], 5), np.random.default_rng(0)

    def fits(size):
        noise = 1 + size / np.sqrt(counts) * random.standard_normal((2, len(counts)))
        return pd.DataFrame({"simulations": counts, "shape": 2 * noise[0], "scale": 100 * noise[1]})

    sizes = {"sp": error, "sdp": error, "dp": of_dp}
    runs = {(level, method): fits(size) for level in novak.VARIATIONS for method, size in sizes.items()}
    assert verdicts(pv_2l.convergence_findings(pd.concat(runs, names=["variation", "method"]))) == expected


def test_reigosa():
    def cycles(swings, heating_time, counts):
        return rl.Cycles.of(np.array(swings), 20.36, heating_time, np.array(counts))

    classes = {"line": cycles([7.3], 0.01, [1.57e9]), "profile": cycles([1.0, 24.8], 23.71, [1e6, 72264.0])}
    deviations = {name: published()[f"bond-wire.sd.{name}"].value for name in bond_wire.SPREADS}
    lives = np.linspace(19, 62, 100)
    assert verdicts(bond_wire.findings(SimpleNamespace(cycles=classes), deviations, lives)) == [True] * 5
    harsh = SimpleNamespace(cycles=classes | {"profile": cycles([50.0], 23.71, [72264.0])})
    assert verdicts(bond_wire.findings(harsh, deviations | {"swing": 1.0}, 2 * lives)) == [False] * 5


def test_peyghami():
    study = rl.load_case("pv-double-stage").replace({"monte_carlo.simulations": 100})
    results = pv_double_stage.assess_locations(study)

    def with_rates(**by_location):
        def observed(result, parts):
            rates = {f"fides.parts.{part}.field_rate": 1000.0 - place for place, part in enumerate(parts)}
            return replace(result, study=result.study.replace(rates))

        return {name: observed(results[name], parts) for name, parts in by_location.items()}

    assert verdicts(pv_double_stage.findings(with_rates(A=["Ci", "Db", "Cb"], B=["Db", "Qi", "Qb"]))) == [True] * 5
    results = {name: replace(result, model=rl.PEYGHAMI) for name, result in results.items()}
    assert verdicts(pv_double_stage.findings(with_rates(A=["Di"], B=["Di"]))) == [False] * 5


def test_song():
    def grid(hv_swing):
        load, ambient = (axis.ravel() for axis in np.meshgrid(np.linspace(1, 2, 6), np.linspace(25, 75, 6)))
        swings = {"HV": hv_swing(load), "LV": 20 * load**2}
        return pd.concat(
            pd.DataFrame({"part": part, "load": load, "ambient": ambient, "mean": ambient + swing / 2, "swing": swing})
            for part, swing in swings.items()
        )

    s_shaped = grid(lambda load: 30 + 10 * np.tanh(4 * (load - 1.5)))
    assert verdicts(dab_findings.findings(dab.printed_lives(), s_shaped, {"HV": -1.1, "LV": -2})) == [True] * 5
    triangular = dab.modelled_lives(
        rl.load_case("dab", calibrated=False).replace({"converter.modulation": "triangular"})
    )
    alike = grid(lambda load: 10 * load**2)
    assert verdicts(dab_findings.findings(triangular, alike, {"HV": -2, "LV": -2})) == [False] * 5


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ([1, 2, 3], "rise"),
        ([-1, -2, -2], "fall"),
        ([3, 2, 2.1], "turn"),
        ([3, 2, 2.01], "fall"),
        ([2, 2.01, 2], "flat"),
    ],
)
def test_a_trend(line, expected):
    assert dab_findings.trend(np.array(line, dtype=float)) == expected
