"""Which device of an NPC leg conducts and switches when, and the loss that follows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relialib.base.displayed import Displayed
from relialib.base.units import FloatArray
from relialib.electrothermal.converter import ANGLES
from relialib.electrothermal.devices.device_types import Semiconductor
from relialib.electrothermal.legs import pwm_loss, synchronous_loss
from relialib.electrothermal.topologies.npc.switching import Waveforms

LEVELS = np.array([-1, 0, 1])  # of a leg: at the lower rail, at the midpoint and at the upper rail
CURRENT_STEPS = 16  # from zero to the largest; the error in a resistive loss is about 0.1 %


@dataclass(frozen=True)
class Position:
    """A device in the upper half of a leg. Its twin in the lower half sees the same half a period later.

    `POSITIONS` lists all five, in the order of an `Npc`'s parts.

    Attributes
    ----------
    place : str
        "outer", "inner" or "clamp".
    role : str
        Its key in a study's [devices] table.
    direction : int
        The sign of the leg's current that it carries. 1 is out of the leg.
    conducts_at : tuple of int
        The leg's levels at which it conducts: 1 is the upper rail, 0 the midpoint and -1 the lower rail.
    commutation : tuple of int or None
        The two levels from and to which the leg changes as it turns on against half the DC link.
    """

    place: str
    role: str
    direction: int
    conducts_at: tuple[int, ...]
    commutation: tuple[int, int] | None


POSITIONS = (
    Position("outer", "outer_switch", 1, (1,), (0, 1)),
    Position("inner", "inner_switch", 1, (0, 1), (-1, 0)),
    Position("clamp", "clamp_diode", 1, (0,), (1, 0)),
    Position("outer", "diode", -1, (1,), (0, 1)),
    Position("inner", "diode", -1, (1,), None),  # Its switch stays on, so it never recovers against a voltage.
)


def carrier_loss(
    position: Position,
    device: Semiconductor,
    current: FloatArray,
    reference: FloatArray,
    voltage: float,
    frequency: float,
    temperature: float,
    dead: float = 0.0,
) -> FloatArray:
    """Return the loss in a device of an NPC leg under carrier PWM, as its mean over a switching period.

    The leg alternates between the two levels around its reference r, and spends this share of a period at a level::

        max(1 - |r - level|, 0)

    The device switches only while the reference lies between the two levels of its commutation.

    Parameters
    ----------
    position : Position
        Where the device is.
    device : Semiconductor
        The device.
    current : array
        The current out of the leg [A].
    reference : array
        The leg's PWM reference r, from -1 to 1.
    voltage, frequency, temperature : float
        Half the DC link's voltage [V], the carrier's frequency [Hz] and the junction temperature [°C].
    dead : float
        One dead time as a share of the period. The device conducts for that much less while it switches.

    Returns
    -------
    array
        Loss [W].
    """
    duty = np.sum([(1 - abs(reference - level)).clip(0) for level in position.conducts_at], axis=0)
    side = sum(position.commutation or ())  # 1 if it switches above the midpoint, -1 if below, and 0 if never
    is_switching = (reference * side > 0).astype(float)
    duty = np.maximum(duty - dead * is_switching, 0)
    return pwm_loss(device, position.direction * current, duty, voltage, frequency * is_switching, temperature)


def reverse_loss(
    position: Position,
    switch: Semiconductor,
    diode: Semiconductor,
    current: FloatArray,
    reference: FloatArray,
    dead: float,
    voltage: float,
    frequency: float,
    temperature: float,
) -> FloatArray:
    """Return a synchronous MOSFET's loss while the current flows back to the upper rail.

    The outer one loses what `synchronous_loss` gives. The inner one stays on, so its channel carries the current all
    the while, also in the dead times.

    Parameters
    ----------
    switch, diode : Semiconductor
        The MOSFET's channel and its body diode.
    position, current, reference, dead, voltage, frequency, temperature
        As in `carrier_loss`.

    Returns
    -------
    array
        Loss [W].
    """
    duty = reference.clip(0)
    is_switching = (reference > 0).astype(float)
    dead_share = dead * is_switching
    if position.place == "inner":
        return np.asarray((duty + dead_share) * switch.conduction_loss((-current).clip(0), temperature))
    return synchronous_loss(switch, diode, current, duty, dead_share, voltage, frequency * is_switching, temperature)


@dataclass(frozen=True, eq=False, repr=False)
class Usage(Displayed):
    """How much a device conducts and switches at each current. It does not depend on the device or its temperature.

    Attributes
    ----------
    currents : array
        Evenly spaced currents from zero to the largest [A].
    rates : array
        Three tables by the angle within a line period and by those currents: the share of the time for which the
        device conducts, how often it turns on [1/s], and how often it turns off [1/s].
    """

    currents: FloatArray
    rates: FloatArray

    def _facts(self) -> dict[str, str]:
        conducting, turn_ons, _ = self.rates.sum(axis=2).mean(axis=1)
        largest = f"{self.currents[-1]:.3g} A"
        return {"conducts": f"{conducting:.0%} of the time", "turns on": f"{turn_ons:,.0f}/s", "leg's peak": largest}


def count_usage(waveforms: Waveforms) -> dict[Position, Usage]:
    """Count how much each device of an NPC leg conducts and switches in a simulation.

    Parameters
    ----------
    waveforms : Waveforms
        What `Npc.simulate` returns.

    Returns
    -------
    dict of Position to Usage
        The usage of each of the `POSITIONS`, as the mean of its six devices.

    Examples
    --------
    The inner diode never switches against a voltage.

    >>> usage = count_usage(rl.load_case("ups-npc").converter.simulate(50e3, periods=2))
    >>> conducting, turn_ons, turn_offs = usage[POSITIONS[-1]].rates
    >>> print(turn_ons.sum())
    0.0
    """
    largest = max(float(abs(waveforms.current).max()), 1e-9)
    currents = np.linspace(0, largest, CURRENT_STEPS + 1)
    # A commutation meets the current at the start of its step, at the top or the bottom of the ripple.
    at_start = waveforms.current[1:-1]
    in_middle = (at_start + waveforms.current[2:]) / 2
    switching = _histogram(waveforms, at_start / largest)
    conducting = _histogram(waveforms, in_middle / largest)
    usage = {}
    for position in POSITIONS:
        carried = slice(CURRENT_STEPS, None, position.direction)  # from no current outwards, in its direction
        rates = np.zeros((3, len(ANGLES), len(currents)))
        rates[0] = conducting[:, np.isin(LEVELS, position.conducts_at)].sum(axis=(0, 1))[:, carried]
        if position.commutation:
            # A jump from rail to rail passes the midpoint, and so makes both commutations.
            off, on = position.commutation
            on_side = (LEVELS - on) * (on - off) >= 0
            rates[1] = switching[~on_side][:, on_side].sum(axis=(0, 1))[:, carried] / waveforms.step
            rates[2] = switching[on_side][:, ~on_side].sum(axis=(0, 1))[:, carried] / waveforms.step
        rates[..., 0] = 0  # No current, no loss.
        usage[position] = Usage(currents, rates)
    return usage


def counted_loss(usages: Sequence[Usage], device: Semiconductor, voltage: float, temperature: float) -> FloatArray:
    """Return the loss that some counted usages cause in a device.

    At each angle, it sums over the currents i::

        P = Σ share(i) · i · v_on(i) + turn-ons(i) · E_on(i) + turn-offs(i) · E_off(i)

    Parameters
    ----------
    usages : sequence of Usage
        What `count_usage` found for the device's position, in one simulation or in several.
    device : Semiconductor
        The device.
    voltage : float
        The voltage that it switches, which is half the DC link's [V].
    temperature : float
        Junction temperature [°C].

    Returns
    -------
    array
        Loss [W], with a row for each usage and a column for each of 128 equal steps of a line period.

    Examples
    --------
    >>> usage = count_usage(rl.load_case("ups-npc").converter.simulate(50e3, periods=2))
    >>> counted_loss([usage[POSITIONS[0]]], rl.load_device("SKiiP28MLI07E3V1-igbt"), 350, 125).shape
    (1, 128)
    """
    currents = np.concatenate([usage.currents for usage in usages])
    conduction = device.conduction_loss(currents, temperature)
    turn_on = device.turn_on_energy(currents, voltage, temperature)
    turn_off = device.turn_off_energy(currents, voltage, temperature)
    costs = np.reshape([conduction, turn_on, turn_off], (3, len(usages), -1))
    # k is the kind of loss, a the angle and c the current.
    return np.array([np.einsum("kac,kc->a", usage.rates, costs[:, row]) for row, usage in enumerate(usages)])


def _histogram(waveforms: Waveforms, current: FloatArray) -> FloatArray:
    """Return the share of each angle's steps by the level before, the level now, the angle and the current.

    The current is scaled to lie from -1 to 1. Each step is split between the two tabulated currents around its own.
    """
    shape = (len(LEVELS), len(LEVELS), len(ANGLES), 2 * CURRENT_STEPS + 1)
    level = waveforms.level.astype(int) + 1
    # The 1e-6 keeps rounding from moving a step that starts on the border of two angles.
    angle = np.floor(waveforms.angle[1:-1] * len(ANGLES) / (2 * np.pi) + 1e-6).astype(int) % len(ANGLES)
    place = (current + 1) * CURRENT_STEPS
    below = np.minimum(place.astype(int), 2 * CURRENT_STEPS - 1)
    share_above = (place - below).ravel()
    cell = np.ravel_multi_index((level[:-2], level[1:-1], angle, below), shape).ravel()
    size = int(np.prod(shape))
    upper_half = (np.bincount(cell, 1 - share_above, size) + np.bincount(cell + 1, share_above, size)).reshape(shape)
    # The lower half of a leg sees opposite levels and currents, half a period later.
    lower_half = np.roll(upper_half[::-1, ::-1, :, ::-1], len(ANGLES) // 2, axis=2)
    both = upper_half + lower_half
    return np.asarray(both / both.sum(axis=(0, 1, 3), keepdims=True))
