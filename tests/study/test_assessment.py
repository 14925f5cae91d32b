import json
from dataclasses import replace

import numpy as np
import pytest

import relialib as rl
from relialib.analysis.diagnostics import diagnostics
from relialib.electrothermal.loss_tables import tabulate_losses
from relialib.wearout.cycles import Cycles

PV = rl.load_case("pv-2l").replace({"monte_carlo.simulations": 1000})
BOND_WIRE = rl.load_case("bond-wire")
YEAR = rl.load_weather("rostock")
JUNE = replace(
    YEAR,
    start=YEAR.start.replace(month=6),
    channels={name: values[3624:3672] for name, values in YEAR.channels.items()},
)
JUNCTION = rl.Profile(60.0, {"junction": 60 + np.random.default_rng(0).normal(0, 2, 3000).cumsum() % 40})


def warnings(changes, profile=None):
    return " ".join(diagnostics(rl.assess(PV.replace(changes), profile)))


@pytest.mark.parametrize("method", ["sp", "sdp", "dp"])
def test_a_junction_profile_gives_what_monte_carlo_gives(method):
    study = rl.Study().replace({"monte_carlo.method": method, "monte_carlo.simulations": 50, "lifetime.threshold": 0})
    direct = rl.monte_carlo(JUNCTION.channels["junction"], 60, method=method, simulations=50)
    assert rl.assess(study, JUNCTION)["device"].lives.lifetimes == pytest.approx(direct.lifetimes)


def test_a_junction_profile_is_that_of_the_first_part_that_counts():
    assert [(part.name, part.count) for part in rl.assess(PV, JUNCTION).components] == [("IGBT", 6)]
    with pytest.raises(rl.InputError, match="Did you mean 'IGBT'"):
        rl.assess(PV.replace({"lifetime.parts": "IGTB"}), JUNCTION)


def test_heating_time_is_shown_as_held_only_where_that_changes_the_life():
    assert "heating held at 15 s" in rl.summary_text(rl.assess(PV))
    assert "held" not in rl.summary_text(rl.assess(PV.replace({"lifetime.model": "lesit"})))


def test_a_mosfet_can_take_the_place_of_the_igbt_that_counts():
    assert [part.name for part in rl.assess(PV.replace({"devices.switch": "IMZA75R060M2H"})).components] == ["MOSFET"]


def test_the_chain_is_its_public_steps():
    power = rl.PvArray().power(YEAR.channels["irradiance"], YEAR.channels["ambient"])
    state = rl.junction_temperatures(PV.parts(), PV.heat_sink(), power, YEAR.channels["ambient"], 3600)
    model = PV.lifetime.lifetime_model()
    lives = rl.monte_carlo(state.junction["IGBT"], 3600, simulations=1000, residue="half", heating="span", model=model)
    assert rl.assess(PV.replace({"profile.refine_to": None}), YEAR).b_life(10) == pytest.approx(
        lives.b_life(10, 6), 1e-4
    )


@pytest.mark.parametrize("chunk", [997, 86_400])
def test_any_chunk_size_gives_the_same_stress(chunk):
    whole, chunked = (rl.simulate_stress(BOND_WIRE, JUNE, chunk=size)["IGBT"] for size in (10**6, chunk))
    assert chunked.temperature.tolist() == whole.temperature.tolist()
    for name in ("profile", "line"):
        assert len(chunked.cycles[name]) == len(whole.cycles[name]) > 100
        assert rl.miner_damage(chunked.cycles[name]) == pytest.approx(rl.miner_damage(whole.cycles[name]), 1e-12, 0)
    assert whole.cycles["profile"].heating_time.max() < 60


def test_binned_line_cycles_are_within_a_ten_thousandth_of_every_samples():
    stress = rl.simulate_stress(BOND_WIRE, JUNE)
    power, junction = stress.series["power"], stress["IGBT"].temperature
    tables = tabulate_losses(BOND_WIRE.parts(), 0, power.max(), 0.02)
    swing, dip = (tables.read(table[0], junction, power) for table in (tables.swing, tables.dip))
    every = Cycles.of(swing.clip(0), junction - dip, 0.01, 50 * 365 / 2)
    assert rl.miner_damage(stress["IGBT"].cycles["line"]) == pytest.approx(rl.miner_damage(every), 1e-4)


def test_line_cycles_count_in_every_method():
    steady = rl.Profile(60.0, {"power": np.full(100, 9000.0)})
    study = BOND_WIRE.replace({"monte_carlo.variation": 0.001, "monte_carlo.temperature_variation": 0})
    lives = [rl.assess(study.replace({"monte_carlo.method": m}), steady).b_life(10) for m in ("sp", "sdp", "dp")]
    assert lives == pytest.approx([lives[0]] * 3, 0.01)
    with pytest.raises(rl.InputError, match="Nothing wears"):
        rl.assess(study.replace({"lifetime.line_cycles": False}), steady)


