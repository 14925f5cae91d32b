"""The single-phase double-stage PV inverter: a boost stage and a full bridge."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from relialib.base.errors import InputError
from relialib.base.settings import Positive
from relialib.base.units import FloatArray
from relialib.electrothermal.converter import ANGLES, Part, Topology, device_in
from relialib.electrothermal.devices.device_types import Capacitor, Device, Semiconductor
from relialib.electrothermal.legs import pwm_loss

STANDBY_SHARE = 0.05  # of the highest power; loggers record an inverter's own use at night as a small negative power
Ripple = list[tuple[float, FloatArray]]  # frequencies [Hz], each with the square of its RMS current [A²]


class BoostCurrents(NamedTuple):
    """The inductor's current over a switching period, with a row for each power."""

    flowing: FloatArray  # A, its mean while it flows
    ripple: FloatArray  # A, peak to peak
    switch_duty: FloatArray
    diode_duty: FloatArray  # The two duties add up to less than one where the current is discontinuous.

    def variance(self, duty: FloatArray) -> FloatArray:
        """Return the squared RMS [A²] of the AC part of this current, taken for a share of each period."""
        return duty * (self.flowing**2 + self.ripple**2 / 12) - (duty * self.flowing) ** 2


class DoubleStage(Topology):
    """A boost stage and a full bridge that feeds the grid at unity power factor, by unipolar PWM: Peyghami, Fig. 5."""

    roles = ("boost_switch", "boost_diode", "inverter_switch", "inverter_diode", "boost_capacitor", "link_capacitor")

    topology: Literal["double-stage"] = "double-stage"
    pv_voltage: Positive
    """The array's voltage at its maximum power point [V]."""
    dc_voltage: Positive
    """DC-link voltage [V]."""
    phase_voltage: Positive
    """RMS voltage of the grid [V]."""
    switching_frequency: Positive
    """Carrier frequency of both stages [Hz]."""
    line_frequency: Positive = 50.0
    """Grid frequency [Hz]."""
    inductance: Positive
    """Boost inductance [H]."""
    link_capacitors: int = Field(1, ge=1)
    """How many capacitors in parallel share the DC link's ripple."""
    boost_capacitor_across: Literal["array", "link"] = "array"
    """Where the boost capacitor is. Across the link, it shares that ripple with the others by capacitance."""

    @model_validator(mode="after")
    def _can_work(self) -> Self:
        if self.pv_voltage >= self.dc_voltage:
            raise ValueError("A boost stage needs a pv_voltage below the dc_voltage.")
        if self.modulation > 1:
            raise ValueError(f"The grid's peak needs a dc_voltage of {np.sqrt(2) * self.phase_voltage:.1f} V or more.")
        return self

    @property
    def modulation(self) -> float:
        """The grid's peak voltage over the DC link's."""
        return float(np.sqrt(2) * self.phase_voltage / self.dc_voltage)

    def boost_currents(self, power: FloatArray) -> BoostCurrents:
        """Return the boost stage's currents at each power [W]."""
        duty = 1 - self.pv_voltage / self.dc_voltage
        ripple = self.pv_voltage * duty / (self.inductance * self.switching_frequency)
        mean = _forward(power) / self.pv_voltage
        # Below half the ripple the triangle shrinks in height and width alike, and the current rests at zero.
        share = np.minimum(np.sqrt(2 * mean / ripple), 1)
        return BoostCurrents(np.maximum(mean, share * ripple / 2), share * ripple, share * duty, share * (1 - duty))

    def waveforms(self, power: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the grid current [A], with a row over `ANGLES` for each power [W], and an upper switch's duty."""
        peak = np.sqrt(2) * _forward(power) / self.phase_voltage
        return peak * np.sin(ANGLES), (1 + self.modulation * np.sin(ANGLES)) / 2

    def boost_ripple(self, power: FloatArray) -> Ripple:
        """Return the current in the capacitor across the array, which takes all of the inductor's ripple."""
        boost = self.boost_currents(power)
        return [(self.switching_frequency, boost.variance(boost.switch_duty + boost.diode_duty))]

    def link_ripple(self, power: FloatArray) -> Ripple:
        """Return the current in all the link's capacitors together. The two carriers are not synchronised."""
        boost, direct = self.boost_currents(power), _forward(power) / self.dc_voltage
        # The bridge draws the grid current for a share m·|sin| of each period.
        bridge_square = direct**2 * 16 / (3 * np.pi * self.modulation)
        return [
            (2 * self.line_frequency, direct**2 / 2),
            (self.switching_frequency, boost.variance(boost.diode_duty)),
            (2 * self.switching_frequency, bridge_square - 1.5 * direct**2),
        ]

    def parts(self, devices: Mapping[str, Device]) -> list[Part]:
        def semiconductor(name: str, role: str, *, in_bridge: bool, diode: bool) -> Part:
            device = device_in(devices, role, Semiconductor, diode=diode)

            def loss(power: FloatArray, temperature: float) -> FloatArray:
                if in_bridge:
                    current, duty = self.waveforms(power)
                    current = -current if diode else current
                else:
                    boost = self.boost_currents(power)
                    current, duty = boost.flowing, boost.diode_duty if diode else boost.switch_duty
                return pwm_loss(device, current, duty, self.dc_voltage, self.switching_frequency, temperature)

            return Part(name, 4 if in_bridge else 1, device, self.dc_voltage, loss)

        return [
            semiconductor("Qb", "boost_switch", in_bridge=False, diode=False),
            semiconductor("Db", "boost_diode", in_bridge=False, diode=True),
            semiconductor("Qi", "inverter_switch", in_bridge=True, diode=False),
            semiconductor("Di", "inverter_diode", in_bridge=True, diode=True),
            *self._capacitors(*(device_in(devices, role, Capacitor) for role in ("boost_capacitor", "link_capacitor"))),
        ]

    def _capacitors(self, boost: Capacitor, link: Capacitor) -> list[Part]:
        def part(name: str, device: Capacitor, count: int, *, on_link: bool) -> Part:
            ripple, voltage = (self.link_ripple, self.dc_voltage) if on_link else (self.boost_ripple, self.pv_voltage)
            share = device.capacitance / link_capacitance if on_link else 1.0

            def loss(power: FloatArray, _temperature: float) -> FloatArray:
                return np.asarray(sum(device.esr(frequency) * square for frequency, square in ripple(power)) * share**2)

            return Part(name, count, device, voltage, loss)

        shared = self.boost_capacitor_across == "link"
        link_capacitance = self.link_capacitors * link.capacitance + shared * boost.capacitance
        return [part("Cb", boost, 1, on_link=shared), part("Ci", link, self.link_capacitors, on_link=True)]


def _forward(power: FloatArray) -> FloatArray:
    """Return the powers [W] as a column, with standby consumption as none."""
    power = np.asarray(power, dtype=float)
    if power.min() < -STANDBY_SHARE * power.max():
        raise InputError(
            f"The power falls to about {power.min():.0f} W, but a boost stage carries power only from the array to "
            "the grid. Give generated power as positive."
        )
    return power.clip(0)[..., None]
