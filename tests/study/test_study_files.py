import shutil
import subprocess
import sys

import numpy as np
import pytest

import relialib as rl
from relialib.io.devices.loading import shipped_devices
from relialib.study.file.loading import case_file
from relialib.study.request import outline_request, resolve_request

TEXT = case_file("pv-2l").read_text(encoding="utf-8")


def load(tmp_path, old, new):
    assert old in TEXT
    (tmp_path / "own.toml").write_text(TEXT.replace(old, new), encoding="utf-8")
    return rl.load_study(tmp_path / "own.toml")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[cooling]", "[coolng]", "Unknown key 'coolng'. Did you mean 'cooling'"),
        ("dc_voltage", "dc_volts", "Unknown key 'converter.dc_volts'. Did you mean 'dc_voltage'"),
        ("diode = ", "diod = ", "Unknown key 'devices.diod'. Did you mean 'diode'"),
        ("diode = ", "# ", "devices.diode is missing"),
        ('"two-level"', '"two_level"', "converter.*Did you mean 'two-level'"),
        ('"tucson"', '"tuscon"', "Did you mean 'tucson'"),
        ('"bayerer"', '"bayer"', "Did you mean 'bayerer'"),
        ('method = "sdp"', 'method = "spd"', "monte_carlo.method should be 'sp', 'sdp' or 'dp'"),
        ("dc_voltage = 500", 'dc_voltage = "500"', "converter.dc_voltage should be a valid number"),
        ("dc_voltage = 500", "dc_voltage = true", "converter.dc_voltage should be a valid number"),
        ("dc_voltage = 500", "dc_voltage = nan", "converter.dc_voltage should be"),
        ("dc_voltage = 500", "", "converter.dc_voltage is missing"),
        ("refine_to = 300", "refine_to = 7", "profile.refine_to.*divide a minute"),
        ("scale = 1.0", "scale = -1", "cooling.scale should be greater than 0"),
        ("[412.5, ", "[", "cooling.*as many time_constants"),
        ("variation = 0.05", "variation = 5", "monte_carlo.variation.*5 % is 0.05"),
        ("simulations = 10_000", "simulations = 0", "monte_carlo.simulations"),
        ("beta1 =", "beta9 =", "lifetime.*beta9"),
        ("line_cycles", "weibull_shape = 3\nline_cycles", "needs a percentile"),
        ("load_resistance", "phase_voltage = 230\nload_resistance", "either phase_voltage or load_resistance"),
        ("refine_to", 'files = "a.csv"\nrefine_to', "only one of profile.weather and profile.files"),
    ],
)
def test_a_fault_is_named_with_its_file_and_key(tmp_path, old, new, message):
    with pytest.raises(rl.InputError, match=f"own.toml: .*{message}"):
        load(tmp_path, old, new)


def test_files_are_relative_to_the_study(tmp_path):
    shutil.copy(shipped_devices()["SK50GB12T4T-igbt"], tmp_path / "chip.toml")
    assert load(tmp_path, "FS50R12KT4-igbt", "chip.toml").parts()[0].device.name == "SK50GB12T4T IGBT"


def test_replace_checks_again_and_leaves_the_original():
    study = rl.load_case("pv-2l")
    changed = study.replace({"cooling.resistances.1": np.float64(0.2), "monte_carlo.variation": "10 %"})
    assert (changed.cooling.resistances, changed.monte_carlo.variation) == ((0.067, 0.2, 0.0869), 0.1)
    assert study == rl.load_case("pv-2l") == study.replace({})
    assert study.value("lifetime.coefficients.beta1") == -4.416
    for key in ("cooling.resistances.3", "cooling.scale.x", "colling.scale"):
        with pytest.raises(rl.InputError, match=key.partition(".")[0]):
            study.replace({key: 1.0})


def test_a_device_can_be_named_and_changed_at_once():
    study = rl.load_case("pv-2l").replace({"devices.switch": "SK50GB12T4T-igbt", "devices.switch.resistance_scale": 2})
    assert study.parts()[0].device.network.resistance == pytest.approx(1.3)


def test_a_calibration_is_recorded_only_while_it_is_in_force(tmp_path):
    study = rl.load_case("pv-2l")
    assert [one.key for one in study.replace({"monte_carlo.seed": 1}).calibrations] == ["cooling.scale"]
    assert study.replace({"cooling.scale": 2}).calibrations == ()
    assert rl.load_study(case_file("pv-2l")).cooling.scale == 1


def test_a_users_profile_is_never_calibrated(tmp_path):
    (tmp_path / "load.csv").write_text("time [s],power [W]\n" + "".join(f"{60 * i},{i % 7 * 300}\n" for i in range(50)))
    changes = {"profile.files": [tmp_path / "load.csv"]}
    for case in ("pv-2l", None):
        study, profile = resolve_request(None, case, changes)
        assert (study.calibrations, study.cooling.scale, profile.samples) == ((), 1, 50)
    assert study.lifetime == outline_request(None, None, changes).lifetime == rl.Study().lifetime
    assert "No study was given" in profile.warnings[0]


def test_the_settings_load_nothing_of_the_chain():
    code = "import sys, relialib as rl; repr(rl.load_case('pv-double-stage')); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert {name.split(".")[2] for name in loaded if name.startswith("relialib.study.")} == {"file"}
