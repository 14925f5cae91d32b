import numpy as np
import pytest

import relialib as rl

STUDY = rl.load_case("dab").replace({"converter.modulation": "triangular", "converter.output_capacitance": 1e3})
DEVICES = {role: choice.device() for role, choice in STUDY.devices.items()}
HV, LV = STUDY.converter.bridges(DEVICES)
WIDTH = np.sqrt(1800 * 4 * 1e5 * 3e-6 / (200 * 65))
PEAK = 65 * WIDTH * 5e-6 / 3e-6


@pytest.mark.parametrize(("bridge", "celsius", "ohms"), [(HV, 25, 0.062), (HV, 150, 0.1), (LV, 175, 100 * 2.57e-3)])
def test_conduction_is_half_the_rms_current_squared_times_the_hot_resistance(bridge, celsius, ohms):
    assert bridge.conduction_loss(1800, celsius) == pytest.approx([PEAK**2 * WIDTH * 200 / 135 / 3 * ohms / 2])


def test_triangular_current_costs_one_turn_off_and_the_capacitances():
    turn_off = (12.6e-6 + (PEAK - 19.2) * (12.6e-6 - 5.84e-6) / (19.2 - 7.68)) * 200 / 400
    assert HV.switching_loss(1800, 25) == pytest.approx([2e5 * (turn_off + 64.9e-12 * 200**2) / 4], rel=1e-3)
    assert LV.switching_loss(1800, 25) == pytest.approx([4e5 * 1.92e-9 * 13.5**2 / 4], rel=1e-3)


def test_an_edge_is_soft_or_hard_by_the_sign_of_its_current():
    assert HV.edge_energy(np.array([19.2, -19.2]), 25) == pytest.approx([12.6e-6 / 2, 41.7e-6 / 2])


def test_an_edge_is_fully_soft_once_the_inductance_holds_the_energy_of_both_capacitances():
    enough = 200 * np.sqrt(2 * 64.9e-12 / 3e-6)
    current = enough * np.array([1e-9, 0.5, 1, 2])
    shorted = HV.edge_energy(current, 25) - HV.device.turn_off_energy(current, 200, 25)
    assert shorted / (64.9e-12 * 200**2) == pytest.approx([1, 0.25, 0, 0], abs=1e-6)
    assert HV.edge_energy(np.array([-1e-9]), 25) == pytest.approx(shorted[:1])


def test_a_converter_that_is_off_loses_nothing():
    part = STUDY.replace({"converter.modulation": "single-phase-shift"}).parts()[0]
    off, idling = part.loss(np.array([0.0, 1.0]), 25)[:, 0]
    assert off == 0
    assert idling > 10


def test_refuses_an_igbt():
    with pytest.raises(rl.InputError, match=r"devices\.hv must be a MOSFET"):
        STUDY.replace({"devices.hv.file": "FS50R12KT4-igbt"}).parts()
