"""A result as plain values for JSON, and as text."""

import math
from collections.abc import Iterator
from itertools import product
from textwrap import fill
from typing import Any

from relialib import __version__
from relialib.analysis.diagnostics import diagnostics, notes
from relialib.analysis.life_texts import b10_texts as b10_texts
from relialib.analysis.ratings import margin_table, rating_records
from relialib.analysis.robustness import candidate_fits, uncertainty_shares, with_shared_coefficients
from relialib.analysis.verdict import decision, not_assessed, verdict_text
from relialib.base.units import FIT, HOUR, YEAR, duration_text, years_text
from relialib.reliability.fitting import goodness_of_fit
from relialib.reliability.monte_carlo import SimulatedLives
from relialib.study.assessment import Assessment
from relialib.study.file.simplifications import simplifications
from relialib.study.lives import Component
from relialib.wearout.extrapolation import Extrapolation

READINGS = {"": False, "empirical_": True}  # by the prefix of its keys: whether a life is of the simulated lives
WIDTH = 100  # characters in a line of text


def summary(result: Assessment) -> dict[str, Any]:
    """Return a result as plain values: what `relialib assess --json` prints.

    Parameters
    ----------
    result : Assessment
        From `assess`.

    Returns
    -------
    dict
        Lives, the verdict, each component, and the warnings. The manual's page on the commands lists the keys.
        A life whose key starts with `empirical_` is read from the simulated lives, and not from their Weibull fits.

    Examples
    --------
    >>> result = rl.assess(rl.load_case("dab").replace({"monte_carlo.simulations": 500}))
    >>> rl.summary(result)["b10_years"] == result.b_life(10)
    True
    """
    study, stress = result.study, result.stress
    shared = with_shared_coefficients(result)
    monte_carlo = study.monte_carlo.model_dump(include={"method", "variation", "simulations", "seed", "sampling"})
    return {
        "name": study.name,
        **_life_keys(result, percents=(1, 10)),
        **_life_keys(result.with_heating_held, label="held_heating_"),
        "shared_coefficients_b10_years": shared.b_life(10, empirical=True),
        "shared_coefficients_b10_interval_years": list(shared.interval(10, empirical=True)),
        "sobol_indices": {name: vars(index) for name, index in uncertainty_shares(result).items()},
        **_optional_keys(result),
        **decision(result),
        "ratings": rating_records(result),
        "not_assessed": not_assessed(result),
        "used_channels": list(stress.used),
        "ignored_channels": list(stress.ignored),
        "weakest": result.weakest.name,
        "components": [_component_keys(component) for component in result.components],
        "model": {"name": result.model.name, "percentile": result.model.percentile},
        "monte_carlo": monte_carlo | {"simulations": result.simulations},
        "profile": {"samples": stress.samples, "step_s": stress.step, "sha256": dict(stress.profile.hashes)},
        "calibrations": [vars(calibration) for calibration in study.calibrations],
        "repairs": list(stress.profile.repairs),
        "notes": notes(result),
        "shortcuts": list(simplifications(study)),
        "warnings": diagnostics(result),
        "version": __version__,
    }


def summary_text(result: Assessment) -> str:
    """Return a result as text: what `relialib assess` prints.

    Parameters
    ----------
    result : Assessment
        From `assess`.

    Returns
    -------
    str
        The life and the verdict, tables of lives, parts and ratings, and the warnings.

    Examples
    --------
    >>> result = rl.assess(rl.load_case("dab").replace({"monte_carlo.simulations": 500}))
    >>> print(rl.summary_text(result).splitlines()[2])
    MC-SDP, 5 % variation, 500 simulations, seed 0
    """
    table = summary(result)
    headline = "B10 is about {} years, and plausibly {} to {}.".format(*b10_texts(table))
    if table["verdict"]:
        headline += "\n" + fill(f"Verdict: {table['verdict']}. {verdict_text(table)}", WIDTH)
    if table["verdict"] == "uncertain":
        headline += "\n" + fill(f"To narrow the range: {table['best_test']}", WIDTH)
    blocks = [
        _heading(result),
        headline,
        "\n".join(_life_rows(result, table)),
        fill(use_text(table), WIDTH),
        "\n".join(_part_rows(result, table)),
        "\n".join(_rating_rows(result)),
        fill(scatter_text(table), WIDTH),
    ]
    headings = {"warnings": "Warnings", "repairs": "Repairs", "shortcuts": "Simplifications", "notes": "Notes"}
    for key, heading in headings.items():
        if table[key]:
            blocks.append("\n".join([heading, *map(_bullet, table[key])]))
    return "\n\n".join(block for block in blocks if block)


