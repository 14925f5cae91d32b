from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from relialib import InputError
from relialib.electrothermal.topologies.dab.circuit import DabCircuit, Pulses

PAPER = DabCircuit(200, 13.5, 1e5, 10, 3e-6, 5.5e-6, 0.005)
STIFF = replace(PAPER, capacitance=1e3)
SQUARE_WAVE_LIMIT = 200 * 135 / (8 * 1e5 * 3e-6)


def test_single_phase_shift_has_its_closed_form_power():
    shift = np.linspace(-0.9, 0.9, 13)
    power = STIFF.power(Pulses(np.ones(13), np.ones(13), shift))
    assert power == pytest.approx(4 * SQUARE_WAVE_LIMIT * shift * (1 - abs(shift)), abs=0.01)
    assert STIFF.highest_power == pytest.approx(SQUARE_WAVE_LIMIT)


def test_single_phase_shift_is_solved_for_its_closed_form_shift():
    shift = replace(STIFF, full_width=True).control([1800, -1800]).shift
    assert shift == pytest.approx(np.array([1, -1]) * (1 - np.sqrt(1 - 1800 / SQUARE_WAVE_LIMIT)) / 2, rel=1e-5)


def test_triangular_current_has_its_closed_form():
    width = np.sqrt(1800 * 4 * 1e5 * 3e-6 / (200 * 65))
    peak = 65 * width * 5e-6 / 3e-6
    waves = STIFF.waveforms(STIFF.control(1800))
    assert waves.pulses.hv_width == pytest.approx([width])
    assert waves.rms_current == pytest.approx([peak * np.sqrt(width * 200 / 135 / 3)])
    assert [*waves.hv_edges[0], *waves.lv_edges[0]] == pytest.approx([0, peak, 0, 0], abs=1e-3)


def stepped(circuit, pulses, power, steps=2000, periods=60):
    """Return the last period of a plain simulation from rest, with the four legs gated one by one."""
    hv_width, lv_width, shift = (float(value[0]) for value in pulses)
    lv_start = hv_width / 2 + shift - lv_width / 2
    starts = np.array([0, hv_width, lv_start, lv_start + lv_width])
    # The share of each step in which a leg is high, so that an edge need not fall on a step.
    fine = (np.arange(steps * 100) + 0.5) * 2 / (steps * 100)
    legs = ((fine - starts[:, None]) % 2 < 1).reshape(4, steps, 100).mean(axis=2)
    levels = list(zip((legs[0] - legs[1]).tolist(), (legs[2] - legs[3]).tolist(), strict=True))
    battery = circuit.output_voltage - circuit.resistance * power / circuit.output_voltage
    step, current, voltage = 1 / circuit.frequency / steps, 0.0, circuit.output_voltage
    for _ in range(periods):
        record = []
        for hv, lv in levels:
            record.append((current, voltage))
            drive = (hv * circuit.input_voltage - lv * circuit.turns_ratio * voltage) / circuit.inductance
            middle = current + drive * step / 2
            decay = np.exp(-step / (circuit.resistance * circuit.capacitance)).item()
            before, settled = voltage, battery + circuit.resistance * lv * circuit.turns_ratio * middle
            voltage = settled + (voltage - settled) * decay
            current += step * (drive - lv * circuit.turns_ratio * (voltage - before) / 2 / circuit.inductance)
    return np.arange(steps) * step, *np.array(record).T


@pytest.mark.parametrize(
    ("changes", "power"),
    [
        ({}, 1800),
        ({}, -1800),
        ({}, 8000),
        ({"full_width": True}, 1800),
        ({"input_voltage": 110}, 1800),
        ({"resistance": 0.05}, 900),
    ],
)
def test_agrees_with_a_time_stepped_circuit(changes, power):
    circuit = replace(PAPER, **changes)
    waves = circuit.waveforms(circuit.control(power))
    time, current, voltage = stepped(circuit, waves.pulses, power)
    assert voltage.mean() == pytest.approx(13.5, abs=2e-3), "the battery takes the power that was asked for"
    assert waves.current[0] == pytest.approx(np.interp(waves.time[0], time, current), abs=0.25)
    assert waves.rms_current[0] == pytest.approx(np.sqrt(np.mean(current**2)), rel=2e-3)
    hv_width, lv_width, shift = (value[0] for value in waves.pulses)
    edges = np.array([0, hv_width, (hv_width - lv_width) / 2 + shift, (hv_width + lv_width) / 2 + shift]) * 5e-6
    helping = np.interp(edges, time, current, period=1e-5) * [-1, 1, 1, -1]
    assert [*waves.hv_edges[0], *waves.lv_edges[0]] == pytest.approx(helping, abs=0.3)


@settings(max_examples=30)
@given(
    st.sampled_from([100.0, 135.0, 135.001, 400.0]),
    st.floats(1e-6, 1e-3),
    st.floats(1e-4, 0.02),
    st.booleans(),
    st.floats(-0.7, 1),
)
def test_control_delivers_any_power_within_reach(voltage, capacitance, resistance, full_width, share):
    circuit = replace(
        PAPER, input_voltage=voltage, capacitance=capacitance, resistance=resistance, full_width=full_width
    )
    power = circuit.highest_power * np.array([share, 0, 1, 1e-13])
    assert circuit.power(circuit.control(power)) == pytest.approx(power, abs=1e-4)


@pytest.mark.parametrize(("power", "side"), [(12_000, "LV"), (-12_000, "HV")])
def test_refuses_a_power_beyond_reach(power, side):
    with pytest.raises(InputError, match=f"cannot transfer 12,000 W to the {side} side: it reaches 11,250 W"):
        STIFF.control([0, power])
