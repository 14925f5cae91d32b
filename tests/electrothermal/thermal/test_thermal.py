import numpy as np
import pytest
from scipy.integrate import solve_ivp

import relialib as rl
from relialib.electrothermal.converter import ANGLES
from relialib.electrothermal.loss_tables import tabulate_losses
from relialib.electrothermal.thermal.coupled import ThermalModel

NETWORK = rl.Foster([0.0324, 0.1782, 0.1728, 0.1566], [0.01, 0.02, 0.05, 0.1])
SINK = rl.Foster([0.067, 0.1737, 0.0869], [412.5, 70.3, 3.244])
DEVICES = {"switch": rl.load_device("FS50R12KT4-igbt"), "diode": rl.load_device("FS50R12KT4-diode")}
GRID = rl.TwoLevel(dc_voltage=700, switching_frequency=8000, phase_voltage=230)


def integrate(slope, state, inputs, step):
    states = []
    for held in inputs:
        state = solve_ivp(slope, (0, step), state, args=(held,), method="LSODA", rtol=1e-9, atol=1e-10).y[:, -1]
        states.append(state)
    return np.array(states)


@pytest.mark.parametrize("step", [0.003, 0.05, 300.0])
def test_foster_against_an_ode_solver(step):
    loss = np.random.default_rng(0).uniform(0, 50, 30)
    terms = integrate(lambda _, x, p: (NETWORK.resistances * p - x) / NETWORK.time_constants, np.zeros(4), loss, step)
    assert NETWORK.rise(loss, step) == pytest.approx(terms.sum(axis=1), 1e-6)


def test_a_converted_ladder_against_an_ode_solver():
    resistance, capacitance = np.array([0.01, 0.24, 0.17, 0.23]), np.array([0.0016, 0.006, 0.06, 0.36])

    def slope(_, nodes, power):
        flow = (nodes - np.append(nodes[1:], 0)) / resistance
        return (np.append(power, flow[:-1]) - flow) / capacitance

    junction = integrate(slope, np.zeros(4), np.ones(20), 0.004)[:, 0]
    assert rl.Foster.from_cauer(resistance, capacitance).impedance(0.004 * np.arange(1, 21)) == pytest.approx(
        junction, 1e-6
    )


def test_the_coupled_model_against_an_ode_solver():
    igbt, diode = parts = GRID.parts(DEVICES)
    networks = [igbt.device.network, diode.device.network, SINK]
    resistances = np.concatenate([network.resistances for network in networks])
    time_constants = np.concatenate([network.time_constants for network in networks])

    def junctions(rises):
        return 30 + rises[..., 8:].sum(-1) + np.array([rises[..., :4].sum(-1), rises[..., 4:8].sum(-1)])

    def slope(_, rises, power):
        losses = [part.loss(np.array([power]), at).mean() for part, at in zip(parts, junctions(rises), strict=True)]
        return (resistances * np.repeat([*losses, 6 * sum(losses)], (4, 4, 3)) - rises) / time_constants

    power = np.repeat([0.0, 15_000, 4000], (1, 4, 3))
    result = rl.junction_temperatures(parts, SINK, power, 30.0, 1.0)
    expected = junctions(integrate(slope, np.zeros(11), power, 1.0))
    assert np.array(list(result.junction.values())) == pytest.approx(expected, abs=0.1)  # We hold the loss over a step.


def test_the_steady_state_is_equation_1():
    state = rl.junction_temperatures(GRID.parts(DEVICES), SINK, [12_000.0] * 3, 40.0, 1.0)
    expected = state.loss["IGBT"] * 0.54 + 6 * (state.loss["IGBT"] + state.loss["diode"]) * 0.3276 + 40
    assert state.junction["IGBT"] == pytest.approx(expected)


def test_the_line_swing_against_time_stepping():
    igbt = GRID.parts(DEVICES)[0]
    tables = tabulate_losses([igbt], 0, 10_000, 0.02)
    loss = igbt.loss(np.array([10_000.0]), 75.0)[0]
    fine = np.interp(np.arange(2000) / 2000 * 2 * np.pi, ANGLES, loss, period=2 * np.pi)
    terms, rises = np.zeros(4), []
    for power in np.tile(fine, 40):
        terms = terms + 1e-5 * (NETWORK.resistances * power - terms) / NETWORK.time_constants
        rises.append(terms.sum())
    last = np.array(rises[-2000:])
    assert tables.read(tables.swing[0], 75.0, 10_000.0) == pytest.approx(np.ptp(last), 0.003)
    assert tables.read(tables.dip[0], 75.0, 10_000.0) == pytest.approx(last.mean() - last.min(), 0.003)


@pytest.mark.parametrize(("power", "power_factor"), [(10_000, 1.0), (6000, 0.7), (-10_000, 1.0)])
def test_two_level_losses_against_the_closed_form(power, power_factor):
    peak, index = np.sqrt(2) * abs(power) / (3 * 230 * power_factor), 2 * np.sqrt(2) * 230 / 700
    parts = GRID.model_copy(update={"power_factor": power_factor}).parts(DEVICES)
    for part, (threshold, slope, energy, sign) in zip(
        parts, [(0.8, 0.029, 10e-3, 1), (0.8, 0.018, 3.5e-3, -1)], strict=True
    ):
        m = sign * np.sign(power) * index * power_factor
        conduction = threshold * peak * (1 / (2 * np.pi) + m / 8) + slope * peak**2 * (1 / 8 + m / (3 * np.pi))
        switching = 8000 * energy * peak / 50 / np.pi * 700 / 600
        assert part.loss(np.array([power]), 150.0).mean() == pytest.approx(conduction + switching, 1e-3)


def test_chunks_carry_the_state():
    parts, power = GRID.parts(DEVICES), np.random.default_rng(0).uniform(-9000, 9000, 500)
    model = ThermalModel(parts, SINK, tabulate_losses(parts, power.min(), power.max()), 2.0)
    chunked = np.concatenate([model.run(chunk, 20.0).junction["IGBT"] for chunk in np.split(power, [0, 1, 77, 300])])
    assert chunked.tolist() == rl.junction_temperatures(parts, SINK, power, 20.0, 2.0).junction["IGBT"].tolist()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rl.junction_temperatures(GRID.parts(DEVICES), SINK.scaled(50), [0, 1e4], 25, 3600), "Thermal runaway"),
        (lambda: rl.junction_temperatures(GRID.parts(DEVICES), SINK, [], 25, 1), "empty"),
        (lambda: rl.junction_temperatures(GRID.parts(DEVICES), SINK, [1, 2], [25, np.nan], 1), "ambient is NaN"),
        (lambda: rl.junction_temperatures(GRID.parts(DEVICES), SINK, [1, 2], [25] * 3, 1), "ambient has 3"),
        (lambda: GRID.model_copy(update={"dc_voltage": 400}).waveforms(np.ones(1)), "dc_voltage of 400"),
        (lambda: GRID.parts({**DEVICES, "switch": DEVICES["diode"]}), "devices.switch cannot be"),
        (lambda: GRID.parts({**DEVICES, "diode": DEVICES["switch"]}), "devices.diode cannot be"),
        (lambda: rl.Foster([1, 2], [1]), "as many"),
        (lambda: rl.Foster([1], [0]), "above zero"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(rl.InputError, match=message):
        call()
