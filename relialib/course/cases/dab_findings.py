"""The conclusions of Song 2025, checked on our results. We know its maps only from what its text says of them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from relialib.base.units import FloatArray
from relialib.course.cases.dab import PARTS, average_sensitivity, log_cycles
from relialib.course.cases.scorecard import Finding, about
from relialib.wearout.lifetime import LifetimeModel
from relialib.wearout.models.song import SONG

LIFE_PER_KELVIN = -1.0  # % for each kelvin of ambient: the example of Section IV-B
LEAST_CHANGE = 0.01  # A line counts as flat unless it changes by this share of its largest size.


def findings(
    lives: pd.DataFrame, grid: pd.DataFrame, per_kelvin: Mapping[str, float], model: LifetimeModel = SONG
) -> list[Finding]:
    """Check the paper's four conclusions on our results, and show its example of a kelvin's cost unscored.

    Parameters
    ----------
    lives : DataFrame
        The result of `dab.modelled_lives`.
    grid : DataFrame
        The result of `dab.stress_grid`.
    per_kelvin : dict of str to float
        The change of life with the ambient temperature [%/K], for "HV" and "LV".
    model : LifetimeModel
        The lifetime model; by default the paper's.

    Returns
    -------
    list of Finding
        Each conclusion beside ours.
    """
    hv, lv = (average_sensitivity(lives)[part, "leakage"] for part in PARTS)
    hv_effect, lv_effect = ("shortens" if sensitivity < 0 else "lengthens" for sensitivity in (hv, lv))
    caveat = "The circuit, its dead time and the leg were chosen with this table in view."

    grid = grid.assign(life=log_cycles(model, grid["mean"].to_numpy(), grid["swing"].to_numpy(), 1.0))
    sides = [grid[grid["part"] == part] for part in PARTS]
    hv_trends, lv_trends = (np.array(slope_trends(side, "mean") + slope_trends(side, "swing")) for side in sides)
    differing = np.sum((hv_trends != lv_trends) & (hv_trends != "flat") & (lv_trends != "flat"))
    turning = sum("turn" in trends for side in sides for trends in slope_trends(side, "life"))
    why_alike = (
        "The paper puts this down to whether conduction or switching dominates. In our stand-in devices conduction "
        "dominates on both sides."
    )

    is_near = any(about(per_kelvin[part], LIFE_PER_KELVIN) for part in PARTS)
    why_unscored = (
        "The paper supposes this figure for the sake of an example, so it is no finding. It is about what the mean "
        "temperature costs alone, but our warm MOSFETs also have more resistance, which widens the swing."
    )
    return [
        Finding(
            id="dab.leakage-side",
            where="Song 2025 Table III",
            claim="The leakage affects the HV devices more than the LV ones.",
            ours=f"{hv:+.3f} %/% for the lagging HV leg, and {lv:+.3f} for LV.",
            agrees=abs(hv) > abs(lv),
            remark=caveat,
        ),
        Finding(
            id="dab.leakage-sign",
            where="Song 2025 Table III",
            claim="More leakage shortens the life on both sides.",
            ours=f"It {hv_effect} that of HV, and {lv_effect} LV's.",
            agrees=hv < 0 and lv < 0,
            remark=caveat,
        ),
        Finding(
            id="dab.stress-trends",
            where="Song 2025 Fig. 7",
            claim="The thermal sensitivities of the HV and the LV devices follow different trends.",
            ours=f"{differing} of 8 trends go different ways: those of the four maps, along the load and the ambient.",
            agrees=differing > 0,
            remark="" if differing else why_alike,
        ),
        Finding(
            id="dab.life-trends",
            where="Song 2025 Fig. 11",
            claim="The sensitivity of life is not monotonic: somewhere it turns.",
            ours=f"{turning} of the 4 maps turn by more than {100 * LEAST_CHANGE:g} %.",
            agrees=turning > 0,
            remark="We know the paper's maps only from its text, and not their range of load and ambient. Our LV map "
            "for the load levels off near its upper edge, so it may turn beyond it.",
        ),
        Finding(
            id="dab.life-per-ambient",
            where="Song 2025 Section IV-B",
            claim=f"Suppose that a kelvin of ambient costs about {-LIFE_PER_KELVIN:g} % of a device's life.",
            ours=f"{-per_kelvin['HV']:.1f} % for the lagging HV leg, and {-per_kelvin['LV']:.1f} % for LV.",
            agrees=is_near,
            remark=why_unscored,
            scored=False,
        ),
    ]


def slope_trends(points: pd.DataFrame, quantity: str) -> list[list[str]]:
    """Return the trends of a quantity's slope by load and by ambient, each along the load and along the ambient.

    The slopes are finite differences between simulated points, averaged across the map. The waves of a fitted
    polynomial, or the corners of a device's tables in a single line of the map, would pass for turns.
    """
    values = points.pivot(index="ambient", columns="load", values=quantity)
    by_load = np.diff(values, axis=1) / np.diff(values.columns)
    by_ambient = np.diff(values, axis=0) / np.diff(values.index)[:, None]
    return [[trend(slopes.mean(axis=0)), trend(slopes.mean(axis=1))] for slopes in (by_load, by_ambient)]


def trend(line: FloatArray) -> str:
    """Return whether a line of values is "flat", or whether they "rise", "fall" or do both, which is to "turn"."""
    threshold = LEAST_CHANGE * abs(line).max()
    rises = (line - np.minimum.accumulate(line) > threshold).any()
    falls = (np.maximum.accumulate(line) - line > threshold).any()
    if rises:
        return "turn" if falls else "rise"
    return "fall" if falls else "flat"
