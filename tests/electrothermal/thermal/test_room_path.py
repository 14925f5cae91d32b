"""The second heat path against the resistor network that it stands for."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy.integrate import solve_ivp

import relialib as rl

STUDY = rl.load_case("pv-2l", calibrated=False)


def run(study, power, ambient, step):
    return rl.junction_temperatures(study.parts(), study.heat_sink(), power, ambient, step)


@settings(max_examples=15)
@given(st.sampled_from([0.0, 0.3, 2.0]), st.floats(0.5, 50), st.none() | st.floats(-20, 60))
def test_the_steady_state_solves_the_nodes(interface, to_room, room):
    own = {"interface_resistance": interface, "room_resistance": to_room, "room_temperature": room}
    study = STUDY.replace({f"devices.switch.{key}": value for key, value in own.items()})
    state = run(study, [2500.0], 40.0, rl.YEAR)
    igbt, diode, sink = state.loss["IGBT"][0], state.loss["diode"][0], state.heat_sink[0]
    case = state.junction["IGBT"][0] - 0.54 * igbt
    through_interface = igbt - (case - (40 if room is None else room)) / to_room
    assert case - sink == pytest.approx(interface * through_interface, abs=1e-3)
    assert sink - 40 == pytest.approx(0.3276 * 6 * (through_interface + diode), abs=1e-3)
    assert state.junction["diode"][0] - sink == pytest.approx(diode * study.parts()[1].device.network.resistance)


def test_a_load_step_follows_the_circuit_with_the_cases_heat_capacity():
    own = {"interface_resistance": 2.0, "interface_time_constant": 2.0, "room_resistance": 4.0, "room_temperature": 20}
    changes = {f"devices.switch.{key}": value for key, value in own.items()}
    study = STUDY.replace(changes | {"cooling": {"resistances": [0.3], "time_constants": [600.0]}})
    state = run(study, np.append(0.0, np.full(15_000, 2500.0)), 40.0, 0.1)
    times = 0.1 * np.arange(len(state.heat_sink))

    def slopes(time, nodes):
        case, sink = nodes
        igbt, diode = (np.interp(max(time, 0.1), times, state.loss[name]) for name in ("IGBT", "diode"))
        to_sink = (case - sink) / 2.0
        return [igbt - to_sink - (case - 20) / 4.0, (6 * (to_sink + diode) - (sink - 40) / 0.3) / 2000]

    at = [20, 50, 600, 6000, 15_000]
    start = [state.junction["IGBT"][0], state.heat_sink[0]]
    assert slopes(-1, start)[1] < 0.01 and start[0] < start[1] < 40, "at rest, the room cools the heat sink"
    case, sink = solve_ivp(slopes, (0, times[-1]), start, "LSODA", times[at], rtol=1e-7).y
    assert state.heat_sink[at] == pytest.approx(sink, abs=0.03)
    assert state.junction["IGBT"][at] - 0.54 * state.loss["IGBT"][at] == pytest.approx(case, abs=0.05)


def test_a_path_that_carries_nothing_changes_nothing():
    power = np.random.default_rng(0).uniform(0, 2500, 50)
    mounted = STUDY.replace({"devices.switch.interface_resistance": 0.5})
    blocked = mounted.replace({"devices.switch.room_resistance": 1e12, "devices.switch.room_temperature": 0})
    assert run(blocked, power, 30.0, 5.0).junction["IGBT"] == pytest.approx(
        run(mounted, power, 30.0, 5.0).junction["IGBT"]
    )


def test_a_capacitor_has_none():
    with pytest.raises(rl.InputError, match=r"capacitor.*no room_resistance"):
        rl.load_case("pv-double-stage").replace({"devices.link_capacitor.room_resistance": 5.0}).parts()
