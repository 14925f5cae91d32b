"""Foster thermal networks."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import eigh_tridiagonal

from relialib.base.errors import InputError, finite_series, require_positive
from relialib.base.units import FloatArray


def thermal_terms(resistances: ArrayLike, others: ArrayLike, name: str) -> tuple[FloatArray, FloatArray]:
    """Return the two checked columns of a thermal network."""
    first, second = finite_series("resistances", resistances), finite_series(name, others)
    if len(first) != len(second) or len(first) == 0:
        raise InputError(
            f"A thermal network needs as many {name} as resistances; it has {len(second)} and {len(first)}."
        )
    if first.min() <= 0 or second.min() <= 0:
        raise InputError(f"A thermal network's resistances and {name} must all be above zero.")
    return first, second


class Foster:
    """First-order terms in series, each a resistance [K/W] with a time constant [s]."""

    def __init__(self, resistances: ArrayLike, time_constants: ArrayLike) -> None:
        self.resistances, self.time_constants = thermal_terms(resistances, time_constants, "time_constants")

    @classmethod
    def from_cauer(cls, resistances: ArrayLike, capacitances: ArrayLike) -> Self:
        """Return the network with the impedance of a ladder [K/W, J/K] whose first capacitance is the junction's."""
        resistance, capacitance = thermal_terms(resistances, capacitances, "capacitances")
        conductance = 1 / resistance
        diagonal = (conductance + np.append(0, conductance[:-1])) / capacitance
        rates, modes = eigh_tridiagonal(diagonal, -conductance[:-1] / np.sqrt(capacitance[:-1] * capacitance[1:]))
        terms = modes[0] ** 2 / (capacitance[0] * rates)
        return cls(terms[terms > 0], 1 / rates[terms > 0])

    def __repr__(self) -> str:
        return f"Foster({self.resistances.tolist()}, {self.time_constants.tolist()})"

    def __add__(self, other: Self) -> Self:
        """Return both networks in series."""
        resistances = np.append(self.resistances, other.resistances)
        return type(self)(resistances, np.append(self.time_constants, other.time_constants))

    @property
    def resistance(self) -> float:
        """The steady-state thermal resistance [K/W]."""
        return float(self.resistances.sum())

    def scaled(self, resistance: float = 1.0, time: float = 1.0) -> Self:
        """Return the network with its resistances and its time constants multiplied."""
        return type(self)(self.resistances * resistance, self.time_constants * time)

    def impedance(self, time: ArrayLike) -> FloatArray:
        """Return the rise per watt [K/W] at a time [s] after a step of loss: Song 2025, eq. (3)."""
        elapsed = np.asarray(time, dtype=float)[..., None]
        return np.asarray((self.resistances * -np.expm1(-elapsed / self.time_constants)).sum(axis=-1))

    def discretised(self, step: float) -> tuple[FloatArray, FloatArray]:
        """Return each term's decay and gain in rise ← decay · rise + gain · loss, exact over a step [s]."""
        require_positive("step", step)
        return np.exp(-step / self.time_constants), self.resistances * -np.expm1(-step / self.time_constants)

    def rise(self, loss: ArrayLike, step: float) -> FloatArray:
        """Return the temperature rise [K] at the end of each step [s] of a loss [W], starting cold."""
        from scipy.signal import lfilter

        series = finite_series("loss", loss)
        terms = zip(*self.discretised(step), strict=True)
        return np.asarray(sum(lfilter([gain], [1, -decay], series) for decay, gain in terms))

    def periodic_rise(self, loss: ArrayLike, period: ArrayLike) -> FloatArray:
        """Return the steady-state rise [K] under a loss [W] whose last axis is one period [s] in equal steps.

        The period is one number, or one for each row of the loss.
        """
        waveform = np.asarray(loss, dtype=float)
        steps = waveform.shape[-1]
        require_positive("period", float(np.min(period, initial=1.0)))
        elapsed = np.asarray(period, dtype=float)[..., None, None] / steps / self.time_constants
        decay, gain = np.exp(-elapsed), self.resistances * -np.expm1(-elapsed)
        delay = np.exp(-2j * np.pi * np.fft.rfftfreq(steps))[:, None]
        return np.fft.irfft(np.fft.rfft(waveform) * (gain / (1 - decay * delay)).sum(axis=-1), steps)
