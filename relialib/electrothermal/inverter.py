"""What the three-phase inverters share: operating points, parallel devices, synchronous MOSFETs and a DC link."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping
from typing import Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from relialib.base.errors import InputError, refuse_where
from relialib.base.settings import NonNegative, Positive
from relialib.base.units import FloatArray, Floats
from relialib.electrothermal.converter import Part, Topology, device_in
from relialib.electrothermal.devices.device_types import Capacitor, Device, Semiconductor
from relialib.electrothermal.operating_points import OperatingPoints, PhaseState

HIGHEST_MODULATION = 2 / np.sqrt(3)  # with a third harmonic added
# The middles of equal steps through a period of the current [rad]. One of them is its peak.
CURRENT_ANGLES = (np.arange(50) + 0.5) * 2 * np.pi / 50
# One device's loss [W], from its share of a leg's current [A], the leg's reference from -1 to 1, the voltage that it
# blocks [V] and its temperature [°C].
LegLoss = Callable[[FloatArray, FloatArray, float, float], FloatArray]
Phasors = NDArray[np.complex128]


class Inverter(Topology):
    """Three legs on one DC link."""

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
        if self.synchronous and self.dead_share > 0.1:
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
        """Return a leg's peak current [A] and voltage [V] for the three phases' complex power, P + jQ [VA]."""

    @abstractmethod
    def reference(self, modulation: Floats, angle: FloatArray) -> FloatArray:
        """Return a leg's PWM reference at an angle of its voltage [rad]."""

    def operating_points(self, channels: Mapping[str, FloatArray]) -> OperatingPoints:
        """Return the operating points of the channels given. The inverter's own keys stand in for the others."""
        dc_voltage = channels.get("dc_voltage", self.dc_voltage)
        if "dc_voltage" in channels:
            link = channels["dc_voltage"]
            refuse_where(link <= 0, lambda at: f"dc_voltage is {link[at]:g} V, but must be above zero.")
        factor = channels.get("power_factor")
        if factor is not None:
            refuse_where(abs(factor) > 1.001, lambda at: f"power_factor is {factor[at]:g}, outside -1 to 1.")
        by = self._by_current if "current" in channels else self._by_power
        current, modulation, angle = by(
            channels, self.power_factor if factor is None else factor.clip(-1, 1), dc_voltage
        )
        depth = np.atleast_1d(modulation)
        refuse_where(
            depth > HIGHEST_MODULATION * 1.001,
            lambda at: (
                f"Over-modulation: the modulation is {depth[at]:.3f}, and {HIGHEST_MODULATION:.3f} is the most that "
                "PWM can make. It is the phase voltage's peak over half the DC link: check it, or raise the DC voltage."
            ),
        )
        phases = PhaseState(current, modulation, angle, dc_voltage, self._frequency(channels))
        return OperatingPoints(channels["power"] if "power" in channels else np.asarray(phases.power), phases)

    def cautions(self, devices: Mapping[str, Device], power: FloatArray) -> Iterator[str]:
        if not self.synchronous and any(device.kind == "mosfet" for device in devices.values()):
            yield (
                "A MOSFET's reverse current all goes through its diode here, which overstates the loss if its gate is "
                "on. Set converter.synchronous = true to let the channel carry it."
            )

    def _by_current(
        self, channels: Mapping[str, FloatArray], factor: Floats, dc_voltage: Floats
    ) -> tuple[Floats, Floats, Floats]:
        for name in [name for name in ("current", "modulation") if name in channels]:
            _refuse_negative(name, channels[name])
        if "modulation" in channels:
            modulation: Floats = channels["modulation"]
        elif self.phase_voltage:
            modulation = np.sqrt(8) * self.phase_voltage / dc_voltage
        else:
            raise InputError("A profile of current also needs a modulation, or the study a converter.phase_voltage.")
        return channels["current"], modulation, channels["angle"] if "angle" in channels else np.arccos(factor)

    def _by_power(
        self, channels: Mapping[str, FloatArray], factor: Floats, dc_voltage: Floats
    ) -> tuple[Floats, Floats, Floats]:
        power, reactive = channels["power"], channels.get("reactive_power")
        if reactive is None:
            factors = np.broadcast_to(factor, power.shape)
            refuse_where(
                (power != 0) & ((abs(factors) < 0.01) | ((factors < 0) & (power > 0))),
                lambda at: (
                    f"The channels contradict each other: a power of {power[at]:,.0f} W cannot flow at a power_factor "
                    f"of {factors[at]:g}."
                ),
            )
            reactive = power * np.tan(np.arccos(np.maximum(abs(factors), 0.01)))
        current, voltage = self.leg_phasors(power + 1j * reactive)
        return abs(current) / np.sqrt(2), np.asarray(2 * abs(voltage) / dc_voltage), np.angle(voltage * current.conj())

    def _frequency(self, channels: Mapping[str, FloatArray]) -> Floats:
        if "frequency" in channels:
            return abs(channels["frequency"])
        if "speed" in channels and self.pole_pairs:
            return abs(channels["speed"]) * self.pole_pairs / 60
        return self.line_frequency

    def _semiconductor(
        self,
        name: str,
        device: Semiconductor,
        blocked: float,
        loss: LegLoss,
        by_power: Callable[[FloatArray, float], FloatArray],
    ) -> Part:
        """Return the six places of one kind, whose devices each block a share of the DC link."""

        def loss_at(phases: PhaseState, temperature: float) -> FloatArray:
            current, modulation, angle = (np.asarray(own)[..., None] for own in phases[:3])
            carried = np.sqrt(2) / self.parallel * current * np.sin(CURRENT_ANGLES)
            reference = self.reference(modulation, CURRENT_ANGLES + angle)
            return loss(carried, reference, blocked * float(phases.dc_voltage), temperature)

        return Part(name, 6 * self.parallel, device, blocked * self.dc_voltage, by_power, loss_at)

    def _switch(self, devices: Mapping[str, Device], role: str) -> Semiconductor:
        switch = device_in(devices, role, Semiconductor)
        if self.synchronous and switch.kind != "mosfet":
            raise InputError(
                f"converter.synchronous needs a MOSFET, whose channel conducts both ways. devices.{role} is "
                f"{switch.name}, of the kind {switch.kind!r}."
            )
        return switch

    def _link_parts(self, devices: Mapping[str, Device], sections: int) -> list[Part]:
        """Return the capacitors of a link of one or two sections, if the study names one."""
        if "link_capacitor" not in devices:
            return []
        device, in_series = device_in(devices, "link_capacitor", Capacitor), sections * self.link_capacitors_in_series
        resistance = device.esr(self.switching_frequency or 10e3) / self.link_capacitors**2

        def loss_at(phases: PhaseState, _temperature: float) -> FloatArray:
            return np.asarray(resistance * link_ripple(phases) ** 2)[..., None]

        def loss(power: FloatArray, temperature: float) -> FloatArray:
            state = self._by_power({"power": np.asarray(power, dtype=float)}, self.power_factor, self.dc_voltage)
            return loss_at(PhaseState(*state, self.dc_voltage, self.line_frequency), temperature)

        return [Part("capacitor", self.link_capacitors * in_series, device, self.dc_voltage / in_series, loss, loss_at)]


def link_ripple(phases: PhaseState) -> FloatArray:
    """Return the RMS current in the DC link's capacitors [A]: Kolar and Round, 2006 (doi:10.1049/ip-epa:20050458)."""
    depth, active = phases.modulation, np.cos(phases.angle) ** 2
    square = 2 * depth * (np.sqrt(3) / (4 * np.pi) + active * (np.sqrt(3) / np.pi - 9 * depth / 16))
    return np.asarray(phases.current * np.sqrt(np.maximum(square, 0)))


def _refuse_negative(name: str, values: FloatArray) -> None:
    refuse_where(
        values < 0, lambda at: f"{name} is {values[at]:g}, but is a size. A negative power_factor reverses the power."
    )
