"""The double-stage inverter against textbook formulas and switched waveforms."""

import numpy as np
import pytest

from relialib import InputError, load_case

STUDY = load_case("pv-double-stage", calibrated=False).replace({"converter.boost_capacitor_across": "array"})
CONVERTER, PARTS = STUDY.converter, {part.name: part for part in STUDY.parts()}
MODULATION = 230 * np.sqrt(2) / 400


def mean_loss(name, power):
    return PARTS[name].loss(np.array([power]), 25.0).mean()


@pytest.mark.parametrize(
    ("name", "sign", "threshold", "resistance", "joules_per_ampere"),
    [("Qi", 1, 0.8, 0.0467, 0.57e-3 / 15), ("Di", -1, 0.95, 0.02, 0.08e-3 / 20)],
)
def test_bridge_losses_are_those_of_sinusoidal_pwm(name, sign, threshold, resistance, joules_per_ampere):
    peak = np.sqrt(2) * 2500 / 230
    conduction = threshold * peak * (1 / (2 * np.pi) + sign * MODULATION / 8)
    conduction += resistance * peak**2 * (1 / 8 + sign * MODULATION / (3 * np.pi))
    assert mean_loss(name, 2500) == pytest.approx(conduction + 20e3 * joules_per_ampere * peak / np.pi, rel=1e-3)


def test_boost_losses_at_ten_amperes():
    duty = 1 - 229 / 400
    assert mean_loss("Qb", 2290) == pytest.approx(duty * 10 * 1.5 + 20e3 * 0.43e-3)
    assert mean_loss("Db", 2290) == pytest.approx((1 - duty) * 10 * 1.15 + 20e3 * 0.04e-3)


@pytest.mark.parametrize("power", [20.0, 200.0, 300.0, 2500.0])
def test_boost_ripple_is_that_of_the_switched_inductor(power):
    time, boost = (np.arange(100_000) + 0.5) / 100_000, CONVERTER.boost_currents(np.array([power]))
    duty, valley = boost.switch_duty.item(), (boost.flowing - boost.ripple / 2).item()
    current = np.maximum(valley + np.cumsum(np.where(time < duty, 229, 229 - 400)) / len(time) / 20e3 / 2e-3, 0)
    assert current[-1] == pytest.approx(valley, abs=1e-3)
    assert current.mean() * 229 == pytest.approx(power, rel=1e-3)
    assert CONVERTER.boost_ripple(np.array([power]))[0][1].item() == pytest.approx(current.var(), rel=1e-3)
    diode = current * (time >= duty)
    assert dict(CONVERTER.link_ripple(np.array([power])))[20e3].item() == pytest.approx(diode.var(), rel=1e-3)


def test_link_ripple_is_that_of_the_switched_bridge():
    time = (np.arange(400_000) + 0.5) / 400_000
    sine, carrier = np.sin(2 * np.pi * time), 4 * abs(400 * time % 1 - 0.5) - 1
    drawn = np.sqrt(2) * 2500 / 230 * sine * (1.0 * (MODULATION * sine > carrier) - (-MODULATION * sine > carrier))
    squares = 2 * abs(np.fft.rfft(drawn) / len(time)) ** 2
    ripple = {frequency: square.item() for frequency, square in CONVERTER.link_ripple(np.array([2500.0]))}
    assert ripple[100] == pytest.approx(squares[2], rel=2e-3)
    assert ripple[40e3] == pytest.approx(squares[3:].sum(), rel=2e-3)
    assert mean_loss("Ci", 2500) == pytest.approx((0.34 * ripple[100] + 0.16 * (ripple[20e3] + ripple[40e3])) / 9)


def test_on_the_link_the_boost_capacitor_shares_its_ripple_by_capacitance():
    boost, link = STUDY.replace({"converter.boost_capacitor_across": "link"}).parts()[-2:]
    ripple = CONVERTER.link_ripple(np.array([2500.0]))
    for part, microfarads in ((boost, 120), (link, 390)):
        whole = sum(part.device.esr(frequency) * square.item() for frequency, square in ripple)
        assert part.loss(np.array([2500.0]), 25.0).item() == pytest.approx(whole * (microfarads / 1290) ** 2)
    assert (boost.voltage, PARTS["Cb"].voltage) == (400, 229)


@pytest.mark.parametrize("name", PARTS)
def test_loss_starts_at_nothing_and_never_falls_with_power(name):
    loss = PARTS[name].loss(np.linspace(-10, 3200, 322), 100.0).mean(axis=1)
    assert loss[:2].tolist() == [0, 0]
    assert np.all(np.diff(loss) > -1e-9)


def test_refuses_power_from_the_grid():
    with pytest.raises(InputError, match="only from the array"):
        mean_loss("Qb", -500)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"converter.pv_voltage": 400}, "below the dc_voltage"),
        ({"converter.dc_voltage": 300}, "325.3 V or more"),
        ({"converter.link_capacitors": 0}, "link_capacitors"),
        ({"devices.link_capacitor": "IGB10N60T"}, "devices.link_capacitor cannot be"),
        ({"devices.boost_diode": "IGB10N60T"}, "devices.boost_diode cannot be"),
    ],
)
def test_refuses_a_converter_that_cannot_work(changes, message):
    with pytest.raises(InputError, match=message):
        STUDY.replace(changes).parts()
