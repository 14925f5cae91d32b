"""Warnings about device data that does not cover a run."""

import numpy as np
import pytest

import relialib as rl
from relialib.analysis.device_checks import device_diagnostics
from relialib.analysis.diagnostics import diagnostics
from relialib.cli import main
from relialib.study.assessment import simulate_stress

HOT_ONLY = """
format = 1
name = "Hot only"
kind = "igbt"
max_temperature = 175
conduction = { temperatures = [25, 150], threshold = [0.9, 0.8], resistance = [0.022, 0.035] }
switching = { voltage = 600, temperatures = [125, 150], currents = [1], turn_off = [[1e-4], [1.4e-4]] }
thermal = { resistances = [0.15], time_constants = [0.01] }
"""
POWER = rl.Profile(600, {"power": np.tile([0, 0, 2000, 2000.0], 6)})


@pytest.fixture
def hot_only(tmp_path):
    (tmp_path / "hot.toml").write_text(HOT_ONLY)
    return tmp_path / "hot.toml"


def warnings_of(study, profile=POWER):
    return " ".join(device_diagnostics(study, simulate_stress(study, profile)))


def test_an_energy_given_only_when_hot_keeps_half_when_cold(hot_only):
    energies = [rl.load_device(hot_only).turn_off_energy(1, 600, temperature) for temperature in (-40, 50, 112.5)]
    assert energies == pytest.approx([0.5e-4, 0.5e-4, 0.8e-4])


HOT_ONLY_XML = """<SemiconductorLibrary><Package class="IGBT" vendor="Made" partnumber="X1">
<SemiconductorData type="IGBT">
<TurnOffLoss><CurrentAxis>0 1</CurrentAxis><VoltageAxis>600</VoltageAxis><TemperatureAxis>125 150</TemperatureAxis>
<Energy scale="1e-4"><Temperature><Voltage>0 1</Voltage></Temperature>
<Temperature><Voltage>0 1.4</Voltage></Temperature></Energy></TurnOffLoss>
<ConductionLoss><ComputationMethod>Formula only</ComputationMethod><Formula>0.02*i</Formula></ConductionLoss>
</SemiconductorData>
<ThermalModel><Branch type="Foster"><RTauElement R="0.2" Tau="0.01"/></Branch></ThermalModel>
</Package></SemiconductorLibrary>"""


@pytest.mark.parametrize(("name", "text"), [("hot.toml", HOT_ONLY), ("hot.xml", HOT_ONLY_XML)], ids=["TOML", "PLECS"])
def test_the_command_names_the_temperatures_of_an_energy_given_only_when_hot(tmp_path, capsys, name, text):
    (tmp_path / name).write_text(text)
    assert main(["device", str(tmp_path / name), "--current", "1", "--voltage", "600", "--temperature", "50"]) == 0
    assert "only from 125 to 150 °C, but read at 50 °C" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("case", "role"), [("pv-2l", "switch"), ("ups-npc", "outer_switch"), ("pv-double-stage", "boost_switch")]
)
def test_a_run_names_the_ranges_that_it_left(hot_only, case, role):
    study = rl.load_case(case, calibrated=False)
    assert "Beyond" not in warnings_of(study)
    found = warnings_of(study.replace({f"devices.{role}.file": hot_only}))
    assert "only from 125 to 150 °C" in found and "only from 0 to 1 A" in found


def test_a_drive_is_checked_at_its_peak_current(hot_only):
    study = rl.load_case("pv-2l", calibrated=False).replace({"devices.switch.file": hot_only})
    profile = rl.Profile(600, {"current": np.tile([0, 10.0], 6), "modulation": np.full(12, 0.5)})
    assert "from 0 to 1 A, but read at 14.1 A" in warnings_of(study, profile)


def test_a_network_that_ends_at_the_case_needs_an_interface():
    study = rl.load_case("pv-2l", calibrated=False).replace({"monte_carlo.simulations": 100})
    assert "ends at the case in devices.switch and devices.diode" in " ".join(diagnostics(rl.assess(study, POWER)))
    assert not warnings_of(study.replace({f"devices.{role}.interface_resistance": 0.3 for role in study.devices}))
    assert not warnings_of(study, rl.Profile(600, {**POWER.channels, "case": np.full(24, 60.0)}))
