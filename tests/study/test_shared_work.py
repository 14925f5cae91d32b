"""Runs that share their work give what separate runs give, and compute it once."""

import numpy as np
import pytest

import relialib as rl
from relialib.base.files import DATA
from relialib.electrothermal import point_tables, sparse_grid
from relialib.io.devices import toml_files
from relialib.study.lives import nominal_damage

ROOF = rl.load_case("pv-2l", calibrated=False).replace({"lifetime.line_cycles": True, "lifetime.parts": None})
DRIVE = ROOF.replace({"pv": None, "converter.load_resistance": None, "converter.phase_voltage": 100.0})
SWELL = 1 + np.sin(np.arange(60) / 4)


def damages(study, profile, shared=None):
    stress = rl.simulate_stress(study, profile, shared=shared)
    return [value for part in stress.parts for value in (part.peak_temperature, *nominal_damage(study, part).values())]


def currents(size, step=1.0, **others):
    return rl.Profile(step, {"current": size * SWELL, **others})


def test_any_order_of_runs_gives_what_each_gives_alone():
    light, air = 450 * SWELL, 20 + SWELL
    profiles = [
        currents(5),
        currents(9),
        currents(5, 0.03),
        currents(5, frequency=30 * SWELL),
        currents(5, power_factor=0.4 * SWELL),
        currents(5, case=30 + SWELL),
        rl.Profile(1.0, {"power": 900 * SWELL}),
        rl.Profile(1.0, {"power": 1200 * SWELL}),
        rl.Profile(1.0, {"irradiance": light}),
        rl.Profile(1.0, {"irradiance": light, "ambient": air}),
        rl.Profile(1.0, {"irradiance": light, "ambient": air + 20}),
        rl.Profile(1.0, {"irradiance": light / 2, "ambient": air}),
    ]
    changes = [
        {},
        {"cooling.scale": 0.5},
        {"converter.switching_frequency": 5e3},
        {"devices.switch.interface_resistance": 0.3},
        {"lifetime.line_cycles": False},
        {"lifetime.line_peaks": True},
        {"profile.ambient": 40.0},
        {"profile.power_scale": 0.8},
        {"pv.rated_power": 2000.0},
    ]
    studies = [DRIVE.replace({"pv": {}, "devices.switch.interface_resistance": 0.1} | own) for own in changes]
    alone = {
        (study, profile): damages(studies[study], profiles[profile]) for study in range(9) for profile in range(12)
    }
    shared, random = rl.SharedWork(), np.random.default_rng(0)
    # Neighbours differ in only the study or only the profile, so that most runs meet work that nearly fits.
    by_study = [(study, profile) for study in range(9) for profile in random.permutation(12)]
    by_profile = [(study, profile) for profile in range(12) for study in random.permutation(9)]
    for study, profile in (*by_study, *by_profile):
        assert damages(studies[study], profiles[profile], shared) == pytest.approx(alone[study, profile], 1e-11, 0)


def test_the_seasons_of_a_trip_and_another_heat_sink_need_no_new_tables(calls):
    counter = calls(point_tables, "_waveforms")
    damages(DRIVE.replace({"usage": {"trips_per_day": 2}}), currents(5))
    once, shared = counter["_waveforms"], rl.SharedWork()
    seasons = {"winter": {"share": 0.5, "ambient": -5}, "summer": {"share": 0.5, "ambient": 25}}
    year = DRIVE.replace({"usage": {"trips_per_day": 2, "mix": seasons}})
    damages(year, currents(5), shared)
    damages(year.replace({"cooling.scale": 0.5}), currents(5), shared)
    assert counter["_waveforms"] == 2 * once > 0


def test_an_interrupted_run_spoils_no_later_one(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    damages(DRIVE, currents(2), shared := rl.SharedWork())
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(point_tables, "_waveforms", interrupt)
        damages(DRIVE, currents(9), shared)
    assert damages(DRIVE, currents(9), shared) == damages(DRIVE, currents(9))


def test_earlier_profiles_take_nothing_from_the_limit_of_operating_points(monkeypatch):
    monkeypatch.setattr(sparse_grid, "MOST_NODES", 15)
    monkeypatch.setattr(sparse_grid, "MOST_INHERITED", 20)
    shared = rl.SharedWork()
    for least in (1, 3, 7, 15):  # Each reaches over one doubling of the axis, which is 13 nodes.
        profile = rl.Profile(1.0, {"current": least + (least + 1) * SWELL / 2})
        assert damages(DRIVE, profile, shared) == pytest.approx(damages(DRIVE, profile), 1e-11, 0)
    with pytest.raises(rl.InputError, match="over 15 distinct operating points"):
        damages(DRIVE, currents(9), rl.SharedWork())


def test_a_device_file_is_parsed_again_only_when_it_has_changed(tmp_path, calls):
    path, text = tmp_path / "own.toml", (DATA / "devices/FS50R12KT4-igbt.toml").read_text(encoding="utf-8")
    path.write_text(text, encoding="utf-8")
    choice, counter = (
        DRIVE.replace({"devices.switch.file": str(path)}).devices["switch"],
        calls(toml_files, "read_toml"),
    )
    assert choice.device().name == choice.device().name and counter["read_toml"] == 1
    path.write_text(text.replace('name = "F', 'name = "X'), encoding="utf-8")
    assert choice.device().name.startswith("X")
