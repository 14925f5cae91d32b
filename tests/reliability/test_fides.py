"""FIDES against the validation cases of rveen/fides, and derived phases against one phase for each sample."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings as limits, strategies as st

from relialib import Cycles, InputError
from relialib.reliability.fides import ALUMINIUM_CAPACITOR, PACKAGE_RATES, FidesPart, Phase, derive_phases, fides_rates

# hours, on, ambient, humidity, swing, cycles, hours of a cycle, peak, vibration, application
MISSION = [
    (720, False, 14, 70, 10, 30, 24, 19, 0.01, 3.09),
    (7532, False, 14, 70, 10, 335, 22.5, 19, 0.01, 3.09),
    (117, True, 32, 50, 22, 670, 0.2, 32, 2, 4.8),
    (58, True, 32, 60, 18, 1340, 0.04, 32, 2, 4.8),
    (201, True, 85, 30, 53, 335, 0.6, 85, 1, 4.8),
    (131, True, 60, 30, 28, 30, 4.4, 60, 2, 4.8),
]
IGBT = FidesPart(thermal_rate=0.3021, **PACKAGE_RATES["TO-247"])
NO_CYCLES = Cycles.joined([])


def over_the_mission(part, self_heating=0.0, voltage_ratio=None):
    total = 0.0
    for hours, on, ambient, humidity, swing, count, length, peak, vibration, application in MISSION:
        phase = Phase(hours, on, ambient + on * self_heating, humidity)
        cycles = Cycles.of(swing, peak - swing, length * 3600 / 2, count)
        own = replace(part, vibration=vibration, application=application)
        total += sum(fides_rates(own, [phase], cycles, voltage_ratio).values())
    return total * 8760 / 8759  # The reference weighs by the sum of its hours.


def test_aluminium_capacitor_of_the_reference():
    rate = over_the_mission(replace(ALUMINIUM_CAPACITOR, sensitivity=6.7), voltage_ratio=12 / 25)
    assert rate == pytest.approx(16.884, abs=0.0005)


def test_rectifier_of_the_reference():
    package = {"humidity_rate": 0.027131, "case_rate": 0.001296, "solder_rate": 0.006479, "mechanical_rate": 0.00013}
    part = FidesPart(thermal_rate=0.1574, **package, placement=1, sensitivity=6.3)
    assert over_the_mission(part, self_heating=10) == pytest.approx(62.414, abs=0.001)


@pytest.mark.parametrize("on", [False, True])
def test_at_the_reference_stresses_each_cause_has_its_base_rate(on):
    part = replace(IGBT, placement=1, ruggedising=1, part_manufacturing=1, process=1, vibration=0.5)
    rates = fides_rates(part, [Phase(8760, on, 20, 70)], Cycles.of(20, 20, 6 * 3600, 730))
    expected = {"thermal": 0.3021 * on, "case": 0.00303, "solder": 0.01515, "humidity": 0.0589 * (not on)}
    assert rates == pytest.approx(expected | {"mechanical": 0.0003})


@limits(max_examples=30)
@given(st.integers(0, 1000), st.sampled_from([0.0, 0.4, 1.0]), st.floats(0.2, 1.2))
def test_a_few_derived_phases_give_the_rate_of_one_phase_for_each_sample(seed, share_on, energy):
    random, part = np.random.default_rng(seed), replace(IGBT, activation_energy=energy)
    on, temperature, humidity = random.random(60) < share_on, random.uniform(-20, 140, 60), random.uniform(0, 100, 60)
    phases = derive_phases(on, on * random.normal(0, 1000, 60), temperature, humidity, energy)
    each = [Phase(8760 / 60, *sample) for sample in zip(on, temperature, humidity, strict=True)]
    assert len(phases) <= 5
    assert sum(phase.hours for phase in phases) == pytest.approx(8760)
    assert fides_rates(part, phases, NO_CYCLES) == pytest.approx(fides_rates(part, each, NO_CYCLES))


def test_phases_are_named_by_their_load():
    power, temperature = np.array([0.0, 0, 100, 1000]), np.array([10.0, 10, 30, 90])
    phases = derive_phases(power > 0, power, temperature, np.full(4, 100.0), 0.7)
    assert [(phase.name, phase.hours, round(phase.temperature, 6)) for phase in phases] == [
        ("off", 4380, 10),
        ("0 to 25 % load", 2190, 30),
        ("75 to 100 % load", 2190, 90),
    ]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Phase(9000, True, 20), "hours"),
        (lambda: Phase(10, False, 20, 120), "humidity"),
        (lambda: replace(IGBT, process=-1), "process"),
        (lambda: replace(IGBT, sensitivity=0), "sensitivity"),
        (lambda: fides_rates(IGBT, [], NO_CYCLES, np.nan), "voltage_ratio"),
    ],
)
def test_refuses_impossible_values(build, message):
    with pytest.raises(InputError, match=message):
        build()
