"""Novak 2021: the two-level PV inverter, and how many simulations it takes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats

from relialib.base.errors import InputError
from relialib.base.units import DAY, HOUR, duration_text
from relialib.course.cases import novak
from relialib.course.cases.calibration import Measures
from relialib.course.cases.novak import Comparison, method_findings, static_b10
from relialib.course.cases.scorecard import MATCH, Finding, about
from relialib.reliability.fitting import fit_weibull
from relialib.study.file.schema import Study
from relialib.study.lives import simulate_lives
from relialib.study.result import Assessment
from relialib.study.stress import Stress

MEASURES: Measures = {"pv-2l.sp.5.b10": static_b10}
_SUNNIEST_DAYS = 30  # among which the clear day is chosen
_NORMAL_95 = 1.96  # standard deviations on each side of the mean that hold 95 % of a normal distribution


def require_whole_days(result: Assessment) -> None:
    """Refuse a study from whose profile no days can be drawn, or that one of the three methods cannot assess."""
    novak.require_every_method(result)
    stress = result.stress
    if stress.duration < 2 * DAY or stress.step > HOUR:
        raise InputError(
            "The notebook draws whole days, so it needs two days or more, with a step of an hour at most. The "
            f"profile has {duration_text(stress.duration)}, with a step of {duration_text(stress.step)}."
        )


LIMITS = replace(novak.LIMITS, require=require_whole_days)


def clear_and_cloudy_day(stress: Stress) -> dict[str, slice]:
    """Find a clear and a cloudy day to plot.

    A day's roughness is the sum of the sizes of its power's second differences. The clear day is the smoothest of the
    thirty sunniest, and the cloudy day is the roughest of all.

    Parameters
    ----------
    stress : Stress
        The stress of a PV inverter over many days.

    Returns
    -------
    dict of str to slice
        The samples of `stress.times` that make up the "clear day" and the "cloudy day".
    """
    step = stress.step * stress.stride
    per_day = round(DAY / step)
    start = stress.profile.start
    after_midnight = start.hour * HOUR + start.minute * 60 + start.second if start else 0
    first_midnight = round(-after_midnight / step) % per_day
    whole_days = (len(stress.times) - first_midnight) // per_day
    power = stress.series["power"][first_midnight:][: whole_days * per_day].reshape(-1, per_day)
    roughness = abs(np.diff(power, 2)).sum(axis=1)
    sunniest = np.argsort(power.sum(axis=1))[-_SUNNIEST_DAYS:]
    days = {"clear day": sunniest[np.argmin(roughness[sunniest])], "cloudy day": np.argmax(roughness)}
    first_samples = {name: first_midnight + day * per_day for name, day in days.items()}
    return {name: slice(sample, sample + per_day) for name, sample in first_samples.items()}


def repeated_fits(study: Study, stress: Stress, counts: Sequence[int], repeats: int, series: int = 0) -> pd.DataFrame:
    """Repeat the IGBT's Monte Carlo analysis with new seeds, to see how much its Weibull fit scatters.

    Parameters
    ----------
    study : Study
        The study, with the method and the variation to try.
    stress : Stress
        Its simulated stress, which every run shares.
    counts : sequence of int
        The numbers of simulations to try.
    repeats : int
        How often each is run.
    series : int
        Calls that differ in this number share no seed, so that methods can be compared on independent runs.

    Returns
    -------
    DataFrame
        A row for each run, with its number of `simulations` and the Weibull `shape` and `scale` [years].

    References
    ----------
    Novak 2021, Section VI.
    """
    first_seed = study.monte_carlo.seed * 2**40 + series * 2**20  # room for a million series of a million runs
    transistor = stress.parts[0].name
    rows = []
    for seed, count in enumerate(np.repeat(counts, repeats).tolist(), first_seed):
        run = study.replace({"monte_carlo.simulations": count, "monte_carlo.seed": seed})
        fit = fit_weibull(simulate_lives(run, stress, transistor).lifetimes)
        rows.append({"simulations": count, "shape": fit.shape, "scale": fit.scale})
    return pd.DataFrame(rows)


def findings(comparison: Comparison) -> list[Finding]:
    """Check the paper's three conclusions on the Monte Carlo methods, from its Section V.

    Parameters
    ----------
    comparison : dict of (str, float) to Assessment
        The result of `novak.compare_methods`, at the paper's three variations.

    Returns
    -------
    list of Finding
        Each conclusion beside ours.
    """
    static_loss = 1 - comparison["sp", 0.10].b_life(10) / comparison["sp", 0.01].b_life(10)
    dynamic_loss = 1 - comparison["dp", 0.10].b_life(10) / comparison["dp", 0.01].b_life(10)
    variation = Finding(
        id="pv-2l.variation",
        where="Novak 2021 Section V",
        claim="From 1 % to 10 % variation MC-DP loses about 30 % of its B10, and MC-SP far less.",
        ours=f"MC-DP loses {100 * dynamic_loss:.0f} %, and MC-SP {100 * static_loss:.0f} %.",
        agrees=about(dynamic_loss, 0.30) and static_loss < dynamic_loss / 2,
    )
    return [*method_findings("pv-2l", "Novak 2021 Section V", comparison), variation]


def convergence_findings(runs: pd.DataFrame) -> list[Finding]:
    """Check the paper's two conclusions on the number of simulations, from its Section VI.

    Parameters
    ----------
    runs : DataFrame
        Tables of `repeated_fits`, joined under an index of `variation` and `method`. They must include runs of 100
        simulations.

    Returns
    -------
    list of Finding
        Each conclusion beside ours.
    """
    fits = runs.groupby(["variation", "method", "simulations"])
    # A variance falls as one over the number of simulations, so runs of any size tell what it is at 1,000.
    relative_variance = fits.var() / fits.mean() ** 2
    thousands = relative_variance.index.get_level_values("simulations") / 1000
    at_thousand = relative_variance.mul(thousands, axis=0).groupby("method").mean()
    error = _NORMAL_95 * np.sqrt(at_thousand.to_numpy().max())

    # An F test says whether MC-DP's variance is significantly smaller than the other methods'.
    at_hundred = fits.var().query("simulations == 100")["scale"].groupby("method").mean()
    ratio = at_hundred["dp"] / at_hundred.drop("dp").min()
    degrees_of_freedom = (fits.count().query("simulations == 100 and method == 'dp'")["scale"] - 1).sum()
    critical_ratio = stats.f.ppf(0.05, degrees_of_freedom, degrees_of_freedom)
    return [
        Finding(
            id="pv-2l.enough-simulations",
            where="Novak 2021 Section VI-B",
            claim="1,000 simulations are enough for the Weibull scale and shape, by every method.",
            ours=f"The 95 % confidence intervals of both are within ± {100 * error:.0f} %.",
            agrees=error <= MATCH,
            remark=f'The text sets no threshold, so we take "enough" to be the {100 * MATCH:g} % of a match.',
        ),
        Finding(
            id="pv-2l.dp-steadier",
            where="Novak 2021 Section VI-C",
            claim="With only 100 simulations, MC-DP scatters less than the other two methods.",
            ours=f"The standard deviation of its scale is {np.sqrt(ratio):.1f} times that of the steadier of the two.",
            agrees=ratio < critical_ratio,
            remark=f"Only a ratio under {np.sqrt(critical_ratio):.1f} is significant (an F test at 5 %). "
            "Drawn with A fixed, the coefficients make most of the scatter, and all three methods draw them alike.",
        ),
    ]
