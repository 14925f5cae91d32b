"""A study's [fides] table, for any converter and any kind of profile."""

from dataclasses import replace

import numpy as np
import pytest

import relialib as rl
from relialib.mission.weather import load_humidity

CHANGES = {"profile.refine_to": None, "monte_carlo.simulations": 500, "fides.process": 1}
STUDY = rl.load_case("pv-double-stage").replace(CHANGES)
DAY = rl.Profile(600.0, {"power": np.repeat([0.0, 2000.0], 72), "ambient": np.full(144, 20.0)})
JUNCTION = rl.Profile(1.0, {"junction": np.tile([40.0, 90.0], 50)})
DAILY = rl.simulate_stress(STUDY, DAY)
FACTORS = (1.6 * 1.7) ** (0.511 * np.log(5.2)) * 1.7


def rates(changes, stress=DAILY):
    return STUDY.replace(changes).fides.rates(stress)


def warnings(study, profile=None):
    return " ".join(rl.summary(rl.assess(study, profile))["warnings"])


def test_one_day_stands_for_a_year_of_them():
    junction, sink = DAILY["Qi"].temperature[72:], DAILY.series["heat sink"].max()
    cycling = 12 * 365 / 8760 * np.exp(1414 * (1 / 313 - 1 / (sink + 273)))
    expected = {
        "thermal": 0.3021 / 2 * np.exp(11604 * 0.7 * (1 / 293 - 1 / (junction + 273))).mean(),
        "case": 0.00413 * cycling * ((sink - 20) / 20) ** 4,
        "solder": 0.02065 * cycling * ((sink - 20) / 20) ** 1.9,
        "humidity": 0.0335 / 2,
        "mechanical": 0.00041 * 0.02**1.5,
    }
    assert rates({})["Qi"] == pytest.approx({cause: FACTORS * rate for cause, rate in expected.items()})


def test_a_capacitor_has_its_own_temperature_and_voltage():
    heat = np.exp(11604 * 0.4 * (1 / 293 - 1 / (DAILY["Ci"].temperature[72:] + 273))).mean() / 2
    factors = (1.6 * 1.7) ** (0.511 * np.log(6.4)) * 1.6
    assert rates({})["Ci"]["thermal"] == pytest.approx(0.21 * 0.85 * (400 / 225) ** 3 * heat * factors)


def test_shipped_weather_brings_its_humidity():
    stress = rl.simulate_stress(STUDY)
    damp = (load_humidity("tucson") / 70) ** 4.4 * np.exp(
        11604 * 0.9 * (1 / 293 - 1 / (stress.series["ambient"] + 273))
    )
    expected = 0.0335 * FACTORS * np.mean(damp * (stress.series["power"] == 0))
    assert rates({}, stress)["Qi"]["humidity"] == pytest.approx(expected)
    assert list(STUDY.fides.cautions(stress)) == []


def test_your_own_profile_needs_a_humidity():
    assert "fides.humidity" in warnings(STUDY, DAY)
    assert "fides.humidity" not in warnings(STUDY.replace({"fides.humidity": 35}), DAY)
    assert rates({"fides.humidity": 35})["Qi"]["humidity"] == pytest.approx(rates({})["Qi"]["humidity"] / 2**4.4)


def test_a_thinned_series_gives_the_same_rates():
    series = {name: values[::2] for name, values in DAILY.series.items()}
    parts = [replace(part, temperature=part.temperature[::2]) for part in DAILY.parts]
    thinned = replace(DAILY, stride=2, times=DAILY.times[::2], series=series, parts=parts)
    assert rates({}, thinned)["Qi"] == pytest.approx(rates({})["Qi"], rel=0.02)


def test_a_parts_own_value_comes_before_the_tables():
    usual, changed = rates({}), rates({"fides.process": 2, "fides.parts.Db.process": 3})
    assert [changed[name]["thermal"] / usual[name]["thermal"] for name in ("Qb", "Db", "Ci")] == pytest.approx(
        [2, 3, 2]
    )


@pytest.mark.parametrize("cause", ["thermal", "case", "solder", "humidity", "mechanical"])
def test_each_base_rate_can_be_replaced(cause):
    usual = rates({})
    assert rates({f"fides.parts.Qi.{cause}_rate": 0}) == usual | {"Qi": usual["Qi"] | {cause: 0}}


def test_field_rates_add_up_over_the_devices():
    study = STUDY.replace({f"fides.parts.{part.name}.field_rate": 10 for part in DAILY.parts})
    result = rl.assess(study, stress=DAILY)
    assert result.constant_rates["Ci"] == {"field": 10}
    assert result.by_chance.rate == pytest.approx(14 * 10e-9 * 8760)


def test_when_the_converter_counts_as_on():
    assert rates({"fides.always_on": True})["Qi"]["humidity"] == 0
    assert rates({"fides.idle_power": 2000})["Qi"]["thermal"] == 0


def test_an_unknown_package_is_assumed_with_a_warning():
    study = rl.load_case("pv-2l").replace({"fides": {}, "monte_carlo.simulations": 1000})
    named = study.replace({"fides.parts.IGBT.package": "ISOTOP"})
    assert "fides.parts.IGBT.package" in warnings(study, DAY)
    assert "fides.parts.IGBT.package" not in warnings(named, DAY)
    assert rl.assess(study, DAY).constant_rates == rl.assess(named, DAY).constant_rates


def test_a_junction_profile_needs_no_converter():
    study = rl.Study.parse({"fides": {"process": 1}, "monte_carlo": {"simulations": 100}})
    heat = np.exp(11604 * 0.7 * (1 / 293 - 1 / np.array([313, 363]))).mean()
    assert rl.assess(study, JUNCTION).constant_rates["device"]["thermal"] == pytest.approx(0.3021 * heat * FACTORS)
    assert "heat sink's own cycles" in warnings(study, JUNCTION)
    assert "fides.parts.device.kind" in warnings(study, JUNCTION)
    mosfet = rl.assess(study.replace({"fides.parts.device.kind": "mosfet"}), JUNCTION)
    assert mosfet.constant_rates["device"]["thermal"] == pytest.approx(0.0202 * heat * FACTORS)


def test_a_junction_profile_is_that_of_the_first_part():
    assert list(rl.assess(STUDY.replace({"fides.parts.Ci.process": 2}), JUNCTION).constant_rates) == ["Qb"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fides.parts.qi.process": 2}, "Did you mean 'Qi'"),
        ({"fides.parts.Qi.package": "TO220"}, "Did you mean 'TO-220'"),
        ({"fides.parts.Ci.package": "TO-220"}, "Ci is a capacitor"),
        ({"fides.humidity": 101}, "fides.humidity"),
        ({"fides.proces": 1}, "Did you mean 'process'"),
    ],
)
def test_refuses_what_it_cannot_use(changes, message):
    with pytest.raises(rl.InputError, match=message):
        rates(changes)
