"""Novak 2021: the two-level PV inverter, and how many simulations it takes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import stats

from relialib.course.cases.calibration import Measures
from relialib.course.cases.novak import Comparison, method_findings, static_b10
from relialib.course.cases.scorecard import MATCH, Finding, about
from relialib.reliability.fitting import fit_weibull
from relialib.study.file.schema import Study
from relialib.study.lives import simulate_lives
from relialib.study.records import Stress

MEASURES: Measures = {"pv-2l.sp.5.b10": static_b10}


def clear_and_cloudy_day(stress: Stress) -> dict[str, slice]:
    """Return the samples of the smoothest of the thirty sunniest days, and of the roughest day of all."""
    per_day = round(86400 / (stress.step * stress.stride))
    days = stress.series["power"][: len(stress.times) // per_day * per_day].reshape(-1, per_day)
    roughness, sunniest = abs(np.diff(days, 2)).sum(axis=1), np.argsort(days.sum(axis=1))[-30:]
    chosen = {"clear day": sunniest[np.argmin(roughness[sunniest])], "cloudy day": np.argmax(roughness)}
    return {name: slice(day * per_day, (day + 1) * per_day) for name, day in chosen.items()}


def repeated_fits(study: Study, stress: Stress, counts: Sequence[int], repeats: int, series: int = 0) -> pd.DataFrame:
    """Return the IGBT's Weibull shape and scale for each number of simulations, with a new seed for every run.

    Calls with another `series` number share no seed, so that methods are compared on independent runs.
    """
    rows: list[dict[str, float]] = []
    for count in counts:
        for _ in range(repeats):
            seed = (study.monte_carlo.seed << 40) + (series << 20) + len(rows)
            run = study.replace({"monte_carlo.simulations": count, "monte_carlo.seed": seed})
            fit = fit_weibull(simulate_lives(run, stress, "IGBT").lifetimes)
            rows.append({"simulations": count, "shape": fit.shape, "scale": fit.scale})
    return pd.DataFrame(rows)


def findings(comparison: Comparison) -> list[Finding]:
    """Return the findings of Section V, on the three methods."""
    static, dynamic = (1 - comparison[one, 0.1].b_life(10) / comparison[one, 0.01].b_life(10) for one in ("sp", "dp"))
    variation = Finding(
        "pv-2l.variation",
        "Novak 2021 Section V",
        "From 1 % to 10 % variation MC-DP loses about 30 % of its B10, and MC-SP far less.",
        f"MC-DP loses {100 * dynamic:.0f} %, and MC-SP {100 * static:.0f} %.",
        about(dynamic, 0.30) and static < dynamic / 2,
    )
    return [*method_findings("pv-2l", "Novak 2021 Section V", comparison), variation]


def convergence_findings(runs: pd.DataFrame) -> list[Finding]:
    """Return the findings of Section VI, from `repeated_fits` under an index of `variation` and `method`."""
    fits = runs.groupby(["variation", "method", "simulations"])
    variance, relative = fits.var(), fits.var() / fits.mean() ** 2
    # The error falls as 1/√m, so every count tells of the one that the paper recommends.
    at_thousand = relative.mul(relative.index.get_level_values("simulations") / 1000, axis=0).groupby("method").mean()
    error = 1.96 * np.sqrt(at_thousand.to_numpy().max())
    fewest = variance.query("simulations == 100")["scale"].groupby("method").mean()
    ratio = float(fewest["dp"] / fewest.drop("dp").min())
    freedom = int((fits.count().query("simulations == 100 and method == 'dp'")["scale"] - 1).sum())
    needed = stats.f.ppf(0.05, freedom, freedom)
    return [
        Finding(
            "pv-2l.enough-simulations",
            "Novak 2021 Section VI-B",
            "1,000 simulations are enough for the Weibull scale and shape, by every method.",
            f"In 19 runs of 20 they fix both within {100 * error:.0f} %.",
            error <= MATCH,
            f'The paper sets no threshold, so we take "enough" to be the {100 * MATCH:g} % of a match.',
        ),
        Finding(
            "pv-2l.dp-steadier",
            "Novak 2021 Section VI-C",
            "With only 100 simulations, MC-DP scatters less than the other two methods.",
            f"The standard deviation of its scale is {np.sqrt(ratio):.1f} times that of the steadier of the two.",
            ratio < needed,
            f"Only a ratio under {np.sqrt(needed):.1f} is more than chance (an F test at 5 %). Most of the scatter "
            "comes from the coefficients, which all three methods draw alike.",
        ),
    ]
