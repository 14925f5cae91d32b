"""What the three-phase inverters share: operating points, parallel devices, synchronous MOSFETs and a DC link."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, model_validator

from relialib.base.errors import InputError, refuse_where
from relialib.base.settings import NonNegative, Positive
from relialib.base.units import MINUTE, FloatArray, Floats
from relialib.electrothermal.converter import Part, Topology, device_in
from relialib.electrothermal.devices.device_types import Capacitor, Device, Semiconductor
from relialib.electrothermal.operating_points import OperatingPoints, PhaseState

HIGHEST_MODULATION = 2 / np.sqrt(3)  # with a third harmonic added
ROUNDING = 1.001  # A logged value may exceed its limit by this factor.
LEAST_POWER_FACTOR = 0.01  # at which any power can flow
USUAL_CARRIER = 10e3  # Hz at which a capacitor's resistance is read if there is no switching frequency
# The middles of 50 equal steps through a period of the current [rad]. One of them is its peak.
CURRENT_ANGLES = (np.arange(50) + 0.5) * 2 * np.pi / 50
# Gives one device's loss [W] from its share of a leg's current [A], the leg's PWM reference from -1 to 1, the voltage
# that it blocks [V] and its temperature [°C].
LegLoss = Callable[[FloatArray, FloatArray, float, float], FloatArray]
Phasors = NDArray[np.complex128]


class Inverter(Topology):
    """Three legs on one DC link. `TwoLevel` and `Npc` have these fields and methods in common."""

    optional_roles = ("link_capacitor",)

    dc_voltage: Positive
    """Voltage of the whole DC link [V], unless the profile has its own."""
    line_frequency: Positive = 50.0
    """Output frequency [Hz], unless the profile has a frequency or a speed."""
    phase_voltage: Positive | None = None
    """RMS voltage of a phase [V]. With it the profile's power drives the inverter, and without it the current."""
    power_factor: float = Field(1.0, gt=0, le=1)
    """Cosine of the angle by which the current lags, unless the profile has it. Negative power reverses it."""
    switching_frequency: Positive | None = None
    """Carrier frequency [Hz]."""
    pole_pairs: int | None = Field(None, ge=1)
    """Pole pairs of the machine, which turn the profile's speed into a frequency."""
    parallel: int = Field(1, ge=1)
    """How many devices share the current of each place in a leg."""
    synchronous: bool = False
    """Whether a MOSFET's channel also carries the reverse current. Its body diode then heats the same chip."""
    dead_time: NonNegative = 0.5e-6
    """With `synchronous`: how long the body diode conducts at each change-over [s]."""
    link_capacitors: int = Field(1, ge=1)
    """With a `link_capacitor`: how many strings of them share the ripple current."""
    link_capacitors_in_series: int = Field(1, ge=1)
    """How many capacitors each string has, across the link or, in an NPC inverter, across each half."""

    @model_validator(mode="after")
    def _has_time_to_conduct(self) -> Self:
        if self.synchronous and self.dead_share > 1 / 10:
            raise ValueError(f"A dead_time of {self.dead_time:g} s is over a tenth of a carrier period. Give it in s.")
        return self

    @property
    def dead_share(self) -> float:
        """One dead time as a share of the carrier's period."""
        return self.dead_time * (self.switching_frequency or 0.0)

    @property
    def follows_power(self) -> bool:
        """Whether the study describes the AC side, so that a power tells the current and the modulation."""
        return self.phase_voltage is not None

    @property
    def takes_operating_points(self) -> bool:
        """Whether its losses are known at any current, modulation and angle."""
        return True

    @abstractmethod
    def leg_phasors(self, apparent: Phasors) -> tuple[Phasors, Phasors]:
        """Return the current and the voltage of a leg that delivers a power.

        Parameters
        ----------
        apparent : complex array
            The complex power P + jQ of all three phases [VA].

        Returns
        -------
        current, voltage : complex array
            Peak phasors [A] and [V], with the load's voltage along the real axis.
        """

    @abstractmethod
    def reference(self, modulation: Floats, angle: FloatArray) -> FloatArray:
        """Return a leg's PWM reference, which is its mean voltage over a switching period.

        Up to a modulation m of one it is m · sin θ. Above that, a third harmonic flattens its peaks.

        Parameters
        ----------
        modulation : float or array
            The peak of the phase voltage over half the DC link's voltage.
        angle : array
            The angle θ of the leg's voltage [rad].

        Returns
        -------
        array
            The reference, from -1 at the lower rail to 1 at the upper one.
        """

    def operating_points(self, channels: Mapping[str, FloatArray]) -> OperatingPoints:
        """Return the current, modulation and angle at each sample of a profile.

        Parameters
        ----------
        channels : mapping of str to array
            Either "power" [W], with "reactive_power" [var] if it is known, or the RMS "current" [A], with
            "modulation" and "angle" [rad]. Both may come with "power_factor", "dc_voltage" [V], and "frequency" [Hz]
            or "speed" [rpm]. The inverter's own fields stand in for those that are missing.

        Returns
        -------
        OperatingPoints
            The power and the state of the phases.

        Examples
        --------
        >>> inverter = rl.TwoLevel(dc_voltage=700, switching_frequency=8000, phase_voltage=230)
        >>> inverter.operating_points({"power": np.array([6900.0])}).phases.current.round(1)
        array([10.])
        """
        dc_voltage = channels.get("dc_voltage", self.dc_voltage)
        _refuse_first(dc_voltage <= 0, "dc_voltage is {:g} V, but must be above zero.", dc_voltage)
        factor = channels.get("power_factor", self.power_factor)
        _refuse_first(np.abs(factor) > ROUNDING, "power_factor is {:g}, outside -1 to 1.", factor)
        phases_of = self._phases_by_current if "current" in channels else self._phases_by_power
        phases = phases_of(channels, np.clip(factor, -1, 1), dc_voltage)
        too_deep = (
            f"Over-modulation: the modulation is {{:.3f}}, and {HIGHEST_MODULATION:.3f} is the most that PWM can make. "
            "It is the phase voltage's peak over half the DC link: check it, or raise the DC voltage."
        )
        _refuse_first(phases.modulation > HIGHEST_MODULATION * ROUNDING, too_deep, phases.modulation)
        return OperatingPoints(channels["power"] if "power" in channels else np.asarray(phases.power), phases)

    def cautions(self, devices: Mapping[str, Device], power: FloatArray) -> Iterator[str]:
        if not self.synchronous and any(device.kind == "mosfet" for device in devices.values()):
            yield (
                "A MOSFET's reverse current all goes through its diode here, which overstates the loss if its gate is "
                "on. Set converter.synchronous = true to let the channel carry it."
            )

    def _phases_by_current(self, channels: Mapping[str, FloatArray], factor: Floats, dc_voltage: Floats) -> PhaseState:
        for name in ("current", "modulation"):
            size = channels.get(name, 0.0)
            _refuse_first(size < 0, name + " is {:g}, but is a size. A negative power_factor reverses the power.", size)
        if "modulation" in channels:
            modulation: Floats = channels["modulation"]
        elif self.phase_voltage:
            modulation = np.sqrt(8) * self.phase_voltage / dc_voltage
        else:
            raise InputError("A profile of current also needs a modulation, or the study a converter.phase_voltage.")
        angle = channels["angle"] if "angle" in channels else np.arccos(factor)
        return PhaseState(channels["current"], modulation, angle, dc_voltage, self._frequency(channels))

    def _phases_by_power(self, channels: Mapping[str, FloatArray], factor: Floats, dc_voltage: Floats) -> PhaseState:
        power = channels["power"]
        reactive = channels.get("reactive_power")
        if reactive is None:
            only_reactive = (power != 0) & (np.abs(factor) < LEAST_POWER_FACTOR)
            wrong_way = (power > 0) & (factor < 0)
            message = "The channels contradict each other: a power of {:,.0f} W cannot flow at a power_factor of {:g}."
            _refuse_first(only_reactive | wrong_way, message, power, factor)
            reactive = power * np.tan(np.arccos(np.maximum(np.abs(factor), LEAST_POWER_FACTOR)))
        current, voltage = self.leg_phasors(power + 1j * reactive)
        modulation = np.asarray(2 * abs(voltage) / dc_voltage)
        angle = np.angle(voltage * current.conj())
        return PhaseState(abs(current) / np.sqrt(2), modulation, angle, dc_voltage, self._frequency(channels))

    def _frequency(self, channels: Mapping[str, FloatArray]) -> Floats:
        if "frequency" in channels:
            return abs(channels["frequency"])
        if "speed" in channels and self.pole_pairs:
            return abs(channels["speed"]) * self.pole_pairs / MINUTE
        return self.line_frequency

    def _apparent_power(self, power: FloatArray) -> Phasors:
        """Return the complex power P + jQ [VA] for a power [W] at the inverter's own power factor."""
        return np.asarray(power * (1 + 1j * np.tan(np.arccos(self.power_factor))))

    def _leg_waveforms(self, power: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return a leg's current [A] and its PWM reference, with a row over `ANGLES` for each power [W]."""
        raise NotImplementedError  # Not abstract, as a subclass that builds its own parts does not need it.

    def _semiconductor(self, name: str, device: Semiconductor, blocked_share: float, leg_loss: LegLoss) -> Part:
        """Return the devices in six like places under PWM, each of which blocks a share of the DC link's voltage."""
        voltage = blocked_share * self.dc_voltage

        def loss(power: FloatArray, temperature: float) -> FloatArray:
            current, reference = self._leg_waveforms(power)
            return leg_loss(current / self.parallel, reference, voltage, temperature)

        def loss_at(phases: PhaseState, temperature: float) -> FloatArray:
            rms, modulation, angle = (np.asarray(quantity)[..., None] for quantity in phases[:3])
            current = np.sqrt(2) / self.parallel * rms * np.sin(CURRENT_ANGLES)
            # Many points share a modulation and an angle. As one complex number, each such pair is quickly found.
            pairs = modulation + 1j * angle
            distinct, of_point = np.unique(pairs, return_inverse=True)
            references = self.reference(distinct.real[:, None], CURRENT_ANGLES + distinct.imag[:, None])
            reference = references[of_point.reshape(pairs.shape[:-1])]
            return leg_loss(current, reference, blocked_share * float(phases.dc_voltage), temperature)

        return Part(name, 6 * self.parallel, device, voltage, loss, loss_at)

    def _switch(self, devices: Mapping[str, Device], role: str) -> Semiconductor:
        switch = device_in(devices, role, Semiconductor)
        if self.synchronous and switch.kind != "mosfet":
            raise InputError(
                f"converter.synchronous needs a MOSFET, whose channel conducts both ways. devices.{role} is "
                f"{switch.name}, of the kind {switch.kind!r}."
            )
        return switch

    def _link_parts(self, devices: Mapping[str, Device], sections: int) -> list[Part]:
        """Return the capacitors of a link of one or two sections, if the study names one. Each loses ESR · I²."""
        if "link_capacitor" not in devices:
            return []
        device = device_in(devices, "link_capacitor", Capacitor)
        in_series = sections * self.link_capacitors_in_series
        # Each of n strings carries 1/n of the ripple, so a capacitor sees 1/n² of its square.
        resistance = device.esr(self.switching_frequency or USUAL_CARRIER) / self.link_capacitors**2

        def loss_at(phases: PhaseState, _temperature: float) -> FloatArray:
            return np.asarray(resistance * link_ripple(phases) ** 2)[..., None]

        def loss(power: FloatArray, temperature: float) -> FloatArray:
            channels = {"power": np.asarray(power, dtype=float)}
            return loss_at(self._phases_by_power(channels, self.power_factor, self.dc_voltage), temperature)

        return [Part("capacitor", self.link_capacitors * in_series, device, self.dc_voltage / in_series, loss, loss_at)]


def link_ripple(phases: PhaseState) -> FloatArray:
    """Return the ripple current in the DC link's capacitors of a three-phase inverter under PWM.

    The capacitors carry all of the pulsed current that the legs draw, except its mean::

        I_C = I · √(2m · (√3 / 4π + cos²φ · (√3 / π - 9m / 16)))

    Parameters
    ----------
    phases : PhaseState
        Gives the RMS current I of a phase [A], the modulation m and the angle φ [rad].

    Returns
    -------
    array
        RMS current of all the capacitors together [A].

    References
    ----------
    Kolar and Round, 2006 (doi:10.1049/ip-epa:20050458).
    """
    modulation = phases.modulation
    active_term = np.cos(phases.angle) ** 2 * (np.sqrt(3) / np.pi - 9 * modulation / 16)
    squared_ratio = 2 * modulation * (np.sqrt(3) / (4 * np.pi) + active_term)
    return np.asarray(phases.current * np.sqrt(np.maximum(squared_ratio, 0)))


def _refuse_first(wrong: ArrayLike, message: str, *quantities: Floats) -> None:
    """Refuse the first wrong sample. Its quantities, each a series or a constant, fill the message's braces."""
    wrong = np.atleast_1d(wrong)
    series = [np.broadcast_to(quantity, wrong.shape) for quantity in quantities]
    refuse_where(wrong, lambda sample: message.format(*(values[sample] for values in series)))
