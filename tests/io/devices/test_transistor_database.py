"""Synthetic files in the layout of transistordatabase, with straight curves whose values are plain to see."""

import json

import numpy as np
import pytest

from relialib import InputError, load_device
from relialib.electrothermal.devices.tables import reads_beyond


def channel(t_j, v_g, threshold, slope):
    return {"t_j": t_j, "v_g": v_g, "graph_v_i": [[0, threshold, threshold + 100 * slope], [0, 0, 100]]}


def energy(t_j, v_supply, per_amp, r_g=4):
    graph = [[20, 100], [20 * per_amp, 100 * per_amp]]
    return {"dataset_type": "graph_i_e", "t_j": t_j, "v_supply": v_supply, "r_g": r_g, "v_g": 15, "graph_i_e": graph}


def chip(**changes):
    by_gate = {"t_j": 25, "v_supply": 600, "r_g": None, "graph_i_e": None, "graph_r_e": [[2, 12], [1e-3, 6e-3]]}
    thermal = {"r_th_total": 0.3, "r_th_vector": [0.1, 0.2], "tau_vector": [0.01, 0.1], "c_th_vector": [10, 2]}
    return {
        "t_j_max": 175,
        "thermal_foster": thermal,
        "channel": [channel(25, 11, 2, 0.1), channel(25, 15, 1, 0.01), channel(125, 15, 0.8, 0.02)],
        "e_on": [energy(25, 600, 1e-4), energy(125, 600, 2e-4), energy(25, 800, 1.5e-4), by_gate],
        "e_off": [energy(125, 600, 3e-4)],
    } | changes


@pytest.fixture
def load(tmp_path):
    def load(switch=None, diode=None, **variables):
        content = {"name": "Made_X1", "type": "SiC-MOSFET", "v_abs_max": 1200, "c_oss_er": None}
        (tmp_path / "part.json").write_text(json.dumps(content | {"switch": switch or chip(), "diode": diode}))
        return load_device(tmp_path / "part.json", variables)

    return load


def test_curves_are_read_between_temperatures_and_voltages(load):
    device = load()
    assert (device.name, device.kind, device.material, device.warnings) == ("Made X1", "mosfet", "sic", ())
    assert device.on_state_voltage(np.array([50, 200]), 75) == pytest.approx([0.9 + 0.75, 0.9 + 3], rel=1e-6)
    assert device.turn_on_energy(10, 300, 75) == pytest.approx(10 * 1.5e-4 / 2)
    assert device.turn_on_energy(50, 800, 125) == pytest.approx(50 * 1.5e-4 * 2)
    assert device.network.time_constants == pytest.approx([0.01, 0.1])


def test_the_gate_is_chosen_by_variables(load):
    device = load(Rgon=8, Vgon=10)
    assert device.turn_on_energy(50, 600, 25) == pytest.approx(2 * 50e-4)
    assert device.on_state_voltage(10, 25) == pytest.approx(3)
    with pytest.raises(InputError, match="Rgoff cannot be set"):
        load(Rgoff=8)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("variables", "turn_on", "turn_off"), [({"Vgon": 15, "Vgoff": -4}, 2, 0.4), ({"Vgon": 18, "Vgoff": 0}, 1, 0.8)]
)
def test_an_energy_is_that_of_its_gate_voltage(load, order, variables, turn_on, turn_off):
    e_on = [energy(25, 600, 2e-5), energy(25, 600, 1e-5) | {"v_g": 18}]
    e_off = [energy(25, 600, 4e-6) | {"v_g": -4}, energy(25, 600, 8e-6) | {"v_g": 0}]
    channels = [channel(25, 15, 0, 0.02), channel(25, 18, 0, 0.016)]
    device = load(chip(e_on=e_on[::order], e_off=e_off[::order], channel=channels), **variables)
    assert device.turn_on_energy(100, 600, 25) == pytest.approx(turn_on / 1000)
    assert device.turn_off_energy(100, 600, 25) == pytest.approx(turn_off / 1000)
    assert f"turn-off at {variables['Vgoff']} V" in device.sources["losses and thermal"] and not device.warnings


