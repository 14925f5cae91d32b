"""Which device of an NPC leg conducts and switches when, and the loss that follows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relialib.base.units import FloatArray
from relialib.electrothermal.converter import ANGLES
from relialib.electrothermal.devices.device_types import Semiconductor
from relialib.electrothermal.legs import pwm_loss, synchronous_loss
from relialib.electrothermal.topologies.npc.switching import Waveforms

LEVELS = np.array([-1, 0, 1])
CURRENT_STEPS = 16  # from zero to the largest; the error in a resistive loss is about 0.1 %


@dataclass(frozen=True)
class Position:
    """A device in the upper half of a leg. Its twin in the lower half sees the same half a period later."""

    place: str
    role: str  # in a study's [devices] table
    direction: int  # of the leg's current that it carries: 1 is out of the leg
    conducts_at: tuple[int, ...]  # the leg's levels
    commutation: tuple[int, int] | None  # the change of level that turns it on against half the DC link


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
    """Return the loss [W] under carrier PWM, from a leg's current [A] and its reference from −1 to 1.

    The device switches a voltage [V] at a frequency [Hz] while the reference lies between its two levels, and then
    conducts for one dead time less, a share `dead` of the period.
    """
    duty = np.sum([(1 - abs(reference - level)).clip(0) for level in position.conducts_at], axis=0)
    switching = (reference * sum(position.commutation or ()) > 0).astype(float)
    duty = np.maximum(duty - dead * switching, 0)
    return pwm_loss(device, position.direction * current, duty, voltage, frequency * switching, temperature)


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
    """Return a synchronous MOSFET's loss [W] while the current flows back to the upper rail. See `carrier_loss`."""
    duty, switching = reference.clip(0), (reference > 0).astype(float)
    if position.place == "inner":  # It stays on, also while the outer one's body diode conducts.
        return np.asarray((duty + dead * switching) * switch.conduction_loss((-current).clip(0), temperature))
    return synchronous_loss(switch, diode, current, duty, dead * switching, voltage, frequency * switching, temperature)


@dataclass(frozen=True, eq=False)
class Usage:
    """What a simulation asks of a device, whichever device it is and however hot."""

    currents: FloatArray  # A
    rates: FloatArray  # share of time on, turn-ons a second and turn-offs a second; each over `ANGLES` and `currents`


def count_usage(waveforms: Waveforms) -> dict[Position, Usage]:
    """Return the usage of each position, as the mean of its six devices."""
    largest = max(float(abs(waveforms.current).max()), 1e-9)
    currents, usage = np.linspace(0, largest, CURRENT_STEPS + 1), {}
    at_start, in_middle = waveforms.current[1:-1], (waveforms.current[1:-1] + waveforms.current[2:]) / 2
    # A commutation meets the current at the start of its step, at the top or the bottom of the ripple.
    switching, conducting = (_census(waveforms, current / largest) for current in (at_start, in_middle))
    for position in POSITIONS:
        carried = slice(CURRENT_STEPS, None, position.direction)
        rates = np.zeros((3, len(ANGLES), len(currents)))
        rates[0] = conducting[:, np.isin(LEVELS, position.conducts_at)].sum(axis=(0, 1))[:, carried]
        if position.commutation:
            # A jump from rail to rail passes the midpoint, and so makes both commutations.
            off, on = position.commutation
            beyond = (LEVELS - on) * (on - off) >= 0
            rates[1] = switching[~beyond][:, beyond].sum(axis=(0, 1))[:, carried] / waveforms.step
            rates[2] = switching[beyond][:, ~beyond].sum(axis=(0, 1))[:, carried] / waveforms.step
        rates[..., 0] = 0  # No current, no loss.
        usage[position] = Usage(currents, rates)
    return usage


def counted_loss(usages: Sequence[Usage], device: Semiconductor, voltage: float, temperature: float) -> FloatArray:
    """Return the loss [W] over `ANGLES`, with a row for each usage, in a device that switches a voltage [V]."""
    currents = np.concatenate([usage.currents for usage in usages])
    prices = (
        device.conduction_loss(currents, temperature),
        device.turn_on_energy(currents, voltage, temperature),
        device.turn_off_energy(currents, voltage, temperature),
    )
    by_usage = np.reshape(prices, (3, len(usages), -1))
    return np.array([np.einsum("kac,kc->a", usage.rates, by_usage[:, row]) for row, usage in enumerate(usages)])


def _census(waveforms: Waveforms, current: FloatArray) -> FloatArray:
    """Return the share of each angle's steps by the level before, the level now, the angle and the signed current."""
    shape = (3, 3, len(ANGLES), 2 * CURRENT_STEPS + 1)
    level = waveforms.level.astype(int) + 1
    angle = np.floor(waveforms.angle[1:-1] * len(ANGLES) / (2 * np.pi) + 1e-6).astype(int) % len(ANGLES)
    place = (current + 1) * CURRENT_STEPS
    below = np.minimum(place.astype(int), 2 * CURRENT_STEPS - 1)
    cell, above = np.ravel_multi_index((level[:-2], level[1:-1], angle, below), shape).ravel(), (place - below).ravel()
    size = int(np.prod(shape))
    upper = (np.bincount(cell, 1 - above, size) + np.bincount(cell + 1, above, size)).reshape(shape)
    both = upper + np.roll(upper[::-1, ::-1, :, ::-1], len(ANGLES) // 2, axis=2)
    return np.asarray(both / both.sum(axis=(0, 1, 3), keepdims=True))
