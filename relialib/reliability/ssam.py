"""Stress-strength analysis: a life distribution from one first-order step, with no sampling. Peyghami, Section IV."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from relialib.base.errors import InputError, require_whole
from relialib.base.units import FloatArray
from relialib.reliability.damage_functions import DamageFunction
from relialib.reliability.distributions import LifeDistribution, Lognormal, Normal, failed_share

DIFFERENCE_STEP = 1e-6  # standard deviations; curvature and rounding then each spoil about the seventh digit of a slope
LEAST_SPREAD = 1e-12  # keeps a distribution where nothing varies: all fail at the nominal life
COLUMNS_NEEDED = "Each stress of a fleet must be one number, or an array of the shape (members, 1)."


@dataclass(frozen=True, eq=False)
class Fleet:
    """The lives of many devices, each under its own stress. `fleet[i]` is the distribution of one."""

    nominal: FloatArray  # years, with every input at its mean
    spread: FloatArray  # the standard deviation of ln(life), which to first order is that of life over its mean
    logarithmic: bool

    def __len__(self) -> int:
        return len(self.nominal)

    def __getitem__(self, index: int) -> LifeDistribution:
        nominal, spread = float(self.nominal[index]), float(self.spread[index])
        return Lognormal(nominal, spread) if self.logarithmic else Normal(nominal, nominal * spread)

    def b_life(self, percent: float, devices: int = 1) -> FloatArray:
        """Return each member's B life [years], where a member is this many devices in series."""
        require_whole("devices", devices, 1)
        shift = self.spread * ndtri(-np.expm1(np.log1p(-failed_share(percent)) / devices))
        return np.asarray(self.nominal * (np.exp(shift) if self.logarithmic else np.maximum(1 + shift, 0)))

    def unreliability(self, time: ArrayLike, devices: int = 1) -> FloatArray:
        """Return the chance that each member has failed by an age [years]. The members are on the last axis."""
        require_whole("devices", devices, 1)
        ratio = np.maximum(time, 0)[..., None] / self.nominal
        with np.errstate(divide="ignore"):
            failed = ndtr((np.log(ratio) if self.logarithmic else ratio - 1) / self.spread)
            return np.asarray(-np.expm1(devices * np.log1p(-failed)))


def linearise(function: DamageFunction) -> tuple[FloatArray, FloatArray]:
    """Return the nominal life [years], and the change of ln(life) for one standard deviation of each input.

    The function is called once, at a nudge along each input and at the mean. The inputs are on the slopes' last axis.
    """
    inputs = len(function.inputs)
    # The mean is there twice, as a flat array of stresses that happens to fit the points would go unnoticed otherwise.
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


def ssam_fleet(function: DamageFunction, *, logarithmic: bool = True) -> Fleet:
    """Return the distributions of a whole fleet. Stresses that differ are arrays of the shape (members, 1)."""
    nominal, slopes = linearise(function)
    spread = np.maximum(np.sqrt(np.square(slopes).sum(axis=-1)), LEAST_SPREAD)
    return Fleet(np.ravel(nominal), np.ravel(spread), logarithmic)


def ssam_distribution(function: DamageFunction, *, logarithmic: bool = True) -> LifeDistribution:
    """Return the distribution of lives [years] by the stress-strength analysis method: Peyghami, eqs. (24) to (28).

    logarithmic: take the first-order step on ln(life), which is close to linear in the inputs, for a lognormal
        result. Otherwise take it on the life itself as the paper prints it, for a normal one.
    """
    fleet = ssam_fleet(function, logarithmic=logarithmic)
    if len(fleet) != 1:
        raise InputError(f"This function is of {len(fleet)} devices. Use ssam_fleet for more than one.")
    return fleet[0]
