"""Foster thermal networks."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import eigh_tridiagonal

from relialib.base.displayed import Displayed
from relialib.base.errors import InputError, finite_series, require_positive
from relialib.base.units import FloatArray


class Foster(Displayed):
    """A thermal network of first-order terms in series, as datasheets give it.

    Each term is a thermal resistance R beside a heat capacity, with a time constant τ. Under a loss P, the rise x
    across each term follows its own equation, and the rises add up::

        τ · dx/dt = R · P - x

    Adding two networks with `+` puts them in series.

    Parameters
    ----------
    resistances : array_like
        R of each term [K/W].
    time_constants : array_like
        τ of each term [s].

    References
    ----------
    Song 2025, Fig. 5(b) and eq. (3).

    Examples
    --------
    >>> rl.Foster([0.2, 0.3], [0.01, 0.1]) + rl.Foster([1.0], [60])
    <Foster: terms: 3; resistance: 1.5 K/W; time constants: 0.01 to 60 s>
    """

    def __init__(self, resistances: ArrayLike, time_constants: ArrayLike) -> None:
        self.resistances, self.time_constants = thermal_terms(resistances, time_constants, "time_constants")

    @classmethod
    def from_cauer(cls, resistances: ArrayLike, capacitances: ArrayLike) -> Self:
        """Return the Foster network with the same impedance as a Cauer ladder.

        A ladder has a node for each layer of material, with a heat capacity C and a resistance to the next node.
        With G the matrix of its conductances, each eigenvalue of G / C is the rate 1 / τ of one Foster term.

        Parameters
        ----------
        resistances : array_like
            From each node to the next [K/W], starting at the junction.
        capacitances : array_like
            Heat capacity of each node [J/K].

        Returns
        -------
        Foster
            The equivalent network.

        Examples
        --------
        >>> rl.Foster.from_cauer([0.5], [4.0]).time_constants
        array([2.])
        """
        resistance, capacitance = thermal_terms(resistances, capacitances, "capacitances")
        conductance = 1 / resistance
        # Scaling each node by √C makes the matrix symmetric.
        diagonal = (conductance + np.append(0, conductance[:-1])) / capacitance
        off_diagonal = -conductance[:-1] / np.sqrt(capacitance[:-1] * capacitance[1:])
        rates, modes = eigh_tridiagonal(diagonal, off_diagonal)
        terms = modes[0] ** 2 / (capacitance[0] * rates)
        return cls(terms[terms > 0], 1 / rates[terms > 0])

    def __add__(self, other: Self) -> Self:
        """Return both networks in series."""
        resistances = np.append(self.resistances, other.resistances)
        return type(self)(resistances, np.append(self.time_constants, other.time_constants))

    @property
    def resistance(self) -> float:
        """The steady-state thermal resistance [K/W], which is the sum of the terms'."""
        return float(self.resistances.sum())

    def scaled(self, resistance: float = 1.0, time: float = 1.0) -> Self:
        """Return a copy of the network that cools better or worse, or responds faster or slower.

        Parameters
        ----------
        resistance : float
            Factor on every resistance.
        time : float
            Factor on every time constant.

        Returns
        -------
        Foster
            The changed copy.
        """
        return type(self)(self.resistances * resistance, self.time_constants * time)

    def impedance(self, time: ArrayLike) -> FloatArray:
        """Return the thermal impedance, which is the rise for each watt of a loss that was switched on at time zero.

        ::

            Z_th(t) = Σ R · (1 - exp(-t / τ))

        Parameters
        ----------
        time : array_like
            Time t since the loss began [s].

        Returns
        -------
        array
            Impedance [K/W].

        References
        ----------
        Song 2025, eq. (3).

        Examples
        --------
        >>> rl.Foster([1.0], [10.0]).impedance([10, 1000]).round(3)
        array([0.632, 1.   ])
        """
        elapsed = np.asarray(time, dtype=float)[..., None] / self.time_constants
        return np.asarray((self.resistances * -np.expm1(-elapsed)).sum(axis=-1))

    def discretised(self, step: float) -> tuple[FloatArray, FloatArray]:
        """Return the two factors that advance each term by one time step.

        They are exact for a loss P that is held through the step, however long that is::

            x ← decay · x + gain · P        decay = exp(-Δt / τ)        gain = R · (1 - decay)

        Parameters
        ----------
        step : float
            The time step Δt [s].

        Returns
        -------
        decay : array
            The share of each term's rise that is left after a step.
        gain : array
            The rise that one watt adds to each term in a step [K/W].
        """
        require_positive("step", step)
        return self._decay_and_gain(step)

    def rise(self, loss: ArrayLike, step: float) -> FloatArray:
        """Return the temperature rise under a series of losses, starting cold.

        Parameters
        ----------
        loss : array_like
            The loss through each step [W].
        step : float
            The length of a step [s].

        Returns
        -------
        array
            The rise over the network's far end, at the end of each step [K].

        Examples
        --------
        >>> rl.Foster([1.0], [10.0]).rise([100, 100, 0], step=10).round(1)
        array([63.2, 86.5, 31.8])
        """
        from scipy.signal import lfilter

        series = finite_series("loss", loss)
        terms = zip(*self.discretised(step), strict=True)
        return np.asarray(sum(lfilter([gain], [1, -decay], series) for decay, gain in terms))

    def periodic_rise(self, loss: ArrayLike, period: ArrayLike) -> FloatArray:
        """Return the temperature rise under a loss that has been repeating for a long time.

        Each harmonic of the loss is multiplied by the network's frequency response. With the factors of
        `discretised`, and z⁻¹ for that harmonic's delay in one step, this is::

            H = Σ gain / (1 - decay · z⁻¹)

        Parameters
        ----------
        loss : array_like
            The loss [W]. Its last axis is one period in equal steps.
        period : array_like
            The period [s]: one number, or one for each row of the loss.

        Returns
        -------
        array
            The rise at the end of each step [K].

        Examples
        --------
        A loss that is on for half of each period swings the rise around that of its mean, 50 K.

        >>> rl.Foster([1.0], [10.0]).periodic_rise([100, 0], period=20).round(1)
        array([73.1, 26.9])
        """
        waveform = np.asarray(loss, dtype=float)
        steps = waveform.shape[-1]
        return np.fft.irfft(np.fft.rfft(waveform) * self.harmonic_response(period, steps), steps)

    def harmonic_response(self, period: ArrayLike, steps: int) -> NDArray[np.complex128]:
        """Return the frequency response H of `periodic_rise`.

        Parameters
        ----------
        period : array_like
            One period [s], or several.
        steps : int
            The number of equal steps in a period.

        Returns
        -------
        complex array
            H [K/W] for each period. Its last axis is the harmonic, as in `numpy.fft.rfft`.

        Examples
        --------
        The mean loss meets the whole resistance, and a faster change meets less.

        >>> abs(rl.Foster([1.0], [10.0]).harmonic_response(period=20, steps=2)).round(2)
        array([1.  , 0.46])
        """
        require_positive("period", float(np.min(period, initial=1.0)))
        periods, places = np.unique(np.asarray(period, dtype=float), return_inverse=True)  # Many may be the same.
        # The three axes are the period, the harmonic and the term.
        decay, gain = self._decay_and_gain(periods[:, None, None] / steps)
        delay = np.exp(-2j * np.pi * np.fft.rfftfreq(steps))[:, None]
        response = (gain / (1 - decay * delay)).sum(axis=-1)
        return np.asarray(response[places.reshape(np.shape(period))])

    def _decay_and_gain(self, step: float | FloatArray) -> tuple[FloatArray, FloatArray]:
        return np.exp(-step / self.time_constants), self.resistances * -np.expm1(-step / self.time_constants)

    def _facts(self) -> dict[str, str]:
        span = f"{self.time_constants.min():.3g} to {self.time_constants.max():.3g} s"
        return {"terms": str(len(self.resistances)), "resistance": f"{self.resistance:.3g} K/W", "time constants": span}

    def _details(self) -> dict[str, str]:
        terms = enumerate(zip(self.resistances, self.time_constants, strict=True), start=1)
        return {f"term {number}": f"{resistance:.3g} K/W, {tau:.3g} s" for number, (resistance, tau) in terms}


def thermal_terms(resistances: ArrayLike, others: ArrayLike, name: str) -> tuple[FloatArray, FloatArray]:
    """Return a network's resistances and its other column, whose name is for messages, as checked arrays."""
    resistances = finite_series("resistances", resistances)
    others = finite_series(name, others)
    if len(resistances) != len(others) or len(resistances) == 0:
        raise InputError(
            f"A thermal network needs as many {name} as resistances; it has {len(others)} and {len(resistances)}."
        )
    if resistances.min() <= 0 or others.min() <= 0:
        raise InputError(f"A thermal network's resistances and {name} must all be above zero.")
    return resistances, others
