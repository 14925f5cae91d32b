"""Devices, parts and results show a few facts, and never their arrays or functions."""

from dataclasses import replace

import numpy as np
import pytest

import relialib as rl
from relialib.electrothermal import POSITIONS, count_usage
from relialib.electrothermal.thermal.coupled import Temperatures

IGBT = rl.load_device("FS50R12KT4-igbt")
INVERTER = rl.TwoLevel(dc_voltage=700, switching_frequency=8000, phase_voltage=230)
PARTS = INVERTER.parts({"switch": IGBT, "diode": rl.load_device("FS50R12KT4-diode")})


def test_a_device_shows_its_ratings():
    assert repr(IGBT) == (
        "<Semiconductor: name: FS50R12KT4_B15 IGBT; kind: igbt; limits: 150 °C, 1200 V; thermal resistance: 0.54 K/W>"
    )
    assert "limits: 150 °C (assumed);" in repr(replace(IGBT, rated_voltage=None, temperature_is_rated=False))
    assert repr(rl.load_device("electrolytic-390uF-450V")).endswith("capacitance: 390 µF; rated life: 3000 h>")


def test_a_part_shows_its_devices():
    assert repr(PARTS[0]) == "<Part: name: IGBT; devices: 6 × FS50R12KT4_B15 IGBT; voltage: 700 V>"
    assert "voltage: not given" in repr(replace(PARTS[0], voltage=None))


def test_a_network_shows_its_terms_only_in_the_table():
    assert repr(IGBT.network) == "<Foster: terms: 4; resistance: 0.54 K/W; time constants: 0.01 to 0.1 s>"
    assert "0.0324 K/W, 0.01 s" in IGBT.network._repr_html_()


def test_temperatures_show_their_ranges():
    result = Temperatures(np.array([25.0, 40.0]), {"IGBT": np.array([25.0, 70.0])}, {"IGBT": np.zeros(2)})
    assert repr(result) == "<Temperatures: samples: 2; heat sink: 25.0 to 40.0 °C; IGBT: 25.0 to 70.0 °C>"
    assert repr(Temperatures(np.empty(0), {"IGBT": np.empty(0)}, {})) == "<Temperatures: samples: 0>"


@pytest.mark.parametrize(
    "make",
    [
        lambda: rl.junction_temperatures(PARTS, rl.Foster([0.3], [300]), np.linspace(0, 9000, 500), 25, 60),
        lambda: INVERTER.operating_points({"power": np.linspace(0, 9000, 500)}),
        lambda: INVERTER.operating_points({"power": np.empty(0)}),
        lambda: rl.load_case("dab").converter.waveforms([900, 1800]),
        lambda: rl.load_case("ups-npc").converter.simulate(50e3, 1),
        lambda: count_usage(rl.load_case("ups-npc").converter.simulate(50e3, 1))[POSITIONS[0]],
    ],
)
def test_a_result_fits_on_a_line(make):
    result = make()
    assert len(repr(result)) <= 120 and "array" not in repr(result) and "nan" not in repr(result)
    assert result._repr_html_().startswith("<table")
