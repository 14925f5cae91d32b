"""What Song 2025 concludes, each decided on our results. Its maps were not at hand, only what its text says of them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from relialib.base.units import FloatArray
from relialib.course.cases.dab import PARTS, average_sensitivity
from relialib.course.cases.scorecard import Finding, about
from relialib.wearout.models.song import SONG

LIFE_PER_KELVIN = -1.0  # % for each kelvin of ambient: the example of Section IV-B
LEAST_CHANGE = 0.01  # of a line's largest size; anything less counts as flat


def trend(line: FloatArray) -> str:
    """Return whether a line of values is "flat", or whether they "rise", "fall" or "turn"."""
    least = LEAST_CHANGE * abs(line).max()
    rises = (line - np.minimum.accumulate(line) > least).any()
    falls = (np.maximum.accumulate(line) - line > least).any()
    return "turn" if rises and falls else "rise" if rises else "fall" if falls else "flat"


def slope_trends(points: pd.DataFrame, quantity: str) -> list[list[str]]:
    """Return the trends of a quantity's slope by load and by ambient, each along the load and along the ambient.

    The slopes are differences between simulated points, averaged across the map. A polynomial's own waves, or the
    corners of a device's tables in a single line, would otherwise pass for turns.
    """
    values = points.pivot(index="ambient", columns="load", values=quantity)
    by_load = np.diff(values, axis=1) / np.diff(values.columns)
    by_ambient = np.diff(values, axis=0) / np.diff(values.index)[:, None]
    return [[trend(slopes.mean(axis=0)), trend(slopes.mean(axis=1))] for slopes in (by_load, by_ambient)]


def findings(lives: pd.DataFrame, grid: pd.DataFrame, per_kelvin: Mapping[str, float]) -> list[Finding]:
    """Return the findings from `modelled_lives`, `stress_grid` and each part's change of life with ambient [%/K]."""
    hv, lv = (average_sensitivity(lives)[part, "leakage"] for part in PARTS)
    chosen = "The circuit, its dead time and the leg were chosen with this table in view."
    grid = grid.assign(life=SONG.log_cycles(grid["swing"].to_numpy(), grid["mean"].to_numpy(), 1.0))
    sides = [grid[grid["part"] == part] for part in PARTS]
    first, second = (np.ravel([slope_trends(side, stress) for stress in ("mean", "swing")]) for side in sides)
    unlike = sum(one != other and "flat" not in (one, other) for one, other in zip(first, second, strict=True))
    turning = sum("turn" in one for side in sides for one in slope_trends(side, "life"))
    near = any(about(per_kelvin[part], LIFE_PER_KELVIN) for part in PARTS)
    return [
        Finding(
            "dab.leakage-side",
            "Song 2025 Table III",
            "The leakage affects the HV devices more than the LV ones.",
            f"{hv:+.3f} %/% for the lagging HV leg, and {lv:+.3f} for LV.",
            abs(hv) > abs(lv),
            chosen,
        ),
        Finding(
            "dab.leakage-sign",
            "Song 2025 Table III",
            "More leakage shortens the life on both sides.",
            f"It {'shortens' if hv < 0 else 'lengthens'} that of HV, and {'shortens' if lv < 0 else 'lengthens'} LV's.",
            hv < 0 and lv < 0,
            chosen,
        ),
        Finding(
            "dab.stress-trends",
            "Song 2025 Fig. 7",
            "The thermal sensitivities of the HV and the LV devices follow different trends.",
            f"{unlike} of 8 trends go different ways: those of the four maps, along the load and the ambient.",
            unlike > 0,
            ""
            if unlike
            else "The paper puts this down to whether conduction or switching dominates. In our stand-in devices "
            "conduction dominates on both sides.",
        ),
        Finding(
            "dab.life-trends",
            "Song 2025 Fig. 11",
            "The sensitivity of life is not monotonic: somewhere it turns.",
            f"{turning} of the 4 maps turn by more than {100 * LEAST_CHANGE:g} %.",
            turning > 0,
            "We know the paper's maps only from its text, and not their range of load and ambient. Our LV map for the "
            "load levels off near its upper edge, so it may turn beyond it.",
        ),
        Finding(
            "dab.life-per-ambient",
            "Song 2025 Section IV-B",
            f"A kelvin of ambient costs about {-LIFE_PER_KELVIN:g} % of a device's life.",
            f"{-per_kelvin['HV']:.1f} % for the lagging HV leg, and {-per_kelvin['LV']:.1f} % for LV.",
            near,
            ""
            if near
            else "The paper gives the figure as an example. It is about what the mean temperature costs alone, but our "
            "warm MOSFETs also have more resistance, which widens the swing.",
        ),
    ]
