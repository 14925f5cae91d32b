"""MC-DP's shortcut. Noise makes a small cycle of every third sample, and together those do almost no damage."""

from dataclasses import dataclass

import numpy as np

from relialib.wearout.cycles import Cycles
from relialib.wearout.damage import cycle_damage
from relialib.wearout.lifetime import LifetimeModel

USUAL_SHARE = 4e-4  # of the damage, in a device with nominal coefficients
LARGEST_SHARE = 9e-4  # A simulation in which they would do more is counted in full.
# Noise moves cycles across the limit, so it stays well below the swing of any one that does this share.
NOTABLE_SHARE, CLEARANCE = 2e-5, 0.7
STAND_INS = 32


@dataclass(frozen=True)
class SmallCycles:
    """The cycles below a swing [K] that need no counting, and a few that stand for them."""

    below: float
    stand_ins: Cycles


def small_cycles(cycles: Cycles, model: LifetimeModel) -> SmallCycles | None:
    """Return the small cycles of one simulation that was counted in full, or None if they are too few to save time."""
    cycles = cycles[np.argsort(cycles.swing)]
    each = cycle_damage(cycles, model)
    summed = np.cumsum(each)
    if len(cycles) == 0 or not 0 < summed[-1] < np.inf:
        return None
    notable = cycles.swing[each > NOTABLE_SHARE * summed[-1]].min(initial=np.inf)
    below = min(cycles.swing[np.searchsorted(summed, USUAL_SHARE * summed[-1])], CLEARANCE * notable)
    if 2 * (small := int(np.searchsorted(cycles.swing, below))) < len(cycles):
        return None
    # Each stand-in is repeated until it does an equal part of the small cycles' damage.
    part = summed[small - 1] / STAND_INS
    chosen = np.searchsorted(summed, (np.arange(STAND_INS if part else 0) + 0.5) * part)
    own = cycles[chosen]
    stand_ins = Cycles(own.swing, own.minimum, own.heating_time, own.count * part / each[chosen])
    return SmallCycles(float(below), stand_ins)
