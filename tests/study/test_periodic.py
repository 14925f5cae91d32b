"""A profile that repeats is in its periodic steady state, whichever row it starts at."""

import numpy as np
import pytest

import relialib as rl
from relialib.study.lives import nominal_damage

LIFT = rl.Study.parse(
    {
        "profile": {"ambient": 40},
        "converter": {
            "topology": "two-level",
            "dc_voltage": 600,
            "switching_frequency": 8000,
            "phase_voltage": 200,
            "link_capacitors": 30,
            "link_capacitors_in_series": 2,
        },
        "devices": {
            "switch": "assumed-750V-igbt",
            "diode": "assumed-750V-diode",
            "link_capacitor": "electrolytic-390uF-450V",
        },
        "cooling": {"resistances": [0.1], "time_constants": [200]},
        "monte_carlo": {"simulations": 200},
    }
)
DUTY = np.repeat([0, 1, 0.6, 0.3], [24, 6, 24, 6])
RIPPLES = [{}, {"line_cycles": True}, {"line_cycles": True, "line_peaks": True}]


def damages(study, step, channels, shared=None):
    stress = rl.simulate_stress(study, rl.Profile(step, channels), shared=shared)
    return [sum(nominal_damage(study, part).values()) for part in stress.parts]


def each(change, channels):
    return {name: change(values) for name, values in channels.items()}


def channels_of(kind, load, step):
    if kind == "power":
        return {"power": 60e3 * load}
    frequency = {"fast": 40 + 30 * load, "crawling": (0.2 + 0.9 * load) / step, "stopping": 20 * load * (load > 0.5)}
    return {"current": 100 * load, "modulation": 0.2 + 0.6 * load, "frequency": frequency[kind]}


@pytest.mark.parametrize("lifetime", RIPPLES, ids=["means", "line cycles", "line peaks"])
@pytest.mark.parametrize("kind", ["power", "fast", "crawling", "stopping"])
def test_rotating_a_profile_or_writing_it_twice_changes_no_damage(kind, lifetime):
    shared = rl.SharedWork()
    for seed in range(28, 36):
        random = np.random.default_rng(seed)
        levels = np.append([1, 0.4], random.uniform(0, 1, 3) * (random.random(3) > 0.25))
        load, step = np.repeat(levels, random.integers(1, 60, 5)), random.choice([0.1, 0.5, 30])
        study = LIFT.replace({"lifetime": lifetime, "cooling.time_constants": [random.choice([1.0, 20, 200])]})
        channels, shift = channels_of(kind, load, step), random.integers(1, len(load))
        expected = pytest.approx(damages(study, step, channels, shared), rel=0.01, abs=0)
        assert damages(study, step, each(lambda values, by=shift: np.roll(values, by), channels), shared) == expected
        assert damages(study, step, each(lambda values: np.tile(values, 2), channels), shared) == expected


def test_a_drive_cycle_may_start_at_any_speed():
    car, speed = rl.load_case("electric-vehicle").replace({"usage": None}), rl.load_cycle("us06").channels
    hardest = int(np.diff(speed["vehicle_speed"]).argmax()) + 1
    rotated = each(lambda values: np.roll(values, -hardest), speed)
    assert damages(car, 1.0, rotated) == pytest.approx(damages(car, 1.0, speed), rel=1e-3)


ROOM = {"devices.switch.interface_resistance": 0.1, "devices.switch.room_resistance": 0.15}


@pytest.mark.parametrize(
    "changes", [{}, ROOM, {"cooling.time_constants": [0.2], "devices.link_capacitor.time_constant_scale": 1e-4}]
)
@pytest.mark.parametrize("chunk", [7, 1000])
def test_the_temperatures_are_those_after_many_repeats(changes, chunk):
    study, power = LIFT.replace(changes), 60e3 * DUTY
    long_run = rl.junction_temperatures(study.parts(), study.heat_sink(), np.tile(power, 500), 40.0, 0.5)
    for part in rl.simulate_stress(study, rl.Profile(0.5, {"power": power}), chunk=chunk).parts:
        assert part.temperature == pytest.approx(long_run.junction[part.name][-60:], abs=1e-3)


@pytest.mark.parametrize(
    "changes",
    [
        {"monte_carlo.method": "dp", "monte_carlo.simulations": 4000},
        {"usage": {"trips_per_day": 100, "cold_start": False}},
    ],
)
def test_mc_dp_and_warm_trips_are_periodic_too(changes):
    lives = [
        rl.assess(LIFT.replace(changes), rl.Profile(0.5, {"power": 60e3 * np.roll(DUTY, shift)})).b_life(10)
        for shift in (0, -24)
    ]
    assert lives[0] == pytest.approx(lives[1], rel=0.03)  # MC-DP's noise meets other samples.


def test_a_profile_that_is_refined_as_it_is_read_is_periodic_too():
    study = rl.load_case("wind-turbine").replace({"turbine.turbulence": 0, "cooling.time_constants": [5000]})
    wind = rl.Profile(60.0, {"wind_speed": np.array([2.0, 2, 9, 9, 9, 2, 2, 2]), "ambient": np.full(8, 10.0)})
    sink = rl.simulate_stress(study, wind, chunk=100).series["heat sink"]
    assert len(sink) == 480 and abs(sink[0] - sink[-1]) < abs(np.diff(sink)).max()


@pytest.mark.parametrize("lifetime", RIPPLES[::2])
def test_a_shift_is_its_cycle_written_out(lifetime):
    trips, channels = LIFT.replace({"lifetime": lifetime, "usage.trips_per_day": 3}), channels_of("fast", DUTY, 0.5)
    shift = trips.replace({"usage.repeats": 40})
    written_out = damages(trips, 0.5, each(lambda values: np.tile(values, 40), channels))
    assert damages(shift, 0.5, channels) == pytest.approx(written_out, rel=1e-9)
    stress = rl.simulate_stress(shift, rl.Profile(0.5, channels), chunk=97)
    assert stress.series["heat sink"][0] == 40 and stress.duty == pytest.approx(3 * 1200 / rl.DAY)
    assert stress.trips[0].repeats == pytest.approx(3 * 365)


def test_a_peak_that_would_run_away_if_it_lasted_is_no_runaway():
    power = np.repeat([200e3, 0], [2, 200])
    with pytest.raises(rl.InputError, match="runaway"):
        rl.junction_temperatures(LIFT.parts(), LIFT.heat_sink(), power, 40.0, 0.5)
    assert rl.simulate_stress(LIFT, rl.Profile(0.5, {"power": power}))["IGBT"].peak_temperature < 150


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cooling.scale": 15}, "as the profile repeats, IGBT settles nowhere"),
        ({"cooling.scale": 15, "usage": {"trips_per_day": 1, "repeats": 900}}, r"row 2\d .*in repeat \d+ of.*IGBT"),
        ({"usage": {"trips_per_day": 1, "repeats": 3000}}, "do not fit in a day"),
        ({"usage.repeats": 10**9}, "usage.repeats = 1,000,000,000 would make"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(rl.InputError, match=message):
        rl.assess(LIFT.replace(changes), rl.Profile(0.5, {"power": 60e3 * DUTY}))
