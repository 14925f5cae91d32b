"""A logger's error codes go, and readings that only look like them stay."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from relialib import read_profile

HOURS = np.arange(576) / 12
SOLAR = np.round(4000 * np.maximum(np.sin((HOURS - 6) / 12 * np.pi), 0), 1)  # W, over two days at 5 min
DUSK = [216, 504]
AIR = 20 + np.arange(240) % 3 / 10
NOISE = np.random.default_rng(0).uniform(0, 500, len(SOLAR)).round()


def with_values(values, places, value):
    changed = np.array(values, float)
    changed[places] = value
    return changed


@pytest.mark.parametrize(
    "code", [-1e6, -1e9, 214748364.7, -214748364.8, 2**32 - 1, 6553.5, 32767, 8388607, 9999999, 65497, 2**32 - 39]
)
@pytest.mark.parametrize("unit", ["W", "kW"])
def test_a_code_in_the_power_is_removed(code, unit):
    profile = read_profile({f"power ({unit})": with_values(SOLAR, DUSK, code)}, step=300)
    power = profile.channels["power"] / {"W": 1, "kW": 1000}[unit]
    assert_allclose(np.delete(power, DUSK), np.delete(SOLAR, DUSK))
    assert_allclose(power[DUSK], SOLAR[215] / 2)
    assert f"removed 2 missing-value codes, first {code:.10g} in row 216" in profile.repairs[0]


def test_one_code_does_not_hide_another():
    power = with_values(SOLAR, [10, 20, 30, 40, 50], [-1e6, 214748364.7, 65.5e3, 65530, -999])
    assert_array_equal(read_profile({"power": power}, step=300).channels["power"], SOLAR)


def test_whole_nights_of_a_code_are_zero():
    table = {"time": np.datetime64("2024-05-01") + np.arange(576) * np.timedelta64(5, "m")}
    profile = read_profile(table | {"power": np.where(SOLAR > 0, SOLAR, -1e6)})
    assert_array_equal(profile.channels["power"], SOLAR)


@pytest.mark.parametrize(
    "power",
    [
        np.where(SOLAR > 3000, 1e6, 0),
        np.where(SOLAR > 3000, -1e6, 500),
        np.where(SOLAR > 3000, -1e6, NOISE),
        np.where(SOLAR > 3000, -1e6, 200 * SOLAR),
        np.clip(-300 * SOLAR, -1e6, 0),
        with_values(SOLAR, DUSK, 1e6),
        np.where(SOLAR > 3000, 65_000, 0),
        np.where(SOLAR > 3000, 65_000 + NOISE, NOISE),
        np.where(SOLAR > 3000, 65_500, SOLAR),
        with_values(SOLAR, DUSK, 65_000),
        np.minimum(10 * SOLAR, 32767),
        np.where(SOLAR > 3000, 3276.8, 0),
    ],
)
def test_a_converter_that_really_runs_there_keeps_its_power(power):
    profile = read_profile({"power": power}, step=300)
    assert_array_equal(profile.channels["power"], power)


@pytest.mark.parametrize(
    ("power", "shown"),
    [
        (with_values(SOLAR, DUSK, 1e6), "1000000"),
        (with_values(200 * SOLAR, DUSK, -1e6), "-1000000"),
        (with_values(SOLAR, DUSK, -88888), "-88888"),
        (np.where(SOLAR > 0, SOLAR, 63_000), "63000"),
    ],
)
def test_a_value_in_doubt_is_kept_and_pointed_out(power, shown):
    profile = read_profile({"power": power}, step=300)
    assert_array_equal(profile.channels["power"], power)
    assert profile.warnings[0].startswith(f"power: {shown} in row")


@pytest.mark.parametrize("power", [np.where(SOLAR > 3000, 1e6, 500), with_values(0 * SOLAR, DUSK, 65_500), SOLAR])
def test_a_plain_load_gets_no_warning(power):
    assert read_profile({"power": power}, step=300).warnings == ()


@pytest.mark.parametrize("places", [slice(50, 54), slice(0, 1), slice(238, 240)])
@pytest.mark.parametrize(("unit", "factor", "offset"), [("°C", 1, 0), ("°F", 1.8, 32)])
def test_an_air_sensor_stuck_at_85_is_removed(places, unit, factor, offset):
    profile = read_profile({f"Ambient ({unit})": with_values(AIR, places, 85) * factor + offset}, step=60)
    assert profile.channels["ambient"].max() == pytest.approx(20.2)


@pytest.mark.parametrize(
    ("name", "values", "warned"),
    [
        ("ambient", with_values(AIR, slice(50, 110), 85), True),
        ("ambient", with_values(np.full(240, 25), slice(50, 54), 85), True),
        ("case", with_values(AIR, slice(50, 54), 85), True),
        ("junction", with_values(AIR, slice(50, 54), 85), True),
        ("ambient", np.repeat([25, 85, 25, 85], 60), False),
        ("ambient", np.minimum(np.arange(240), 85), False),
        ("junction", np.full(240, 85), False),
    ],
)
def test_85_degrees_that_may_be_real_stay(name, values, warned):
    profile = read_profile({f"{name} (°C)": values}, step=60)
    assert_array_equal(profile.channels[name], values)
    assert ("85 °C" in " ".join(profile.warnings)) == warned


@pytest.mark.parametrize(
    ("channel", "level", "code"),
    [("dc_voltage", 400, -1), ("dc_voltage", 400, 6553.5), ("frequency", 50, -1), ("frequency", 50, 655.35)],
)
def test_a_code_in_a_further_channel_is_removed(channel, level, code):
    profile = read_profile({channel: with_values(np.full(100, level), [9, 20, 21], code)}, step=1)
    assert_array_equal(profile.channels[channel], level)


@pytest.mark.parametrize(
    ("channel", "values"), [("dc_voltage", [400, 200, 0, -1, 0, 400]), ("power", [400, -1, 400, 400])]
)
def test_a_real_minus_one_stays(channel, values):
    assert_array_equal(read_profile({channel: values}, step=1).channels[channel], values)


def test_no_reading_of_a_random_load_is_lost():
    random = np.random.default_rng(1)
    for peak in np.repeat([700, 4e3, 7e3, 33e3, 66e3, 1e6], 5):
        power = np.round(peak * random.uniform(0.9, 1.1) * SOLAR / 4000 * random.uniform(0.2, 1, len(SOLAR)), 1)
        profile = read_profile({"power": power}, step=300)
        assert (profile.repairs, profile.warnings) == ((), ())
