"""The stress-strength analysis method (SSAM): a life distribution without sampling.

A first-order Taylor expansion around the nominal device makes the life linear in the standard normal inputs. It is
then normal too, and its variance is the sum of the squared slopes. See Peyghami, Wang and Blaabjerg, Section IV.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from relialib.base.displayed import Displayed
from relialib.base.errors import InputError, require_whole
from relialib.base.units import FloatArray
from relialib.reliability.damage_functions import DamageFunction
from relialib.reliability.distributions import LifeDistribution, Lognormal, Normal, failed_share

DIFFERENCE_STEP = 1e-6  # standard deviations; curvature and rounding then each spoil about the seventh digit of a slope
LEAST_SPREAD = 1e-12  # keeps a distribution where nothing varies: all fail at the nominal life
COLUMNS_NEEDED = "Each stress of a fleet must be one number, or an array of the shape (members, 1)."


def ssam_distribution(function: DamageFunction, *, logarithmic: bool = True) -> LifeDistribution:
    """Return a device's life distribution by stress-strength analysis.

    With the life L and the standard normal inputs z, the spread of the lives is::

        σ² = Σ (∂ ln L / ∂z)²

    Parameters
    ----------
    function : DamageFunction
        The device's damage per year, such as from `static_damage`.
    logarithmic : bool
        Whether to expand ln(life), which is close to linear in the inputs, for a lognormal result. Otherwise the
        life itself is expanded, as in the paper, for a normal one.

    Returns
    -------
    Lognormal or Normal
        The distribution of lives [years].

    References
    ----------
    Peyghami, Wang and Blaabjerg, eqs. (24) to (28).

    Examples
    --------
    The nominal device lasts 20 years, and one standard deviation of its only input adds 10 % to the damage.

    >>> ssam_distribution(DamageFunction((), ("load",), lambda z: np.exp(0.1 * z[0]) / 20))
    <Lognormal: median: 20; sigma: 0.1>
    """
    fleet = ssam_fleet(function, logarithmic=logarithmic)
    if len(fleet) != 1:
        raise InputError(f"This function is of {len(fleet)} devices. Use ssam_fleet for more than one.")
    return fleet[0]


def ssam_fleet(function: DamageFunction, *, logarithmic: bool = True) -> "Fleet":
    """Return the life distributions of many devices at once, each under its own stress.

    Parameters
    ----------
    function : DamageFunction
        Made from stresses of which those that differ are arrays of the shape (members, 1).
    logarithmic : bool
        As for `ssam_distribution`.

    Returns
    -------
    Fleet
        A distribution of lives [years] for each member.

    Examples
    --------
    >>> swings = np.array([[50.0], [60.0], [70.0]])
    >>> hourly = rl.StaticCycle(swings, temperature=40, heating_time=10, count=8760)
    >>> fleet = ssam_fleet(rl.reliability.static_damage({"hourly": hourly}, rl.BAYERER))
    >>> print(fleet.b_life(10).round())
    [60. 26. 13.]
    """
    nominal, slopes = linearise(function)
    spread = np.maximum(np.sqrt(np.square(slopes).sum(axis=-1)), LEAST_SPREAD)
    return Fleet(np.ravel(nominal), np.ravel(spread), logarithmic)


@dataclass(frozen=True, eq=False, repr=False)
class Fleet(Displayed):
    """The lives of many devices, each under its own stress. `fleet[i]` is the distribution of one member.

    Attributes
    ----------
    nominal : array
        Each member's life with every input at its mean [years].
    spread : array
        The standard deviation of its ln(life), which to first order is that of its life over the mean.
    logarithmic : bool
        Whether the lives are lognormal, or else normal.
    """

    nominal: FloatArray
    spread: FloatArray
    logarithmic: bool

    def __len__(self) -> int:
        return len(self.nominal)

    def __getitem__(self, index: int) -> LifeDistribution:
        nominal, spread = float(self.nominal[index]), float(self.spread[index])
        return Lognormal(nominal, spread) if self.logarithmic else Normal(nominal, nominal * spread)

    def b_life(self, percent: float, devices: int = 1) -> FloatArray:
        """Return each member's B life.

        Parameters
        ----------
        percent : float
            The share that has failed [%]: 10 for B10.
        devices : int
            How many like devices a member has in series.

        Returns
        -------
        array
            Ages [years].
        """
        require_whole("devices", devices, 1)
        share_of_devices = -np.expm1(np.log1p(-failed_share(percent)) / devices)
        shift = self.spread * ndtri(share_of_devices)
        return np.asarray(self.nominal * (np.exp(shift) if self.logarithmic else np.maximum(1 + shift, 0)))

    def unreliability(self, time: ArrayLike, devices: int = 1) -> FloatArray:
        """Return the probability that each member has failed.

        Parameters
        ----------
        time : array
            Ages [years].
        devices : int
            How many like devices a member has in series.

        Returns
        -------
        array
            Of the shape of `time`, with one more axis for the members.
        """
        require_whole("devices", devices, 1)
        ratio = np.maximum(time, 0)[..., None] / self.nominal
        with np.errstate(divide="ignore"):
            share_of_devices = ndtr((np.log(ratio) if self.logarithmic else ratio - 1) / self.spread)
            return np.asarray(-np.expm1(devices * np.log1p(-share_of_devices)))

    def _facts(self) -> dict[str, str]:
        return {"members": f"{len(self):,}", "lives": "lognormal" if self.logarithmic else "normal"}


def linearise(function: DamageFunction) -> tuple[FloatArray, FloatArray]:
    """Return the first-order Taylor expansion of ln(life), by finite differences.

    Parameters
    ----------
    function : DamageFunction
        Of one device, or of a fleet.

    Returns
    -------
    nominal : array
        The life with every input at its mean [years].
    slopes : array
        The change of ln(life) for one standard deviation of each input. The inputs are on the last axis.
    """
    inputs = len(function.inputs)
    # One column steps along each input, and the last two are the mean. Those two differ only if the stresses were
    # given as a flat array that happens to have as many elements as there are columns.
    try:
        damage = function(DIFFERENCE_STEP * np.eye(inputs, inputs + 2))
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{COLUMNS_NEEDED} NumPy says: {error}") from error
    usable = (np.isfinite(damage) & (damage > 0)).all(axis=-1)
    if not usable.all():
        where = f" for member {np.argmin(usable)} of the fleet" if usable.ndim else ""
        raise InputError(f"The damage is zero or not finite{where}. Check the stresses and the model's coefficients.")
    if np.any(abs(damage[..., -2] / damage[..., -1] - 1) > 1e-9):
        raise InputError(COLUMNS_NEEDED)
    return 1 / damage[..., -1], np.log(damage[..., -1:] / damage[..., :-2]) / DIFFERENCE_STEP
