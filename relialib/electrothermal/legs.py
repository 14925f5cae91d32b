"""Losses in a leg of two switches, averaged over each switching period."""

from collections.abc import Callable

import numpy as np

from relialib.base.units import FloatArray, Floats
from relialib.electrothermal.devices.device_types import Semiconductor


def pwm_loss(
    device: Semiconductor, current: FloatArray, duty: Floats, voltage: float, frequency: Floats, temperature: float
) -> FloatArray:
    """Return the loss in a device under pulse-width modulation, as its mean over a switching period.

    The device conducts for a share d of each period, and turns on and off once in it::

        P = d · i · v_on(i, T) + f · (E_on(i, V, T) + E_off(i, V, T))

    Parameters
    ----------
    device : Semiconductor
        Gives the on-state voltage v_on and the switching energies E_on and E_off.
    current : array
        The leg's current i [A]. The device carries only its positive part.
    duty : float or array
        The share d of each period for which the device is on, from 0 to 1.
    voltage : float
        The voltage V that it blocks while it is off [V].
    frequency : float or array
        Switching frequency f [Hz].
    temperature : float
        Junction temperature T [°C].

    Returns
    -------
    array
        Loss at each current [W].

    Examples
    --------
    At 50 A this IGBT drops 2.25 V and loses 10 mJ a period, so it loses 0.4 · 50 · 2.25 + 5000 · 0.01 = 95 W.

    >>> igbt = rl.load_device("FS50R12KT4-igbt")
    >>> pwm_loss(igbt, np.array([50.0, -50.0]), duty=0.4, voltage=600, frequency=5000, temperature=150).round(1)
    array([95.,  0.])
    """
    carried = current.clip(0)
    conduction = duty * _by_row(device.conduction_loss, carried, temperature)
    switching = frequency * _by_row(device.switching_energy, carried, voltage, temperature)
    return conduction + switching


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
    """Return the loss of a reverse current in a MOSFET whose gate is on, as its mean over a switching period.

    The channel carries the current, except in the two dead times of each period, when the body diode does::

        P = (d - δ) · i · v_channel(i) + 2δ · i · v_diode(i) + f · E_recovery(i)

    Parameters
    ----------
    switch, diode : Semiconductor
        The MOSFET's channel and its body diode, which heat the same chip.
    current : array
        The leg's current [A]. The reverse current i is the size of its negative part.
    duty : float or array
        The share d of each period for which the switch is told to be on.
    dead : float or array
        One dead time as a share δ of the period.
    voltage, frequency, temperature
        As in `pwm_loss`: [V], [Hz] and [°C].

    Returns
    -------
    array
        Loss at each current [W].
    """
    channel_duty = np.maximum(duty - dead, 0)
    diode_duty = np.minimum(2 * dead, duty + dead)  # The two dead times overlap if the pulse is shorter than one.
    in_channel = channel_duty * _by_row(switch.conduction_loss, (-current).clip(0), temperature)
    return in_channel + pwm_loss(diode, -current, diode_duty, voltage, frequency, temperature)


def shorted_energy(device: Semiconductor, current: FloatArray, voltage: float, inductance: float) -> FloatArray:
    """Return the energy that is lost when a switch turns on and shorts the voltage that is left across it.

    In the dead time before, the current in an inductance recharges the output capacitances C of the leg's two
    switches. If it takes the whole voltage off the switch, the turn-on is free (zero-voltage switching)::

        V_left = max(V - i · √(L / 2C), 0)        E = C · V_left²

    Parameters
    ----------
    device : Semiconductor
        Gives the output capacitance C.
    current : array
        The current i as the dead time starts [A]. It is positive where it lowers the voltage across the switch.
    voltage : float
        The voltage V across the leg [V].
    inductance : float
        The inductance L that keeps the current flowing [H].

    Returns
    -------
    array
        Energy [J].
    """
    # This is √C · V_left, which needs no division by a capacitance that may be zero.
    root = np.sqrt(device.output_capacitance) * voltage - np.maximum(current, 0) * np.sqrt(inductance / 2)
    return np.asarray(np.maximum(root, 0) ** 2)


def _by_row(characteristic: Callable[..., FloatArray], current: FloatArray, *conditions: float) -> FloatArray:
    """Return `characteristic(current, *conditions)`, computed once for rows that repeat the one before.

    In a table over operating points, dozens of rows have the same current and differ only in their duty.
    """
    if current.ndim != 2 or any(np.ndim(condition) for condition in conditions):
        return characteristic(current, *conditions)
    is_new = np.ones(len(current), dtype=bool)
    is_new[1:] = (current[1:] != current[:-1]).any(axis=1)
    distinct = characteristic(current[is_new], *conditions)
    return np.asarray(distinct[np.cumsum(is_new) - 1])
