"""Both inverters at operating points, against closed forms and against the switched waveform."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import relialib as rl
from relialib.base.options import naming_flags
from relialib.electrothermal import point_tables, sparse_grid
from relialib.electrothermal.inverter import link_ripple
from relialib.electrothermal.operating_points import OperatingPoints, PhaseState
from relialib.electrothermal.point_tables import ROWS, PointTables
from relialib.electrothermal.sparse_grid import SparseGrid

SILICON = {"switch": rl.load_device("FS50R12KT4-igbt"), "diode": rl.load_device("FS50R12KT4-diode")}
CARBIDE = {"switch": rl.load_device("assumed-750V-sic"), "diode": rl.load_device("assumed-750V-sic-body-diode")}
DRIVE = {"dc_voltage": 400, "switching_frequency": 10e3}
TIME = (np.arange(400_000) + 0.5) / 400_000  # one period, with 200 of the carrier
CARRIER = abs(2 * (200 * TIME % 1) - 1)


def state(current, modulation, angle, dc_voltage=400.0):
    return PhaseState(np.array([current]), np.array([modulation]), np.array([angle]), dc_voltage, 50.0)


def losses(converter, devices, phases, celsius=150.0):
    return {part.name: part.loss_at(phases, celsius).mean() for part in converter.parts(devices)}


@settings(max_examples=25)
@given(st.floats(1, 80), st.floats(0, 1), st.floats(-np.pi, np.pi), st.floats(200, 900))
def test_the_tables_give_the_closed_form_of_sinusoidal_pwm(current, modulation, angle, voltage):
    tables = PointTables(rl.TwoLevel(**DRIVE).parts(SILICON), None, np.array([0.0, 1.0]), 0.0)
    nodes, weights = tables.locate(OperatingPoints(np.zeros(1), state(current, modulation, angle, np.array([voltage]))))
    peak = np.sqrt(2) * current
    for table, (slope, energy, sign) in zip(tables.loss, [(0.029, 10e-3, 1), (0.018, 3.5e-3, -1)], strict=True):
        m = sign * modulation * np.cos(angle)
        conduction = 0.8 * peak * (1 / (2 * np.pi) + m / 8) + slope * peak**2 * (1 / 8 + m / (3 * np.pi))
        expected = conduction + 10e3 * energy * peak / 50 / np.pi * voltage / 600
        assert table[list(ROWS).index(150), nodes[0]] @ weights[0] == pytest.approx(expected, rel=0.012)


@pytest.mark.parametrize(("devices", "synchronous"), [(SILICON, False), (CARBIDE, True)])
def test_points_that_are_tabulated_together_get_what_each_gets_alone(devices, synchronous, monkeypatch):
    monkeypatch.setattr(point_tables, "BATCH", 16)
    parts = rl.TwoLevel(**DRIVE, synchronous=synchronous).parts(devices)
    # Few values of each quantity, so that many points share a current, a reference or a whole waveform.
    choices = ([15.0, 63.0], [0.5, 1.1], [0.0, np.pi / 2], [255.0, 511.0], [0.0, 7.0, 31.0])
    random = np.random.default_rng(0)
    phases = PhaseState(*(random.choice(values, 40) for values in choices))
    tables = PointTables(parts, 1.0, np.array([0.0, 1.0]), 0.0)
    tables.locate(OperatingPoints(np.zeros(9), PhaseState(*(values[:9] for values in phases))))
    nodes, weights = tables.locate(OperatingPoints(np.zeros(40), phases))
    part, row = parts[0], list(ROWS).index(100)
    ripple = tables.ripple[part.name]
    for point, node in enumerate(nodes[np.arange(40), weights.argmax(axis=1)]):
        current, modulation, angle, voltage, frequency = (values[point] for values in phases)
        colder, loss, hotter = (part.loss_at(state(current, modulation, angle, voltage), t)[0] for t in (75, 100, 125))
        assert tables.loss[0, row, node] == pytest.approx(loss.mean())
        if frequency == 0:
            assert ripple.waveforms[row, ripple.followed[node]] == pytest.approx(loss, abs=1e-4)
            continue
        rise, network = 0, part.device.network
        for _ in range(point_tables.FEEDBACK_PASSES):
            heated = loss + (hotter - colder) / 50 * rise
            rise = network.periodic_rise(heated, 1 / frequency) - network.resistance * loss.mean()
        assert [ripple.above[row, node], ripple.below[row, node]] == pytest.approx([rise.max(), -rise.min()])


@given(st.lists(st.lists(st.floats(0, 2000), min_size=7, max_size=7), min_size=1, max_size=5))
def test_the_corners_of_the_grid_average_to_the_sample(positions):
    grid = SparseGrid(len(positions))
    nodes, weights = grid.locate([np.array(axis) for axis in positions])
    assert weights.min() >= 0 and weights.sum(axis=1) == pytest.approx(np.ones(7))
    assert (grid.positions(0)[:, nodes] * weights).sum(axis=-1) == pytest.approx(np.array(positions), abs=1e-9)
    assert np.unique(grid.positions(0), axis=1).shape[1] == grid.size


def test_too_many_nodes_name_the_argument_or_the_flag(monkeypatch):
    monkeypatch.setattr(sparse_grid, "MOST_NODES", 3)
    with pytest.raises(rl.InputError, match=r'with columns=\{CHANNEL: "none"\}\.$'):
        SparseGrid(1).locate([np.arange(9.0)])
    with naming_flags(), pytest.raises(rl.InputError, match=r"with --column CHANNEL=none\.$"):
        SparseGrid(1).locate([np.arange(9.0)])


def gates(command, dead_samples):
    """Return when a switch and its complement are on, each a dead time after its command."""
    late = np.roll(command, dead_samples)
    return command & late, ~command & ~late


@pytest.mark.parametrize("angle", [0.4, 2.9])
def test_a_synchronous_leg_against_its_gate_signals(angle):
    current = np.sqrt(2) * 200 * np.sin(2 * np.pi * TIME)
    upper, lower = gates((1 + 0.8 * np.sin(2 * np.pi * TIME + angle)) / 2 > CARRIER, 20)
    conduction = np.mean(
        upper * 4.5e-3 * current**2 + (~upper & ~lower & (current < 0)) * (2.8 * -current + 4e-3 * current**2)
    )
    switching = 10e3 * (6.0e-3 + 0.6e-3) * np.sqrt(2) * 200 / 300 / np.pi
    converter = rl.TwoLevel(**DRIVE, synchronous=True, dead_time=1e-6)
    assert losses(converter, CARBIDE, state(200, 0.8, angle)) == pytest.approx(
        {"MOSFET": conduction + switching}, rel=3e-3
    )


@pytest.mark.parametrize("angle", [0.4, 2.9])
def test_a_synchronous_npc_leg_against_its_gate_signals(angle):
    current, reference = np.sqrt(2) * 200 * np.sin(2 * np.pi * TIME), 0.8 * np.sin(2 * np.pi * TIME + angle)
    (first, third), (second, _) = gates(reference > CARRIER, 20), gates(reference + 1 > CARRIER, 20)
    channel, body = 4.5e-3 * current**2, 2.8 * -current + 4e-3 * current**2
    outer = np.mean(first * channel + (~first & ~third & (current < 0)) * body)
    inner = np.mean(second * channel * ((current > 0) | ~third))
    still = {role: device.scaled(switching=0) for role, device in CARBIDE.items()}
    devices = {
        "outer_switch": still["switch"],
        "inner_switch": still["switch"],
        "diode": still["diode"],
        "clamp_diode": still["diode"],
    }
    found = losses(rl.Npc(**DRIVE, control="pwm", synchronous=True, dead_time=1e-6), devices, state(200, 0.8, angle))
    assert list(found) == ["outer MOSFET", "inner MOSFET", "clamp diode"]
    assert [found["outer MOSFET"], found["inner MOSFET"]] == pytest.approx([outer, inner], rel=0.01)


@pytest.mark.parametrize(("modulation", "angle"), [(0.3, 0.0), (0.9, 0.6), (1.0, 2.0)])
def test_the_link_ripple_against_the_switched_current(modulation, angle):
    phases = 2 * np.pi * (TIME + np.arange(3)[:, None] / 3)
    drawn = (((1 + modulation * np.sin(phases + angle)) / 2 > CARRIER) * np.sqrt(2) * 100 * np.sin(phases)).sum(axis=0)
    assert link_ripple(state(100, modulation, angle)) == pytest.approx([drawn.std()], rel=2e-3)
    converter = rl.TwoLevel(**DRIVE, link_capacitors=4, link_capacitors_in_series=2)
    part = converter.parts({**SILICON, "link_capacitor": rl.load_device("electrolytic-390uF-450V")})[-1]
    assert (part.count, part.voltage) == (8, 200)
    assert part.loss_at(state(100, modulation, angle), 50).item() == pytest.approx(
        part.device.esr(10e3) * drawn.var() / 16, rel=4e-3
    )


@pytest.mark.parametrize(
    ("case", "changes", "power"),
    [("pv-2l", {}, 2500.0), ("bond-wire", {}, -8000.0), ("ups-npc", {"converter.control": "pwm"}, 40e3)],
)
def test_a_power_is_the_simplest_operating_point(case, changes, power):
    study = rl.load_case(case).replace({**changes, "converter.power_factor": 0.95, "converter.parallel": 2})
    phases = study.converter.operating_points({"power": np.array([power])}).phases
    for part in study.parts():
        assert part.count == 12
        assert part.loss_at(phases, 100.0).mean() == pytest.approx(
            part.loss(np.array([power]), 100.0).mean(), rel=0.02, abs=0.01
        )


def test_parallel_devices_each_carry_their_share():
    assert losses(rl.TwoLevel(**DRIVE, parallel=3), SILICON, state(90, 0.8, 0.3)) == pytest.approx(
        losses(rl.TwoLevel(**DRIVE), SILICON, state(30, 0.8, 0.3))
    )
    one, two = (rl.load_case("ups-npc").replace({"converter.parallel": count}).parts()[0] for count in (1, 2))
    assert 0.3 < two.loss(np.array([53e3]), 80).mean() / one.loss(np.array([53e3]), 80).mean() < 0.5


def test_switching_energies_follow_their_exponents():
    energy = rl.load_device("assumed-750V-diode").turn_off_energy(np.array([0, 75, 300, 600]), 300, 150)
    assert energy == pytest.approx(7e-3 * np.array([0, 0.25, 1, 2]) ** 0.6 * 0.75**0.6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rl.TwoLevel(**DRIVE, synchronous=True).parts(SILICON), "synchronous needs a MOSFET"),
        (lambda: rl.TwoLevel(**DRIVE, synchronous=True, dead_time=500), "Give it in s"),
        (lambda: rl.TwoLevel(**DRIVE).parts(SILICON)[0].loss(np.ones(1), 25), "phase_voltage or load_resistance"),
        (
            lambda: rl.TwoLevel(**DRIVE).parts({**SILICON, "link_capacitor": SILICON["diode"]}),
            "link_capacitor cannot be",
        ),
        (lambda: rl.Npc(**DRIVE), "phase_voltage is missing"),
        (lambda: rl.Npc(**DRIVE, control="pwm", phase_voltage=100), "dc_capacitance is missing"),
        (lambda: rl.load_case("ups-npc").replace({"converter.synchronous": True}), 'needs control = "pwm"'),
    ],
)
def test_refuses_what_cannot_work(call, message):
    with pytest.raises(ValueError, match=message):
        call()
