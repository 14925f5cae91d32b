"""The phase-shifted bridge against closed forms, and against a simulation of its eight switches."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import relialib as rl
from relialib.electrothermal.topologies.dab.phase_shifted_circuit import Interval, PhaseShiftedCircuit

STUDY = rl.load_case("dab")
DEVICES = {role: choice.device() for role, choice in STUDY.devices.items()}
IDEAL = PhaseShiftedCircuit(200, 13.5, 1e5, 10, 3e-6, 1.0, 1.0, 0.0, 0.0)
OHMS = {"hv": 0.071, "lv": 1.3e-3 + 1.27e-3 / 3}  # the device files' values at 75 °C

# The unknowns: the middles of the four legs, the rectifier's top and the output [V], and both inductors' currents [A].
LAGGING, LEADING, LEFT, RIGHT, TOP, OUT, WINDING, INDUCTOR, SUPPLY, GROUND = range(10)
# Each switch from its drain to its source. Its diode conducts the other way.
SWITCHES = [(SUPPLY, LAGGING), (LAGGING, GROUND), (SUPPLY, LEADING), (LEADING, GROUND)]
SWITCHES += [(TOP, LEFT), (LEFT, GROUND), (TOP, RIGHT), (RIGHT, GROUND)]


def stepped(converter, duty, power, steps=2500, periods=14):
    """Return the last period of a nodal simulation from rest: the unknowns, and each switch's mean loss.

    It knows no intervals. The HV gates follow the clock, and every diode and LV switch follows its own voltage.
    """
    step, turns = 1 / converter.switching_frequency / steps, converter.turns_ratio
    leakage = converter.hv_leakage + turns**2 * converter.lv_leakage
    drops = np.repeat([converter.body_diode_voltage, 0], 4)
    across = np.array([np.eye(10)[drain] - np.eye(10)[source] for drain, source in SWITCHES])

    @cache
    def network(gates, diodes):
        channel = np.where([*gates, *diodes[4:]], 1 / np.repeat([OHMS["hv"], OHMS["lv"]], 4), 1e-6)
        diode = np.array([*diodes[:4], 0, 0, 0, 0]) * 1e3
        rows, memory = across.T * (channel + diode) @ across, np.zeros((10, 10))
        rows[[LAGGING, LEADING, LEFT, RIGHT], WINDING] = 1, -1, -turns, turns
        rows[[TOP, OUT], INDUCTOR] = 1, -1
        rows[WINDING, [LAGGING, LEADING, LEFT, RIGHT]] = -1, 1, turns, -turns
        rows[INDUCTOR, [TOP, OUT]] = -1, 1
        rows[OUT, OUT] = power / converter.output_voltage**2
        stores = [converter.output_capacitance, leakage, converter.output_inductance]
        memory[OUT:SUPPLY, OUT:SUPPLY] = np.diag(stores) / step
        rows, sources = rows + memory, -across.T @ (diode * drops)
        rows[SUPPLY:], sources[SUPPLY:] = np.eye(10)[SUPPLY:], (converter.input_voltage, 0)
        return np.linalg.solve(rows, memory), np.linalg.solve(rows, sources), channel, diode

    # In half periods. The leading leg is low until the positive pulse ends.
    clock, dead = (np.arange(steps) + 0.5) * 2 / steps, converter.dead_time * 2 * converter.switching_frequency
    on = [((clock - start) % 2 > dead) & ((clock - start) % 2 < 1) for start in (0, 1, duty, duty + 1)]
    state, diodes = np.zeros(10), (False,) * 8
    for _ in range(periods):
        record, losses = [], 0
        for gates in zip(*(own.tolist() for own in on), strict=True):
            for _ in range(12):
                carry, drive, channel, diode = network(gates, diodes)
                voltages = across @ (trial := carry @ state + drive)
                if diodes == (diodes := tuple((-voltages > drops).tolist())):
                    break
            record.append(state := trial)
            losses += voltages * (channel * voltages + diode * (voltages + drops)) / steps
    return np.array(record).T, losses


@pytest.mark.parametrize(
    ("changes", "power", "tolerance"),
    [
        ({}, 1800, 0.03),  # The model leaves out how the leading leg's diode speeds the freewheeling current's fall.
        ({"hv_leakage": 4e-6, "dead_time": 1e-7}, 1800, 0.01),  # The diode still conducts at the turn-on.
        ({"dead_time": 0.0, "input_voltage": 260.0, "output_capacitance": 2.75e-6}, 2400, 0.01),
    ],
)
def test_agrees_with_a_time_stepped_circuit(changes, power, tolerance):
    converter = STUDY.converter.model_copy(update=changes)
    waves = converter.waveforms(power, DEVICES)
    unknowns, losses = stepped(converter, waves.pulses.hv_width[0], power)
    assert unknowns[OUT].mean() == pytest.approx(13.5, rel=3e-3), "the solved phase shift gives the output voltage"
    assert waves.rms_current[0] == pytest.approx(np.sqrt(np.mean(unknowns[WINDING] ** 2)), rel=tolerance / 3)
    times = (np.arange(unknowns.shape[1]) + 1) * 1e-5 / unknowns.shape[1]
    for ours, theirs, margin in (
        (waves.current, WINDING, 0.6),
        (waves.inductor_current, INDUCTOR, 0.5),
        (waves.output_voltage, OUT, 0.05),
    ):
        assert ours[0] == pytest.approx(np.interp(waves.time[0], times, unknowns[theirs], period=1e-5), abs=margin)
    expected = {"HV": losses[:2].mean(), "HV leading": losses[2:4].mean(), "LV": losses[4:].mean()}
    computed = {own.name: own.conduction_loss(power, 75)[0] for own in converter.switches(DEVICES)}
    assert computed == pytest.approx(expected, rel=tolerance)


def test_a_smooth_output_has_the_textbooks_loss_of_duty():
    current = np.array([500, 1800, 4000]) / 13.5 / 10
    waves = IDEAL.waveforms([500, 1800, 4000])
    assert waves.pulses.hv_width == pytest.approx(135 / 200 + 4 * 3e-6 * 1e5 * current / 200, rel=1e-5)
    assert IDEAL.highest_power == pytest.approx(135 * (1 - 135 / 200) * 200 / (4 * 3e-6 * 1e5), rel=2e-3)


def test_switching_losses_by_hand():
    lagging, rectifier, leading = STUDY.converter.switches(DEVICES)
    edges = STUDY.converter.waveforms(1800, DEVICES).hv_edges[0]
    turn_off = np.interp(edges, [7.68, 19.2], [5.84e-6, 12.6e-6]) * 200 / 400
    assert lagging.switching_loss(1800, 25) == pytest.approx([1e5 * (turn_off[0] + 64.9e-12 * 200**2)])
    assert leading.switching_loss(1800, 25) == pytest.approx([1e5 * turn_off[1]])
    assert rectifier.switching_loss(1800, 25) == pytest.approx([1e5 * 1.92e-9 * 20**2])


def test_the_lagging_leg_loses_its_soft_turn_on_without_a_jump():
    converters = [STUDY.converter.model_copy(update={"dead_time": time}) for time in np.arange(170, 230, 3) * 1e-9]
    loss = np.array([own.switches(DEVICES)[0].switching_loss(1800, 25)[0] for own in converters])
    assert loss[-1] - loss[0] == pytest.approx(1e5 * 64.9e-12 * 200**2, rel=0.01)
    assert abs(np.diff(loss)).max() < 0.3 * np.ptp(loss)


def test_a_light_load_runs_in_bursts_and_every_loss_grows_from_nothing():
    waves = STUDY.converter.waveforms([20, 40, 200], DEVICES)
    assert waves.inductor_current[:2].min(axis=1) == pytest.approx([0, 0], abs=1e-4)
    assert list(waves.running / waves.running[0]) == pytest.approx([1, 2, 1 / waves.running[0]])
    for part in STUDY.parts():
        loss = part.loss(np.linspace(0, 2000, 101), 75.0)[:, 0]
        assert loss[0] == 0 and (np.diff(loss) > 0).all()


@settings(max_examples=20)
@given(st.floats(170, 500), st.floats(5e-7, 8e-6), st.floats(2e-6, 1e-3), st.floats(1e-6, 1e-4), st.floats(0, 4e-7))
def test_what_goes_in_is_the_load_and_the_losses(voltage, leakage, capacitance, inductance, dead_time):
    circuit = PhaseShiftedCircuit(voltage, 13.5, 1e5, 10, leakage, capacitance, inductance, dead_time, 4, 0.07, 2e-3)
    waves = circuit.waveforms(600)
    current, inductor, diode = waves.current, waves.inductor_current, waves.interval == Interval.LAGGING_DIODE
    supplied = voltage * current * ((waves.hv_level > 0) * 1.0)
    lost = 0.14 * current**2 + 2e-3 * (inductor**2 + (10 * current) ** 2) - 4 * current * diode
    delivered = waves.output_voltage**2 * (600 / waves.running) / 13.5**2
    assert waves.mean(supplied) == pytest.approx(waves.mean(delivered + lost), rel=1e-4)
    assert waves.mean(inductor) == pytest.approx([600 / 13.5], rel=1e-4)


def test_the_legs_are_two_parts_and_the_other_modulations_keep_one():
    assert [(part.name, part.count) for part in STUDY.parts()] == [("HV", 2), ("LV", 4), ("HV leading", 2)]
    triangular = STUDY.replace({"converter.modulation": "triangular"})
    assert [(part.name, part.count) for part in triangular.parts()] == [("HV", 4), ("LV", 4)]


def test_a_result_says_what_the_model_leaves_out():
    def warnings(changes):
        return " ".join(rl.summary(rl.assess(STUDY.replace({"monte_carlo.simulations": 400, **changes})))["warnings"])

    assert "Negative power" in warnings({"load.off_power": -500.0})
    assert "does not use converter.output_inductance or" in warnings({"converter.modulation": "triangular"})
    assert "Negative power" not in (plain := warnings({})) and "does not use" not in plain


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"converter.output_inductance": None}, "needs an output_inductance"),
        ({"converter.input_voltage": 130}, "only steps down.*135 V"),
        ({"converter.dead_time": 300}, "dead_time must be under 1.62e-06 s"),
        ({"load.power": 9000}, "cannot transfer 9,000 W: it reaches 5,4"),
        ({"devices.lv.file": "FS50R12KT4-igbt"}, "devices.lv must be a MOSFET"),
    ],
)
def test_refuses_what_cannot_work(changes, message):
    with pytest.raises(rl.InputError, match=message):
        rl.assess(STUDY.replace(changes))


def test_refuses_a_filter_that_is_none():
    with pytest.raises(rl.InputError, match=r"no steady state.*output_inductance"):
        replace(IDEAL, input_voltage=510, inductance=15e-6, capacitance=1e-7, output_inductance=1e-8).waveforms(10)
