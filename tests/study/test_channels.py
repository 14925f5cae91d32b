"""Which channels a study uses, what it says of the others, and what it refuses."""

import json

import numpy as np
import pandas as pd
import pytest

import relialib as rl
from relialib.cli import main

FEW = {"monte_carlo.simulations": 1000}
GRID = rl.load_case("bond-wire", calibrated=False).replace({**FEW, "lifetime": {}, "profile.ambient": 30})
DRIVE = GRID.replace({"converter.phase_voltage": None, "converter.pole_pairs": 2})
LOAD = np.tile(np.repeat([0.1, 1.0], 5), 6)
LOG = pd.DataFrame(
    {
        "Time (s)": np.arange(60.0),
        "I (A)": 20 * LOAD,
        "m": 230 * np.sqrt(8) / 700,
        "cosphi": 0.8,
        "Speed (rpm)": 1500.0,
        "Power (W)": 3 * 230 * 20 * LOAD * 0.8,
    }
)


@pytest.fixture
def assessed(tmp_path):
    def run(study, table=LOG, **changes):
        table.to_csv(tmp_path / "log.csv", index=False)
        return rl.assess(study.replace({"profile.files": [tmp_path / "log.csv"], **changes}))

    return run


def warnings(result):
    return " ".join(rl.summary(result)["warnings"])


def profile(**channels):
    return rl.Profile(1.0, {name: values * np.ones(60) for name, values in channels.items()})


def damage(study, **channels):
    return [part.damage_per_year for part in rl.assess(study, profile(**channels)).components]


def test_a_study_of_power_keeps_to_the_power_and_names_the_rest(assessed):
    result = assessed(GRID)
    assert result.b_life(10) == assessed(GRID, LOG[["Time (s)", "Power (W)"]]).b_life(10)
    assert rl.summary(result)["ignored_channels"] == ["current", "modulation", "power_factor", "speed"]
    assert "ignored: current in 'I (A)', modulation in 'm', power_factor in 'cosphi'" in warnings(result)


def test_a_drive_finds_its_columns_and_names_the_power(assessed):
    result = assessed(DRIVE)
    assert rl.summary(result)["used_channels"] == ["current", "modulation", "power_factor", "speed"]
    assert "the power is not used" in warnings(result)
    assert result.b_life(10) == pytest.approx(assessed(GRID, **{"converter.power_factor": 0.8}).b_life(10), rel=0.02)


@pytest.mark.parametrize("lifetime", [{}, {"line_cycles": True}, {"line_cycles": True, "line_peaks": True}])
def test_every_way_of_saying_one_operating_point_gives_one_damage(lifetime):
    grid, drive, power = GRID.replace({"lifetime": lifetime}), DRIVE.replace({"lifetime": lifetime}), 11_040 * LOAD
    expected = damage(grid.replace({"converter.power_factor": 0.8}), power=power)
    by_current = {"current": 20 * LOAD, "modulation": 230 * np.sqrt(8) / 700, "power_factor": 0.8}
    for study, channels in (
        (grid, {"power": power, "reactive_power": 0.75 * power}),
        (grid, {"power": power, "power_factor": 0.8}),
        (grid, {"current": 20 * LOAD, "power_factor": 0.8}),
        (drive, {**by_current, "speed": -1500}),
        (drive.replace({"converter.dc_voltage": 300}), {**by_current, "frequency": 50, "dc_voltage": 700}),
    ):
        assert damage(study, **channels) == pytest.approx(expected, rel=0.04), list(channels)


def test_the_npc_takes_them_too():
    npc = rl.load_case("ups-npc").replace({**FEW, "converter.control": "pwm", "lifetime.parts": None})
    phases = npc.converter.operating_points({"power": 50e3 * LOAD, "reactive_power": 20e3 * LOAD}).phases
    expected = damage(npc.replace({"converter.power_factor": float(np.cos(np.arctan(0.4)))}), power=50e3 * LOAD)
    drive = npc.replace(
        {"converter": {"topology": "npc", "control": "pwm", "dc_voltage": 700, "switching_frequency": 1e4}}
    )
    by_current = damage(drive, current=phases.current, modulation=phases.modulation, power_factor=np.cos(phases.angle))
    assert by_current[:3] == pytest.approx(expected[:3], rel=0.05)
    assert damage(npc, power=50e3 * LOAD, reactive_power=20e3 * LOAD) == pytest.approx(by_current, rel=1e-6)


