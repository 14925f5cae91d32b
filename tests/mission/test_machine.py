"""The machine against motulator's loci, and against a search over every current."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from motulator.drive.control.sm import TorqueCharacteristics
from motulator.drive.utils import SynchronousMachinePars

import relialib as rl

MACHINE = rl.load_case("electric-vehicle").machine
LOSSLESS = MACHINE.model_copy(update={"resistance": 0.0})
THEIRS = TorqueCharacteristics(SynchronousMachinePars(n_p=4, R_s=0, L_d=0.12e-3, L_q=0.30e-3, psi_f=0.06))
VOLTAGE = 1.1 * 400 / 2


def rpm_at(flux):
    return VOLTAGE / flux / 4 * 30 / np.pi


def test_below_the_voltage_limit_the_current_is_motulators_mtpa():
    locus = THEIRS.mtpa_locus(np.sqrt(2) * 400)
    current, _ = LOSSLESS.solve(locus.tau_M, 500, 400)
    assert current == pytest.approx(locus.i_s, abs=1e-4)


def test_the_highest_torque_is_motulators_along_the_current_limit_and_mtpv():
    limits = THEIRS.mtpv_and_current_limits(np.sqrt(2) * 400)
    flux = np.linspace(0.015, 0.13, 12)
    assert LOSSLESS.highest_torque(rpm_at(flux), 400) == pytest.approx(limits.tau_M_vs_abs_psi_s(flux), rel=0.01)


def test_in_field_weakening_motulator_finds_the_torque_and_the_flux_of_the_voltage_limit():
    current, _ = LOSSLESS.solve([0, 60, -100], 11_000, 400)
    assert THEIRS.torque(THEIRS.flux(current)) == pytest.approx([0, 60, -100], abs=1e-6)
    assert rpm_at(abs(THEIRS.flux(current))) == pytest.approx([11_000] * 3)


@settings(max_examples=40)
@given(st.floats(-400, 400), st.floats(-16_000, 16_000), st.sampled_from([0.12e-3, 0.3e-3]))
def test_no_smaller_current_gives_the_torque(torque, speed, q_inductance):
    machine, d = MACHINE.model_copy(update={"q_inductance": q_inductance}), np.linspace(-566, 0, 20_000)
    q, turning = torque / (6 * (0.06 + (0.12e-3 - q_inductance) * d)), speed * 4 * np.pi / 30
    voltage = np.hypot(0.008 * d - turning * q_inductance * q, 0.008 * q + turning * (0.06 + 0.12e-3 * d))
    least = np.hypot(d, q)[voltage <= VOLTAGE].min(initial=np.inf) / np.sqrt(2)
    supply = machine.supply(torque, speed, 400)
    if least > 400.1:
        assert np.isnan(supply["current"])
    elif least < 399.9:
        assert supply["current"] == pytest.approx(least, abs=0.05)
        assert supply["power"] == pytest.approx(torque * speed * np.pi / 30 + 3 * 0.008 * least**2, abs=2)
        apparent = 3 * supply["current"] * supply["modulation"] * 400 / np.sqrt(8)
        assert apparent * np.cos(supply["angle"]) == pytest.approx(supply["power"], abs=1e-6)


def test_refuses_swapped_inductances():
    with pytest.raises(rl.InputError, match="swapped"):
        rl.load_case("electric-vehicle").replace({"machine.d_inductance": 1e-3})
