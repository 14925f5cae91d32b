"""Converters whose losses or junction temperatures come from elsewhere."""

import numpy as np
import pandas as pd
import pytest

import relialib as rl
from relialib.analysis.improvements import design_improvements

T1, D1 = np.repeat([0.0, 60, 25], [12, 3, 15]), np.repeat([0.0, 20, 12], [12, 3, 15])
LOSSES = pd.DataFrame(
    {"Time / s": np.arange(30), "T1 / W": T1, "D1 / kW": D1 / 1e3, "P_T2 (W)": 1.0, "Tj_x": 50, "Tj_y": 60}
)
STUDY = rl.Study.parse(
    {
        "profile": {"ambient": 40},
        "converter": {
            "topology": "external",
            "parts": {"T1": {"loss": "T1 / W", "count": 2}, "D1": {"loss": "D1 / kW", "count": 3}},
        },
        "devices": {"T1": "FS50R12KT4-igbt", "D1": "FS50R12KT4-diode"},
        "cooling": {"resistances": [0.5], "time_constants": [200]},
        "monte_carlo": {"simulations": 500},
    }
)
BY_JUNCTION = {
    "converter.parts": {"T1": {"junction": "T1 (C)", "count": 2}, "D1": {"junction": "D1 (K)", "count": 3}},
    "cooling": None,
}


@pytest.fixture
def assessed(tmp_path):
    def run(changes, table=LOSSES):
        table.to_csv(tmp_path / "simulated.csv", index=False)
        return rl.assess(STUDY.replace({"profile.files": [tmp_path / "simulated.csv"], **changes}))

    return run


def junctions():
    """Return both parts' temperatures in the last of many repeats, by filtering the losses."""
    sink = rl.Foster([0.5], [200]).rise(np.tile(2 * T1 + 3 * D1, 300), 1.0)
    networks = [rl.load_device(name).network for name in ("FS50R12KT4-igbt", "FS50R12KT4-diode")]
    return [
        (40 + sink + network.rise(np.tile(loss, 300), 1.0))[-30:]
        for network, loss in zip(networks, (T1, D1), strict=True)
    ]


def warnings(result):
    return " ".join(rl.summary(result)["warnings"])


def test_the_parts_share_the_heat_sink(assessed):
    result = assessed({})
    for part, expected in zip(result.stress.parts, junctions(), strict=True):
        assert part.temperature == pytest.approx(expected, abs=1e-6)
    assert [(part.name, part.count) for part in result.components] == [("T1", 2), ("D1", 3)]


@pytest.mark.parametrize("method", ["sp", "sdp", "dp"])
def test_junction_temperatures_give_the_life_that_their_losses_do(assessed, method):
    hot, cool = junctions()
    table, changes = (
        pd.DataFrame({"t (s)": np.arange(30), "T1 (C)": hot, "D1 (K)": cool + 273.15}),
        {"monte_carlo.method": method},
    )
    assert assessed(BY_JUNCTION | changes, table).b_life(10) == pytest.approx(assessed(changes).b_life(10), rel=1e-4)


def test_one_of_our_own_converters_can_come_back_as_losses():
    ours = rl.load_case("pv-double-stage").replace({"lifetime.line_cycles": False, "monte_carlo.simulations": 200})
    result = rl.assess(ours, rl.Profile(60.0, {"power": np.repeat([0, 2500.0, 900], 20)}))
    parts = {
        part.name: {"loss": "x", "count": part.count, "voltage": part.part.voltage} for part in result.stress.parts
    }
    devices = {name: ours.devices[ours.roles_of(name)[0]].model_dump() for name in parts}
    external = ours.replace({"converter": {"topology": "external", "parts": parts}, "devices": devices, "fides": None})
    losses = rl.Profile(60.0, {f"loss of {part.name}": part.loss for part in result.stress.parts})
    assert rl.assess(external, losses).b_life(10) == pytest.approx(result.b_life(10), rel=1e-3)


def test_what_is_not_known_is_said(assessed):
    table = LOSSES.assign(**{"D1 (C)": 70 + D1, "C1 (W)": T1 / 50})
    parts = {"converter.parts.D1": {"junction": "D1 (C)"}, "converter.parts.C1": {"loss": "C1 (W)"}}
    said = warnings(assessed(parts | {"devices.C1": "electrolytic-390uF-450V", "target.years": 1}, table))
    assert "The loss of D1 is not known" in said and "C1 is taken to age at its rated voltage" in said
    assert "No voltage rating was checked for T1, D1 and C1" in said


def test_a_voltage_is_checked_and_changes_are_suggested(assessed):
    result = assessed({"converter.parts.T1.voltage": 1250})
    assert rl.summary(result)["verdict"] == "fails"
    assert design_improvements(result, None)["Lower every loss by 10 %"] > 1.5


def test_a_trip_starts_and_ends_at_the_ambient(assessed):
    part = assessed({"usage": {"trips_per_day": 2, "repeats": 100}}).stress["T1"]
    assert part.cycles["profile"].swing.max() == pytest.approx(junctions()[0].max() - 40, abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "table", "message"),
    [
        ({"converter.parts.T1.loss": "T9"}, LOSSES, "no column 'T9' for the loss of T1"),
        ({}, LOSSES.assign(**{"T1 / W": np.where(np.arange(30) == 4, -9, T1)}), "row 6 .*loss of T1 is -9 W"),
        ({"cooling.scale": 20}, LOSSES, "as the profile repeats, T1 settles nowhere"),
        ({"converter.parts.T1.junction": "Tj_x"}, LOSSES, "converter.parts.T1: Give the column of either"),
        ({"converter.parts.T2": {"loss": "T1 / W"}}, LOSSES, "devices.T2 is missing"),
        ({"cooling": None}, LOSSES, r"no \[cooling\]"),
        ({"lifetime.line_cycles": True}, LOSSES, "line_cycles needs"),
    ],
)
def test_refusals_name_the_part_or_the_row(assessed, changes, table, message):
    with pytest.raises(rl.InputError, match=message):
        assessed(changes, table)


def test_a_profile_in_memory_needs_each_parts_channel():
    with pytest.raises(rl.InputError, match="no channel 'loss of D1'"):
        rl.assess(STUDY, rl.Profile(1.0, {"loss of T1": T1}))