def test_a_measured_case_takes_the_place_of_the_cooling(assessed):
    table = LOG[["Time (s)", "Power (W)"]].assign(**{"NTC (degC)": 60 + 10 * LOAD})
    study = GRID.replace(
        {"cooling": None, "devices.switch.interface_resistance": 5.0, "devices.switch.time_constant_scale": 1e-3}
    )
    result = assessed(study, table)
    igbt = result.stress["IGBT"]
    assert igbt.temperature == pytest.approx(60 + 10 * LOAD + 0.65 * igbt.loss, abs=1e-3)
    assert "interface resistances are not used" in warnings(result)


def test_reactive_power_by_night_heats_the_inverter_and_keeps_it_on():
    study = rl.load_case("bond-wire", calibrated=False).replace({"profile.refine_to": None, "fides": {}, **FEW})
    plain, night = rl.assess(study), rl.assess(study.replace({"pv.night_reactive_power": 5000}))
    dark = plain.stress.series["power"] == 0
    rise = night.stress["IGBT"].temperature - plain.stress["IGBT"].temperature
    assert rise[dark].min() > 5 and abs(rise[~dark]).max() < 0.1
    assert night.constant_rates["IGBT"]["humidity"] == 0 < plain.constant_rates["IGBT"]["humidity"]


def test_a_link_capacitor_ages_by_its_ripple_and_is_rated_by_the_highest_voltage():
    study = GRID.replace(
        {"devices.link_capacitor": "electrolytic-390uF-450V", "converter.link_capacitors_in_series": 2}
    )
    by_power = rl.assess(study, profile(power=5000 * LOAD))["capacitor"]
    steady = rl.assess(study, profile(power=5000 * LOAD, dc_voltage=700))["capacitor"]
    assert steady.damage_per_year == pytest.approx(by_power.damage_per_year, rel=0.03)  # The tables differ.
    assert "capacitor sees 500 V" in warnings(rl.assess(study, profile(power=5000 * LOAD, dc_voltage=700 + 300 * LOAD)))


def test_a_mosfet_without_its_channel_gets_a_warning_and_a_shorter_life():
    study = rl.load_case("electric-vehicle").replace({**FEW, "profile.cycle": "us06"})
    study = study.replace({"devices": {"switch": "assumed-750V-sic", "diode": "assumed-750V-sic-body-diode"}})
    plain, synchronous = rl.assess(study), rl.assess(study.replace({"converter.synchronous": True}))
    assert "converter.synchronous" in warnings(plain) and "converter.synchronous" not in warnings(synchronous)
    assert synchronous.b_life(10) > plain.b_life(10)


def test_line_cycles_that_are_off_and_matter_are_measured():
    slow, load = GRID.replace({"converter.line_frequency": 8}), profile(power=10e3 * LOAD)
    both = rl.assess(slow.replace({"lifetime.line_cycles": True, "lifetime.line_peaks": True}), load)
    ratio = both["IGBT"].damage_per_year / rl.assess(slow, load)["IGBT"].damage_per_year
    assert ratio > 10 and f"the damage is {ratio:,.0f} times as large" in warnings(rl.assess(slow, load))
    assert "Line cycles are off" not in warnings(both)
    fast = GRID.replace({"converter.line_frequency": 2000, "converter.switching_frequency": 20e3})
    assert "Line cycles are off" not in warnings(rl.assess(fast, load))


def test_a_steady_load_has_just_its_line_cycles_with_or_without_peaks():
    lifetime = {"line_cycles": True}
    plain = rl.simulate_stress(GRID.replace({"lifetime": lifetime}), profile(power=10e3))["IGBT"]
    peaks = rl.simulate_stress(GRID.replace({"lifetime": {**lifetime, "line_peaks": True}}), profile(power=10e3))[
        "IGBT"
    ]
    assert sum(own.count.sum() for own in peaks.cycles.values()) == pytest.approx(50 * rl.YEAR, rel=1e-3)
    assert sum(map(rl.miner_damage, peaks.cycles.values())) == pytest.approx(
        rl.miner_damage(plain.cycles["line"]), rel=0.03
    )


def test_at_standstill_the_unlucky_device_carries_the_peak_current():
    study = DRIVE.replace({"lifetime.line_cycles": True})
    stress = rl.simulate_stress(study, profile(current=20, modulation=0, power_factor=1, speed=0))
    igbt, peak = study.parts()[0].device, np.array(20 * np.sqrt(2))
    hot = stress["IGBT"].peak_temperature
    loss = igbt.conduction_loss(peak, hot) / 2 + 7000 * igbt.switching_energy(peak, 700, hot)
    assert stress["IGBT"].envelope[1][-1] == pytest.approx(stress.series["heat sink"][-1] + 0.65 * loss, abs=0.1)