def test_both_gate_voltages_choose_a_measured_energy_and_a_recovery(load):
    gates = [(15, -4, 1e-4), (15, 0, 2e-4), (18, -4, 3e-4), (18, 0, 4e-4)]
    entries = [energy(25, 600, per_amp) | {"v_g": on, "v_g_off": off} for on, off, per_amp in gates]
    device = load(chip(e_off=[], e_off_meas=entries), chip(e_rr=entries), Vgon=18, Vgoff=-4)
    assert device.turn_off_energy(100, 600, 25) == device.diode.turn_off_energy(100, 600, 25) == pytest.approx(0.03)
    assert "its turn-on energy is that at Vgon = 15 V, the file's nearest to 18 V" in " ".join(device.warnings)


def test_a_zth_curve_that_starts_at_time_zero(load):
    curve = [[0, 0.0001, 0.001, 0.01, 0.1, 1], [0.01, 0.05, 0.3, 0.6, 0.7, 0.7]]
    network = load(chip(thermal_foster={"r_th_total": 0.7, "graph_t_rthjc": curve})).network
    assert network.impedance([0.001, 0.01, 1]) == pytest.approx([0.3, 0.6, 0.7], rel=0.06)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("total", [None, 1.0])
def test_a_fit_that_misses_the_files_curve_is_among_the_devices_warnings(load, total):
    curve = [[1e-4, 1e-2, 1], [0.02, 0.2, 1.0]]  # Three points allow one term.
    device = load(chip(thermal_foster={"r_th_total": total, "graph_t_rthjc": curve}))
    assert "The fit misses the curve" in device.warnings[0]


def test_an_energy_at_one_temperature_is_held_with_a_warning(load):
    device = load()
    with reads_beyond() as clauses:
        assert device.turn_off_energy(50, 600, 25) == pytest.approx(150e-4)
    assert clauses == ["the switching energy is given only at 125 °C, but read at 25 °C"]


@pytest.mark.parametrize("with_curve", [False, True])
def test_foster_terms_that_miss_the_total_give_way_to_it(load, with_curve):
    times = np.geomspace(1e-3, 10, 30)
    curve = [times.tolist(), (0.15 * -np.expm1(-times / 0.5)).tolist()] if with_curve else None
    device = load(chip(thermal_foster=chip()["thermal_foster"] | {"r_th_total": 0.15, "graph_t_rthjc": curve}))
    assert device.network.resistance == pytest.approx(0.15) and "0.3 K/W, not to its 0.15" in device.warnings[0]
    assert device.network.impedance(0.5) == pytest.approx(0.15 * (1 - np.exp(-1)) if with_curve else 0.149, rel=0.01)


def test_a_body_diode_without_network_or_recovery(load):
    curves = [channel(25, 0, 2, 0.01), channel(25, -4, 4, 0.01)]
    diode = load(diode={"channel": curves, "thermal_foster": {"r_th_total": 0, "r_th_vector": None}}).diode
    assert (diode.on_state_voltage(100, 25), diode.network.resistance) == pytest.approx((5, 0.3))
    assert "no recovery energy" in diode.warnings[0] and "one thermal chain" in diode.warnings[1]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"channel": []}, "no channel curves"),
        ({"channel": [{"t_j": 25, "graph_v_i": [[1, 2], [1]]}]}, "equally many"),
        ({"channel": [{"t_j": "warm", "graph_v_i": [[1], [1]]}]}, "switch.channel.0.t_j"),
        ({"thermal_foster": {"r_th_total": 0.1}}, "tau_vector"),
    ],
)
def test_refusals_name_the_file_and_the_cause(load, changes, message):
    with pytest.raises(InputError, match=f"part.json.*{message}"):
        load(chip(**changes))