def readings(result: Assessment) -> dict[str, str]:
    """Return a label for each way of reading the converter's life that applies, by its prefix in the summary."""
    stand_in = " (SDP)" if result.study.monte_carlo.method == "dp" else ""
    labels = {"empirical_": "Wear-out, simulated lives"}
    if sum(component.count for component in result.components) > 1:
        labels["shared_coefficients_"] = f"Those lives, coefficients shared{stand_in}"
    if any(part.extrapolation and abs(part.extrapolation.held_life_ratio - 1) > 1e-6 for part in result.components):
        longest = result.model.tested.heating_time[1]
        labels["empirical_held_heating_"] = f"Those lives, heating held at {longest:g} s{stand_in}"
    if result.constant_rates:
        labels["empirical_total_"] = f"With random failures of {result.by_chance.rate / FIT:,.0f} FIT"
    return labels | {"": "Weibull fit to them, as in the papers"}


def scatter_text(table: dict[str, Any]) -> str:
    """Return a sentence on what makes the weakest part's lives scatter, from a summary; "" if they do not."""
    indices = table["sobol_indices"]
    shares = [f"{name} {index['total']:.0%}" for name, index in indices.items() if index["total"] >= 0.005]
    return f"The scatter of {table['weakest']} comes from (Sobol indices): {', '.join(shares)}." if shares else ""


def use_text(table: dict[str, Any]) -> str:
    """Return a sentence on B10 in operating hours and kilometres, from a summary; "" if it has neither."""
    keys = {"operating hours": "operating_hours_per_year", "km": "kilometres_per_year"}
    yearly = {unit: table[key] for unit, key in keys.items() if key in table}
    lives = [f"{years_text(table['empirical_b10_years'] * amount)} {unit}" for unit, amount in yearly.items()]
    amounts = [f"{years_text(amount)} {unit}" for unit, amount in yearly.items()]
    return f"B10 is {' or '.join(lives)}, at {' and '.join(amounts)} a year." if yearly else ""


def life_text(table: dict[str, Any], life: str) -> str:
    """Return a B life of a summary, such as "empirical_b10", with its confidence interval."""
    low, high = table[f"{life}_interval_years"]
    return f"{years_text(table[f'{life}_years'])} ({years_text(low)} to {years_text(high)})"


def _life_keys(
    lives: Assessment | SimulatedLives, percents: tuple[int, ...] = (10,), label: str = ""
) -> dict[str, Any]:
    """Return some B lives and their intervals, first from the Weibull fits and then from the lives themselves."""
    keys: dict[str, Any] = {}
    for (prefix, empirical), percent in product(READINGS.items(), percents):
        keys[f"{prefix}{label}b{percent}_years"] = lives.b_life(percent, empirical=empirical)
        keys[f"{prefix}{label}b{percent}_interval_years"] = list(lives.interval(percent, empirical=empirical))
    return keys


def _optional_keys(result: Assessment) -> dict[str, Any]:
    """Return the lives with random failures, in operating hours and in kilometres, where the study has those."""
    stress = result.stress
    keys: dict[str, Any] = {}
    if result.constant_rates:
        keys |= {"constant_rate_fit": result.by_chance.rate / FIT, "constant_rates_fit": result.constant_rates}
        for (prefix, empirical), percent in product(READINGS.items(), (1, 10)):
            interval = result.interval(percent, empirical=empirical, with_chance=True)
            keys[f"{prefix}total_b{percent}_years"] = result.all_failures(empirical=empirical).b_life(percent)
            keys[f"{prefix}total_b{percent}_interval_years"] = list(interval)
    if stress.trips or stress.kilometres is not None:
        keys["operating_hours_per_year"] = stress.duty * YEAR / HOUR
        keys |= {f"b{percent}_operating_hours": result.b_life_hours(percent) for percent in (1, 10)}
    if stress.kilometres is not None:
        keys["kilometres_per_year"] = stress.kilometres
        keys |= {f"b{percent}_kilometres": result.b_life_kilometres(percent) for percent in (1, 10)}
    return keys


