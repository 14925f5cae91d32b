"""Wear-out of capacitors, which age with time at temperature and not with cycles."""

from dataclasses import dataclass

import numpy as np

from relialib.base.units import FloatArray, Floats

DOUBLING_INTERVAL = 10.0  # K cooler for twice the life
VOLTAGE_EXPONENT = 3.0
LONGEST_LIFE = 15.0  # years; Nichicon's life calculator promises an aluminium electrolytic no more


@dataclass(frozen=True)
class CapacitorLife:
    """Wear-out of an aluminium electrolytic capacitor: Peyghami, eq. (15)."""

    rated_hours: Floats
    rated_temperature: float  # °C
    rated_voltage: float  # V
    doubling_interval: Floats = DOUBLING_INTERVAL  # K
    voltage_exponent: Floats = VOLTAGE_EXPONENT

    def hours(self, hotspot: Floats, voltage: Floats) -> Floats:
        """Return the life [h] at a hot-spot temperature [°C] and a voltage [V]."""
        cooling = (self.rated_temperature - hotspot) / self.doubling_interval
        life: Floats = self.rated_hours * 2**cooling * (voltage / self.rated_voltage) ** -self.voltage_exponent
        return life

    def equivalent_hotspot(self, hotspot: FloatArray, time: FloatArray) -> float:
        """Return the constant hot spot [°C] that ages it as much as these, each held for its time: eq. (23)."""
        return float(
            self.doubling_interval * np.log2(np.average(2 ** (hotspot / self.doubling_interval), weights=time))
        )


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
        Voltage [V]. Each one counts by the ageing that its temperature brings, as in Peyghami, eq. (15).
    """
    ageing = time * 2 ** (hotspot / DOUBLING_INTERVAL)
    return float(np.average(voltage**VOLTAGE_EXPONENT, weights=ageing) ** (1 / VOLTAGE_EXPONENT))
