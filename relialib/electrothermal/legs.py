"""Losses in a leg of two switches, averaged over each switching period."""

import numpy as np

from relialib.base.units import FloatArray, Floats
from relialib.electrothermal.devices.device_types import Semiconductor


def pwm_loss(
    device: Semiconductor, current: FloatArray, duty: Floats, voltage: float, frequency: Floats, temperature: float
) -> FloatArray:
    """Return the loss [W] in a device that carries the positive part of a current [A] for a share of each period.

    It switches a voltage [V] on and off at a frequency [Hz], at a junction temperature [°C].
    """
    carried = current.clip(0)
    conduction = duty * device.conduction_loss(carried, temperature)
    return conduction + frequency * device.switching_energy(carried, voltage, temperature)


def synchronous_loss(
    switch: Semiconductor,
    diode: Semiconductor,
    current: FloatArray,
    duty: Floats,
    dead: Floats,
    voltage: float,
    frequency: Floats,
    temperature: float,
) -> FloatArray:
    """Return the loss [W] of the negative part of a current [A] in a MOSFET that is on for a share of each period.

    Each of the two dead times, a share `dead` of the period, moves it to the body diode. The rest is as in `pwm_loss`.
    """
    channel = np.maximum(duty - dead, 0) * switch.conduction_loss((-current).clip(0), temperature)
    return channel + pwm_loss(diode, -current, np.minimum(2 * dead, duty + dead), voltage, frequency, temperature)


def shorted_energy(device: Semiconductor, current: FloatArray, voltage: float, inductance: float) -> FloatArray:
    """Return the energy [J] lost at a turn-on, after a current [A] in an inductance [H] has tried to swing the leg.

    If it swings the leg's two capacitances through the whole voltage [V], the turn-on is free.
    """
    # (√C · the voltage left)², in a form that also holds with no capacitance.
    left = np.sqrt(device.output_capacitance) * voltage - np.maximum(current, 0) * np.sqrt(inductance / 2)
    return np.asarray(np.maximum(left, 0) ** 2)
