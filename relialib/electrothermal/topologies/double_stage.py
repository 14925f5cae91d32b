"""The single-phase double-stage PV inverter: a boost stage and a full bridge."""

from collections.abc import Callable, Mapping
from functools import partial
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
SEMICONDUCTOR_ROLES = {"Qb": "boost_switch", "Db": "boost_diode", "Qi": "inverter_switch", "Di": "inverter_diode"}
Ripple = list[tuple[float, FloatArray]]  # frequencies [Hz], each with the square of its RMS current [A²]


class DoubleStage(Topology):
    """A single-phase PV inverter: a boost stage, and a full bridge that feeds the grid at unity power factor.

    The boost stage lifts the array's voltage to that of the DC link, and the bridge works by unipolar PWM. The parts
    have the paper's names: Qb, Db and Cb are the boost stage's switch, diode and capacitor, and Qi, Di and Ci those of
    the bridge. Their device roles are "boost_switch", "boost_diode", "boost_capacitor", "inverter_switch",
    "inverter_diode" and "link_capacitor".

    References
    ----------
    Peyghami, Wang and Blaabjerg, Fig. 5 and Table I.

    Examples
    --------
    >>> inverter = rl.DoubleStage(
    ...     pv_voltage=200, dc_voltage=400, phase_voltage=230, switching_frequency=20e3, inductance=2e-3
    ... )
    >>> boost = inverter.boost_currents(np.array([2000.0]))
    >>> print(boost.flowing.item(), boost.ripple.item(), boost.switch_duty.item())
    10.0 2.5 0.5
    """

    roles = (*SEMICONDUCTOR_ROLES.values(), "boost_capacitor", "link_capacitor")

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

    def boost_currents(self, power: FloatArray) -> "BoostCurrents":
        """Return the current in the boost stage's inductor.

        While the current never stops, the switch's duty d, the ripple ΔI and the mean I are::

            d = 1 - V_pv / V_dc        ΔI = V_pv · d / (L · f)        I = P / V_pv

        Where I is under ΔI / 2, the current's triangle shrinks in height and width alike, and rests at zero between.

        Parameters
        ----------
        power : array
            The array's power P [W].

        Returns
        -------
        BoostCurrents
            The current, with a row for each power.
        """
        duty = 1 - self.pv_voltage / self.dc_voltage
        ripple = self.pv_voltage * duty / (self.inductance * self.switching_frequency)
        mean = _generated(power) / self.pv_voltage
        shrink = np.minimum(np.sqrt(2 * mean / ripple), 1)
        flowing = np.maximum(mean, shrink * ripple / 2)
        return BoostCurrents(flowing, shrink * ripple, switch_duty=shrink * duty, diode_duty=shrink * (1 - duty))

    def waveforms(self, power: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the grid current and the duty of one of the bridge's upper switches over a line period.

        Parameters
        ----------
        power : array
            The array's power [W].

        Returns
        -------
        current : array
            The grid current [A], with a row for each power and a column for each of 128 equal steps.
        duty : array
            The share of each switching period for which the switch is on. It is the same at every power.
        """
        peak = np.sqrt(2) * _generated(power) / self.phase_voltage
        return peak * np.sin(ANGLES), (1 + self.modulation * np.sin(ANGLES)) / 2

    def boost_ripple(self, power: FloatArray) -> Ripple:
        """Return the current in a capacitor across the array, which takes all of the inductor's ripple.

        Parameters
        ----------
        power : array
            The array's power [W].

        Returns
        -------
        list of tuple
            One pair: the switching frequency [Hz], and the squared RMS current [A²] with a row for each power.
        """
        boost = self.boost_currents(power)
        return [(self.switching_frequency, boost.variance(boost.switch_duty + boost.diode_duty))]

    def link_ripple(self, power: FloatArray) -> Ripple:
        """Return the current in all the DC link's capacitors together.

        It has three parts, whose squares add because the two carriers are not synchronised. With the direct current
        I = P / V_dc and the modulation m::

            the grid's pulsing power, at 2 f_line:    I² / 2
            the boost diode's pulses, at f_switch:    see BoostCurrents.variance
            the bridge's pulses, at 2 f_switch:       16 I² / (3π m) - I² - I² / 2

        Parameters
        ----------
        power : array
            The array's power P [W].

        Returns
        -------
        list of tuple
            Each part's frequency [Hz], and its squared RMS current [A²] with a row for each power.
        """
        boost = self.boost_currents(power)
        direct = _generated(power) / self.dc_voltage
        # The bridge draws the grid current for a share m·|sin θ| of each period.
        bridge_mean_square = direct**2 * 16 / (3 * np.pi * self.modulation)
        return [
            (2 * self.line_frequency, direct**2 / 2),
            (self.switching_frequency, boost.variance(boost.diode_duty)),
            (2 * self.switching_frequency, bridge_mean_square - 1.5 * direct**2),
        ]

    def parts(self, devices: Mapping[str, Device]) -> list[Part]:
        semiconductors = [self._semiconductor(name, devices, role) for name, role in SEMICONDUCTOR_ROLES.items()]
        return semiconductors + self._capacitors(devices)

    def _semiconductor(self, name: str, devices: Mapping[str, Device], role: str) -> Part:
        is_diode = role.endswith("diode")
        device = device_in(devices, role, Semiconductor, diode=is_diode)

        def boost_loss(power: FloatArray, temperature: float) -> FloatArray:
            boost = self.boost_currents(power)
            duty = boost.diode_duty if is_diode else boost.switch_duty
            return pwm_loss(device, boost.flowing, duty, self.dc_voltage, self.switching_frequency, temperature)

        def bridge_loss(power: FloatArray, temperature: float) -> FloatArray:
            current, duty = self.waveforms(power)
            forward = -current if is_diode else current
            return pwm_loss(device, forward, duty, self.dc_voltage, self.switching_frequency, temperature)

        if role.startswith("boost"):
            return Part(name, 1, device, self.dc_voltage, boost_loss)
        return Part(name, 4, device, self.dc_voltage, bridge_loss)

    def _capacitors(self, devices: Mapping[str, Device]) -> list[Part]:
        boost = device_in(devices, "boost_capacitor", Capacitor)
        link = device_in(devices, "link_capacitor", Capacitor)
        on_link = self.link_capacitors * link.capacitance  # F; those on the link share its ripple by capacitance
        if self.boost_capacitor_across == "link":
            on_link += boost.capacitance
            boost_loss = partial(_capacitor_loss, boost, self.link_ripple, boost.capacitance / on_link)
            boost_part = Part("Cb", 1, boost, self.dc_voltage, boost_loss)
        else:
            boost_part = Part("Cb", 1, boost, self.pv_voltage, partial(_capacitor_loss, boost, self.boost_ripple, 1.0))
        link_loss = partial(_capacitor_loss, link, self.link_ripple, link.capacitance / on_link)
        return [boost_part, Part("Ci", self.link_capacitors, link, self.dc_voltage, link_loss)]


class BoostCurrents(NamedTuple):
    """The boost inductor's current over a switching period, with a row for each power.

    Attributes
    ----------
    flowing : array
        Its mean while it flows [A].
    ripple : array
        From its valley to its peak [A].
    switch_duty, diode_duty : array
        The shares of the period for which the switch and the diode carry it. They add up to less than one where the
        current is discontinuous.
    """

    flowing: FloatArray
    ripple: FloatArray
    switch_duty: FloatArray
    diode_duty: FloatArray

    def variance(self, duty: FloatArray) -> FloatArray:
        """Return the squared RMS of the AC part of this current, in a branch that carries it for some of the time.

        That is its mean square less the square of its mean. With I for `flowing` and ΔI for `ripple`::

            d · (I² + ΔI² / 12) - (d · I)²

        Parameters
        ----------
        duty : array
            The share d of each period for which the branch carries the current.

        Returns
        -------
        array
            Squared RMS current [A²].
        """
        return duty * (self.flowing**2 + self.ripple**2 / 12) - (duty * self.flowing) ** 2


def _capacitor_loss(
    device: Capacitor, ripple: Callable[[FloatArray], Ripple], share: float, power: FloatArray, _temperature: float
) -> FloatArray:
    """Return the loss Σ ESR(f) · I(f)² [W] at each power [W], in a capacitor that takes a share of a ripple current."""
    return np.asarray(sum(device.esr(frequency) * square for frequency, square in ripple(power)) * share**2)


def _generated(power: FloatArray) -> FloatArray:
    """Return the powers [W] as a column, with standby consumption counted as zero."""
    power = np.asarray(power, dtype=float)
    if power.min() < -STANDBY_SHARE * power.max():
        raise InputError(
            f"The power falls to about {power.min():.0f} W, but a boost stage carries power only from the array to "
            "the grid. Give generated power as positive."
        )
    return power.clip(0)[..., None]