def _component_keys(component: Component) -> dict[str, Any]:
    fits, lives = candidate_fits(component), component.lives
    return {
        "name": component.name,
        "count": component.count,
        "damage_per_year": component.damage_per_year,
        "damage_by_class": component.damage_by_class,
        "peak_temperature": component.stress.peak_temperature,
        **_life_keys(lives),
        "fits": {name: vars(fit) | vars(goodness_of_fit(lives.lifetimes, fit)) for name, fit in fits.items()},
        "extrapolation": _extrapolation_keys(component.extrapolation) if component.extrapolation else None,
    }


def _extrapolation_keys(outside: Extrapolation) -> dict[str, Any]:
    ranges = vars(outside.tested)  # JSON has no infinity, so an open end becomes None.
    return {
        "tested": {name: [end if math.isfinite(end) else None for end in ends] for name, ends in ranges.items()},
        "share_outside": outside.share_outside,
        "share_not_known": outside.share_not_known,
        "ranges_not_known": list(outside.tested.not_known),
        "share_by_cause": outside.share_by_cause,
        "held_life_ratio": outside.held_life_ratio,
        "swing_edges_k": outside.swing_edges.tolist(),
        "heating_edges_s": outside.heating_edges.tolist(),
        "damage_map": outside.damage_map.round(5).tolist(),
    }


def _heading(result: Assessment) -> str:
    stress, model, settings = result.stress, result.model, result.study.monte_carlo
    percentile = f", life to {model.percentile:g} % failed" if model.percentile else ""
    return (
        f"{result.study.name}\n"
        f"{stress.samples:,} samples of {duration_text(stress.step)}; model: {model.name}{percentile}\n"
        f"MC-{settings.method.upper()}, {settings.variation * 100:g} % variation, "
        f"{result.simulations:,} simulations, seed {settings.seed}"
    )


def _life_rows(result: Assessment, table: dict[str, Any]) -> Iterator[str]:
    yield f"{'Converter life [years]':<44}{'B1 (95 % confidence)':<26}B10 (95 % confidence)"
    for prefix, label in readings(result).items():
        b1 = life_text(table, f"{prefix}b1") if f"{prefix}b1_years" in table else ""
        yield f"  {label:<42}{b1:<25} {life_text(table, f'{prefix}b10')}"


def _part_rows(result: Assessment, table: dict[str, Any]) -> Iterator[str]:
    yield f"{'Part':<16}{'Count':>6}{'Peak [°C]':>11}{'Damage/year':>13}{'Extrapolated':>13}   B10 of one [years]"
    for part, keys in zip(result.components, table["components"], strict=True):
        untested = part.extrapolation.share_text if part.extrapolation else "-"
        mark = "  weakest" if part is result.weakest and len(result.components) > 1 else ""
        yield (
            f"{part.name:<16}{part.count:>6}{part.stress.peak_temperature:>11.1f}{part.damage_per_year:>13.3g}"
            f"{untested:>13}   {life_text(keys, 'empirical_b10')}{mark}"
        )


def _rating_rows(result: Assessment) -> Iterator[str]:
    margins = margin_table(result)
    first_row = next(iter(margins.values()), {})
    yield f"{'Ratings':<16}" + "".join(f"{column:>13}" for column in first_row)
    for name, row in margins.items():
        yield f"{name:<16}" + "".join(f"{cell:>13}" for cell in row.values())


def _bullet(text: str) -> str:
    return fill(text, WIDTH, break_on_hyphens=False, initial_indent="- ", subsequent_indent="  ")