@pytest.mark.parametrize("case", ["electric-vehicle", "wind-turbine"])
def test_any_chunk_size_gives_the_same(case):
    study, wind = rl.load_case(case), rl.Profile(600.0, {"wind_speed": np.array([1.0, 5, 9, 3])})
    given = wind if study.turbine else rl.load_cycle("us06")
    whole, chunked = (rl.simulate_stress(study, given, chunk=size)["diode"] for size in (10**6, 97))
    assert chunked.temperature == pytest.approx(whole.temperature, abs=1e-9)
    for name, cycles in whole.cycles.items():
        assert rl.miner_damage(chunked.cycles[name]) == pytest.approx(rl.miner_damage(cycles), rel=1e-9) != 0


def test_a_generators_table_is_its_machine():
    study, wind = rl.load_case("wind-turbine").replace({"profile.refine_to": None}), np.linspace(2.5, 20, 50)
    series = rl.simulate_stress(study, rl.Profile(60.0, {"wind_speed": wind})).series
    for name, values in study.machine.supply(**study.turbine.shaft(wind), dc_voltage=1100).items():
        assert series[name] == pytest.approx(values, rel=2e-3), name


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("m", 1.3, "Over-modulation: the modulation is 1.300"),
        ("m", -0.5, "modulation is -0.5"),
        ("I (A)", -20, "current is -20"),
        ("cosphi", 1.4, "power_factor is 1.4"),
        ("cosphi", -0.8, "contradict each other: the power is 11,040 W.*make -11,040 W"),
        ("f (Hz)", 25, "contradict each other: the frequency is 25 Hz.*make 50 Hz"),
        ("Vdc (V)", 0, "dc_voltage is 0 V"),
    ],
)
def test_a_bad_row_is_named(assessed, column, value, message):
    table = LOG.assign(**{"f (Hz)": 50.0, "Vdc (V)": 700.0})
    table.loc[17, column] = value
    with pytest.raises(rl.InputError, match=rf"In row 19 \(17 s into the profile\): .*{message}"):
        assessed(DRIVE, table)


def spoilt(usual, value):
    return np.where(np.arange(60) == 7, value, usual)


@pytest.mark.parametrize(
    ("study", "channels", "message"),
    [
        (GRID, {"power": 5000, "dc_voltage": spoilt(700, 500)}, "row 7.*Over-modulation"),
        (GRID, {"power": 5000, "power_factor": spoilt(1, 0)}, "row 7.*cannot flow"),
        (GRID, {"power": 4000, "reactive_power": 3000, "power_factor": spoilt(0.8, 1)}, "row 7.*make it 0.800"),
        (DRIVE, {"current": 10 * LOAD}, "needs a modulation"),
        (DRIVE, {"power": 1000 * LOAD}, "phase_voltage or load_resistance"),
        (rl.load_case("dab"), {"current": 10 * LOAD}, "the study needs the topology"),
        (
            rl.load_case("electric-vehicle"),
            {"torque": spoilt(50, 300), "speed": 9000},
            "row 7.*300 N·m at 9,000 rpm: it reaches 1",
        ),
        (rl.load_case("electric-vehicle"), {"vehicle_speed": spoilt(20, 30)}, "row 6.*cannot give a torque"),
        (
            rl.load_case("wind-turbine").replace({"machine.max_current": 3000}),
            {"wind_speed": spoilt(4, 12)},
            "row 7.*cannot give",
        ),
        (
            DRIVE.replace({"lifetime.line_cycles": True, "cooling.scale": 0.01}),
            {"current": spoilt(1, 140), "modulation": 0, "speed": 0},
            "row 7.*stands almost still",
        ),
        (GRID.replace({"pv.tilt": 30}), {"irradiance": 500 * LOAD}, "pv.tilt needs the site"),
        (GRID.replace({"usage": {}, "monte_carlo.method": "dp"}), {"power": 5000 * LOAD}, "MC-DP"),
    ],
)
def test_refuses_what_cannot_be(study, channels, message):
    with pytest.raises(rl.InputError, match=message):
        rl.assess(study, profile(**channels))


def test_the_commands_run_a_car(tmp_path, capsys):
    (tmp_path / "trip.csv").write_text(
        "t [s];Speed [km/h]\n" + "".join(f"{k};{min(k, 100 - k) * 2}\n" for k in range(101))
    )
    assert not main(["assess", "--case", "electric-vehicle", "--profile", str(tmp_path / "trip.csv"), "--json"])
    table = json.loads(capsys.readouterr().out)
    assert table["kilometres_per_year"] == pytest.approx(730 * 5000 / 3600)
    assert table["b10_kilometres"] == pytest.approx(table["b10_years"] * table["kilometres_per_year"])
    assert table["b1_operating_hours"] == pytest.approx(table["b1_years"] * 730 * 101 / 3600)
