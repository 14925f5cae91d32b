"""Which inputs make the lives scatter, and what changes when a converter's devices share their coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from relialib.base.units import FloatArray
from relialib.reliability.damage_functions import DamageFunction
from relialib.reliability.monte_carlo import SimulatedLives, lives_from
from relialib.reliability.sampling import generator, standard_normals

SOBOL_POINTS = 1024


@dataclass(frozen=True)
class SobolIndex:
    """An input's share of the variance of ln(life), from 0 to 1.

    Attributes
    ----------
    first_order : float
        The share that the input causes on its own.
    total : float
        That, and the share that it causes together with other inputs.
    """

    first_order: float
    total: float


def sobol_indices(function: DamageFunction, seed: int = 0) -> dict[str, SobolIndex]:
    """Return the Sobol index of each input that changes the damage, with the largest total first."""
    inputs = len(function.inputs)
    log_nominal = np.log(function(np.zeros((inputs, 1))))
    effects = np.log(function(np.eye(inputs))) - log_nominal  # of one standard deviation of each input
    rows = np.flatnonzero(abs(effects) > 1e-12)
    names = [function.inputs[row] for row in rows]
    if len(names) < 2:
        return {name: SobolIndex(1.0, 1.0) for name in names}

    def log_life(draws: FloatArray) -> FloatArray:
        normals = np.zeros((inputs, draws.shape[1]))
        normals[rows] = draws.clip(-7, 7)  # A Sobol point can lie at exactly zero, whose normal is infinite.
        return np.asarray(log_nominal - np.log(function(normals)))

    shares = stats.sobol_indices(func=log_life, n=SOBOL_POINTS, dists=[stats.norm()] * len(names), rng=generator(seed))
    first_order, total = np.clip([shares.first_order, shares.total_order], 0, 1).tolist()
    largest_first = sorted(range(len(names)), key=lambda index: -total[index])
    return {names[index]: SobolIndex(first_order[index], total[index]) for index in largest_first}


def lives_sharing_coefficients(
    devices: Sequence[DamageFunction], simulations: int = 10_000, seed: int = 0
) -> SimulatedLives:
    """Return the lives of converters that fail with the first of these devices, which share their coefficients.

    An error in a model's coefficient is the same for every device that the model describes, whereas eq. (9) of
    Novak 2021 draws it anew for each. The stresses still differ from device to device.
    """
    random = generator(seed)
    names = list(dict.fromkeys(name for device in devices for name in device.coefficients))
    shared_normals = standard_normals(len(names), simulations, random)
    worst_damage = np.zeros(simulations)
    for device in devices:
        coefficient_normals = shared_normals[[names.index(name) for name in device.coefficients]]
        stress_normals = standard_normals(len(device.stresses), simulations, random)
        worst_damage = np.maximum(worst_damage, device(np.vstack([coefficient_normals, stress_normals])))
    return lives_from(worst_damage)