def test_the_summary_is_strict_json_with_the_promised_keys():
    table = json.loads(json.dumps(rl.summary(rl.assess(PV)), allow_nan=False))
    assert table["b1_years"] < table["b10_interval_years"][0] < table["b10_years"] < table["b10_interval_years"][1]
    assert table["b10_years"] < table["empirical_b10_years"] < table["shared_coefficients_b10_years"]
    assert [(part["name"], part["count"]) for part in table["components"]] == [("IGBT", 6)]
    assert table["components"][0]["extrapolation"]["share_outside"] > 0.99
    assert sum(index["total"] for index in table["sobol_indices"].values()) == pytest.approx(1, 0.02)
    assert [warning.split()[0:2] for warning in table["warnings"]] == [
        ["Extrapolation:", "100%"],
        ["The", "Weibull"],
        ["The", "thermal"],
    ]
    assert "cooling.scale" in table["notes"][0]


def test_without_any_scatter_every_life_is_miners():
    fixed = PV.replace({"monte_carlo.variation": 0, "lifetime.spreads": {"beta1": 0, "beta2": 0}})
    table = rl.summary(rl.assess(fixed))
    life = 1 / table["components"][0]["damage_per_year"]
    assert [table["b1_years"], table["empirical_b10_years"], *table["b10_interval_years"]] == pytest.approx([life] * 4)


@pytest.mark.parametrize(
    ("changes", "profile", "expected"),
    [
        ({"cooling.scale": 6.5}, None, "above its rating of 150 °C"),
        ({"converter.dc_voltage": 1300}, None, "above its rating of 1200 V"),
        ({"profile.refine_to": None}, None, "coarse"),
        ({}, JUNE, "short"),
        ({}, replace(JUNE, latitude=None), "No clouds were added"),
        ({}, rl.Profile(60.0, {"power": np.tile([0.0, 2000.0], 9)}), "25 °C is assumed"),
        ({"profile.ambient": 50}, None, "profile.ambient is not used"),
        ({"profile.step": 60}, None, "profile.step has no effect"),
        ({"lifetime.coefficients.beta1": 4.416}, None, "Check the sign"),
        ({"lifetime.parts": "diode"}, None, "IGBT wears faster"),
        ({"monte_carlo.simulations": 100}, None, "100 simulations are few"),
        ({"lifetime.model": "lesit"}, None, "no spread"),
    ],
)
def test_warnings(changes, profile, expected):
    assert expected in warnings(changes, profile)
    assert expected not in warnings({})


@pytest.mark.parametrize("sampling", ["random", "sobol"])
def test_simulating_until_b10_is_precise(sampling):
    result = rl.assess(PV.replace({"monte_carlo.precision": "2%", "monte_carlo.sampling": sampling}))
    assert result.interval(10)[1] <= 1.02 * result.b_life(10)
    assert len(result["IGBT"].lives.lifetimes) == result.study.monte_carlo.simulations > 1000


def test_a_fitted_model_is_the_same_in_a_study_as_in_python():
    random = np.random.default_rng(0)
    stresses = random.uniform(40, 100, 60), random.uniform(20, 80, 60), random.uniform(1, 15, 60)
    fit = rl.fit_lifetime_model(*stresses, rl.BAYERER.cycles_to_failure(*stresses) * random.weibull(3, 60))
    direct = rl.assess(PV.replace({"lifetime.percentile": 50, "lifetime.weibull_shape": fit.shape}), model=fit.model)
    assert rl.assess(PV.replace(fit.study_changes())).b_life(10) == pytest.approx(direct.b_life(10))


@pytest.mark.parametrize(
    ("key", "target"),
    [("cooling.scale", 80), ("pv.rated_power", 10), ("profile.ambient_offset", 20), ("cooling.scale", 0.01)],
)
def test_designing_backwards_hits_the_target(key, target):
    assert rl.assess(PV.replace({key: rl.design_for(PV, key, target)})).b_life(10) == pytest.approx(target, 1e-3)


@pytest.mark.parametrize(
    ("key", "target", "message"),
    [
        ("cooling.scale", 1e7, "No cooling.scale was found"),
        ("converter.line_frequency", 50, "too little effect"),
        ("monte_carlo.seed", 50, "real number"),
        ("cooling.scal", 50, "Did you mean"),
        ("cooling.scale", -1, "above zero"),
    ],
)
def test_a_design_that_cannot_be_had(key, target, message):
    with pytest.raises(rl.InputError, match=message):
        rl.design_for(PV, key, target)


def test_candidates_are_ranked_by_their_margin():
    ranked = rl.rank_candidates(PV, {"hot": {"cooling.scale": 2}, "cool": {"cooling.scale": 1}}, percent=10, years=25)
    assert [(one.name, one.margin > 0, one.failed < 10) for one in ranked] == [
        ("cool", True, True),
        ("hot", False, False),
    ]
    assert ranked[0].margin == pytest.approx(rl.assess(PV.replace({"cooling.scale": 1})).b_life(10) / 25 - 1)
