"""Wear-out of capacitors, which age with time at temperature and not with cycles."""

from dataclasses import dataclass

import numpy as np

from relialib.base.units import FloatArray, Floats

DOUBLING_INTERVAL = 10.0  # K cooler for twice the life
VOLTAGE_EXPONENT = 3.0
LONGEST_LIFE = 15.0  # years; Nichicon's life calculator promises an aluminium electrolytic no more


@dataclass(frozen=True)
class CapacitorLife:
    """The life of an aluminium electrolytic capacitor, whose electrolyte slowly dries out.

    A datasheet gives the life at the rated temperature and voltage. Every 10 K below that temperature doubles it, and
    a lower voltage lengthens it too::

        L = L_n · 2^((T_n - T) / n1) · (V / V_n)^(-n2)

    T is the temperature of the hot spot, the hottest point of the winding, and V is the voltage.

    Attributes
    ----------
    rated_hours : float or array
        The datasheet's life, L_n [h].
    rated_temperature : float
        The temperature at which that holds, T_n [°C].
    rated_voltage : float
        The voltage at which it holds, V_n [V].
    doubling_interval : float or array
        The cooling that doubles the life, n1 [K].
    voltage_exponent : float or array
        How steeply the life falls with the voltage, n2.

    References
    ----------
    Peyghami, Wang and Blaabjerg, eq. (15).

    Examples
    --------
    At 20 K below its rating it lasts 4 times as long, and at half its voltage 8 times as long again.

    >>> life = rl.CapacitorLife(rated_hours=3000, rated_temperature=105, rated_voltage=450)
    >>> life.hours(hotspot=85, voltage=450), life.hours(hotspot=85, voltage=225)
    (12000.0, 96000.0)
    """

    rated_hours: Floats
    rated_temperature: float
    rated_voltage: float
    doubling_interval: Floats = DOUBLING_INTERVAL
    voltage_exponent: Floats = VOLTAGE_EXPONENT

    def hours(self, hotspot: Floats, voltage: Floats) -> Floats:
        """Return the life at a constant stress.

        Parameters
        ----------
        hotspot : float or array
            Temperature of the winding's hottest point [°C].
        voltage : float or array
            Voltage across the capacitor [V].

        Returns
        -------
        float or array
            Life [h].

        References
        ----------
        Peyghami, Wang and Blaabjerg, eq. (15).
        """
        doublings = (self.rated_temperature - hotspot) / self.doubling_interval
        voltage_factor: Floats = (voltage / self.rated_voltage) ** -self.voltage_exponent
        return self.rated_hours * 2**doublings * voltage_factor

    def equivalent_hotspot(self, hotspot: FloatArray, time: FloatArray) -> float:
        """Return the constant temperature that ages the capacitor as much as a varying one.

        The rate of ageing, 2^(T / n1), is averaged over time and turned back into a temperature.

        Parameters
        ----------
        hotspot : array
            Temperatures of the winding's hottest point [°C].
        time : array
            How long each is held, in any unit.

        Returns
        -------
        float
            Temperature [°C].

        References
        ----------
        Peyghami, Wang and Blaabjerg, eq. (23).

        Examples
        --------
        Half the time at 40 °C and half at 80 °C is far worse than a steady 60 °C.

        >>> life = rl.CapacitorLife(rated_hours=3000, rated_temperature=105, rated_voltage=450)
        >>> round(life.equivalent_hotspot(np.array([40, 80]), time=np.array([1, 1])), 1)
        70.9
        """
        mean_rate = np.average(2 ** (hotspot / self.doubling_interval), weights=time)
        return float(self.doubling_interval * np.log2(mean_rate))


def equivalent_voltage(hotspot: FloatArray, voltage: FloatArray, time: FloatArray) -> float:
    """Return the constant voltage that, at the equivalent hot spot, ages a capacitor as much as varying ones.

    Parameters
    ----------
    hotspot : array
        Temperatures of the winding's hottest point [°C].
    voltage : array
        The voltage across the capacitor at each [V].
    time : array
        How long each pair is held [s].

    Returns
    -------
    float
        Voltage [V]. Each one counts by the ageing that its temperature brings.

    References
    ----------
    Peyghami, Wang and Blaabjerg, eq. (15).
    """
    ageing = time * 2 ** (hotspot / DOUBLING_INTERVAL)
    return float(np.average(voltage**VOLTAGE_EXPONENT, weights=ageing) ** (1 / VOLTAGE_EXPONENT))
