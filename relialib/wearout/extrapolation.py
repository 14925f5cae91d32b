"""How much of the damage comes from cycles unlike those that the lifetime model was tested with."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from relialib.base.errors import InputError
from relialib.base.units import FloatArray
from relialib.wearout.cycles import Cycles
from relialib.wearout.damage import cycle_damage, miner_damage
from relialib.wearout.lifetime import LifetimeModel, TestedRange
from relialib.wearout.models.bayerer import BAYERER


@dataclass(frozen=True, eq=False)
class Extrapolation:
    """Where the damage lies, against the model's tested range. Shares are fractions of all damage."""

    tested: TestedRange
    share_outside: float
    share_by_cause: dict[str, float]  # such as "heating time above 15 s"; a cycle can have several
    held_life_ratio: float  # life with heating times held at the tested limit, over life without
    swing_edges: FloatArray  # K
    heating_edges: FloatArray  # s
    damage_map: FloatArray  # share in each bin of swing (rows) and heating time (columns)

    @property
    def share_not_known(self) -> float:
        """The share within every stated range, if some stress has none, so that it is not known to be inside."""
        return 1 - self.share_outside if self.tested.not_known else 0.0

    @property
    def share_text(self) -> str:
        """The share outside, which is only a lower limit where a range is not known."""
        if self.share_not_known < 0.005:
            return f"{self.share_outside:.0%}"
        return f"{self.share_outside:.0%} or more" if self.share_outside >= 0.005 else "not known"


def held_at_tested_heating(model: LifetimeModel) -> LifetimeModel:
    """Return the model with heating times held at the longest one tested, as Lutz et al. (EPE 2020) advise."""
    return replace(model, heating_limit=min(model.heating_limit, model.tested.heating_time[1]))


def extrapolation(cycles: Cycles, model: LifetimeModel = BAYERER) -> Extrapolation:
    """Return the share of damage outside the tested range, by cause and as a map."""
    total = miner_damage(cycles, model)
    if total == 0:
        raise InputError("There are no thermal cycles, so there is no damage to place.")
    share = cycle_damage(cycles, model) / total
    causes: dict[str, NDArray[np.bool_]] = {}
    for stress, unit, values, (low, high) in (
        ("swing", "K", cycles.swing, model.tested.swing),
        ("heating time", "s", cycles.heating_time, model.tested.heating_time),
        ("temperature", "°C", model.stated_temperature(cycles), model.tested.temperature),
    ):
        causes |= {f"{stress} below {low:g} {unit}": values < low, f"{stress} above {high:g} {unit}": values > high}
    width = 5.0 * np.ceil(cycles.swing.max() / 150) if cycles.swing.max() > 20 else 1.0
    swing_edges = width * np.arange(cycles.swing.max() // width + 2)
    half_decades = np.floor(2 * np.log10([cycles.heating_time.min(), cycles.heating_time.max()]) + [-1e-9, 1e-9])
    heating_edges = 10 ** (np.arange(half_decades[0], half_decades[1] + 2) / 2)
    return Extrapolation(
        tested=model.tested,
        share_outside=min(1.0, float(share[np.any(list(causes.values()), axis=0)].sum())),
        share_by_cause={cause: float(share[chosen].sum()) for cause, chosen in causes.items() if chosen.any()},
        held_life_ratio=total / miner_damage(cycles, held_at_tested_heating(model)),
        swing_edges=swing_edges,
        heating_edges=heating_edges,
        damage_map=np.histogram2d(cycles.swing, cycles.heating_time, [swing_edges, heating_edges], weights=share)[0],
    )
