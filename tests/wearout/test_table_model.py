"""A vendor's curve, against the closed forms from which its points were made."""

import numpy as np
import pytest

import relialib as rl
from relialib.base.files import DATA

PROFILE = rl.Profile(3600.0, {"junction": np.tile([40.0, 100], 4)})


def study(tmp_path, text, **keys):
    (tmp_path / "curve.csv").write_text(text, encoding="utf-8")
    return rl.Study.parse({"lifetime": {"model": "table", "table": str(tmp_path / "curve.csv"), **keys}})


def test_points_of_a_power_law_with_arrhenius_give_it_back_everywhere(tmp_path):
    points = [
        (swing, mean) for mean, swings in ((60, (30, 50, 90)), (80, (40, 100)), (110, (20, 45, 80))) for swing in swings
    ]
    rows = "".join(f"{s},{rl.LESIT.cycles_to_failure(s, mean - s / 2, 1)},{mean}\n" for s, mean in points[::-1])
    model = study(tmp_path, f"swing (K),cycles,Tjm (°C)\n{rows}").lifetime.lifetime_model()
    swing, minimum = np.random.default_rng(0).uniform((1, -20), (150, 120), (200, 2)).T
    assert model.cycles_to_failure(swing, minimum, 7) == pytest.approx(rl.LESIT.cycles_to_failure(swing, minimum, 7))
    assert (model.tested.swing, model.tested.temperature, model.tested.not_known) == (
        (40, 80),
        (60, 110),
        ("heating time",),
    )


def test_bayerers_own_curve_with_a_heating_correction():
    keys = {"heating_times": [1.5, 15], "heating_factors": [1, 10**-0.463]}
    table = {"model": "table", "table": str(DATA / "published" / "bayerer-2008-fig-11.csv"), **keys}
    model = rl.Study.parse({"lifetime": table}).lifetime.lifetime_model()
    assert model.cycles_to_failure([80, np.sqrt(80 * 100)], 70, 1.5) == pytest.approx([187e3, np.sqrt(187e3 * 89e3)])
    assert model.cycles_to_failure(80, 70, 6) == pytest.approx(187e3 * 4**-0.463)
    assert rl.extrapolation(rl.Cycles.of(80, 70, 6), model).share_text == "0%"
    assert rl.extrapolation(rl.Cycles.of(80, 50, 6), model).share_by_cause == {"temperature below 150 °C": 1}


@pytest.mark.parametrize("method", ["sp", "sdp", "dp"])
def test_every_method_takes_it(tmp_path, method):
    own = study(tmp_path, "ΔTj [°C];Nf\n30;16000000\n120;62500\n")
    result = rl.assess(own.replace({"monte_carlo": {"method": method, "simulations": 500, "variation": 0.01}}), PROFILE)
    assert result.b_life(50, empirical=True) == pytest.approx(1e6 * 7200 / rl.YEAR, rel=0.02)
    assert "no tested range of heating time or temperature" in " ".join(rl.summary(result)["warnings"])


def test_the_file_lies_beside_the_study_and_may_change(tmp_path):
    (tmp_path / "own.toml").write_text('format = 1\n[lifetime]\nmodel = "table"\ntable = "curve.csv"\n')
    own = rl.load_study(tmp_path / "own.toml")
    for cycles in (1e5, 2e5):
        (tmp_path / "curve.csv").write_text(f"swing (K),cycles\n60,{cycles}\n90,1000\n")
        assert own.lifetime.lifetime_model().cycles_to_failure(60, 0, 1) == pytest.approx(cycles)
    assert own.replace({"lifetime.model": "lesit"}).lifetime.table is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("swing (K),cycles\n40,100000\n", "too few points"),
        ("swing (K),cycles\n40,1000\n60,2000\n", "lives that rise.*1,000 cycles at 40 K"),
        ("swing (K),cycles\n40,2000\n40,1000\n60,500\n", "40 K twice"),
        ("swing (K),cycles,mean\n40,900,50\n60,500,50\n40,800,90\n", "at 90 °C has too few"),
        ("swing (K),cycles,mean\n40,900,50\n60,500,50\n40,990,90\n60,400,90\n", "rise with the temperature"),
        ("swing (K),cycles,temperature\n40,900,50\n60,500,50\n", "minimum, mean or maximum"),
        ("swing (K),cycles,t_on\n40,900,1\n60,500,2\n", "several heating times"),
        ("swing (K),cycles\n40,900\n60,-5\n", "Row 3 has '-5'"),
        ("swing (K),cycles (x1000)\n40,900\n60,500\n", "multiples"),
        ("swing (K)\tcycles\n40\t900.000\n60\t50.000\n", "900.000 cycles may have a thousands mark"),
        ("swing (K),cycles\n", "needs rows of swing"),
        ("swing (K),cycles,remark\n40,900,run-out\n60,500,\n", "Row 2 is a survivor"),
        ("swing (K),years\n40,900\n60,500\n", "no column for the cycles"),
    ],
)
def test_a_bad_curve_is_refused_with_its_cause(tmp_path, text, message):
    with pytest.raises(rl.InputError, match=f"curve.csv: .*{message}"):
        rl.assess(study(tmp_path, text), PROFILE)


def test_a_result_names_the_columns_of_a_curve_that_are_not_used(tmp_path):
    result = rl.assess(study(tmp_path, "swing (K),cycles,percentile\n40,900,5\n60,500,5\n"), PROFILE)
    assert "curve.csv: Column 'percentile' is not used." in rl.summary(result)["warnings"]


def test_a_range_that_is_not_stated_is_never_inside():
    outside = rl.extrapolation(rl.Cycles.of(50, 20, 36000), rl.LESIT)
    assert (outside.share_outside, outside.share_not_known, outside.share_text) == (0, 1, "not known")


@pytest.mark.parametrize(
    ("changes", "warns"),
    [({}, True), ({"lifetime.coefficients.chip_factor": 0.33}, False), ({"devices.switch": "IAUT300N10S5N015"}, False)],
)
def test_a_silicon_model_warns_of_sic(changes, warns):
    sic = {"devices.switch": "assumed-750V-sic", "converter.synchronous": True, "monte_carlo.simulations": 100}
    result = rl.assess(rl.load_case("electric-vehicle").replace(sic | {"profile.cycle": "udds"} | changes))
    assert any("MOSFET is SiC" in own or "may be SiC" in own for own in rl.summary(result)["warnings"]) == warns
