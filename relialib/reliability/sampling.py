"""Standard normal draws for the simulations: pseudo-random ones, or evenly spread ones from Sobol sequences."""

import numpy as np
from scipy.special import ndtri

from relialib.base.errors import require_choice, require_whole
from relialib.base.units import FloatArray

GROUPS = 32  # Simulations fall into this many independent groups, whose differences measure the sampling error.
MOST_SIMULATIONS = 20_000_000


def generator(seed: int, stream: int = 0) -> np.random.Generator:
    """Return a random generator. The streams of one seed are independent of each other."""
    require_whole("seed", seed, 0)
    return np.random.default_rng([stream, seed])


def standard_normals(
    inputs: int, simulations: int, random: np.random.Generator, sampling: str = "random"
) -> FloatArray:
    """Return draws with a row for each input and a column for each simulation.

    With "sobol", each group of simulations is a separately scrambled sequence, so that the groups are independent.
    """
    require_whole("simulations", simulations, 1, MOST_SIMULATIONS)
    require_choice("sampling", sampling, ("random", "sobol"))
    if sampling == "random" or inputs == 0:
        return random.standard_normal((inputs, simulations))
    from scipy.stats import qmc

    # A sequence is drawn up to the next power of two, and then cut to the group's size.
    sizes = np.diff(group_edges(simulations)).tolist()
    points = [qmc.Sobol(inputs, rng=random).random_base2((size - 1).bit_length())[:size] for size in sizes]
    # The points lie on a grid that includes zero, whose normal is infinite. Half a step of the grid avoids it.
    return np.asarray(ndtri(np.concatenate(points).T + 2.0**-31))


def group_edges(simulations: int) -> list[int]:
    """Return where each group of simulations starts, and where the last ends."""
    groups = min(GROUPS, simulations)
    return [simulations * group // groups for group in range(groups + 1)]
