"""A result as JSON and as text."""

import math
from itertools import product
from textwrap import fill
from typing import Any

from relialib import __version__
from relialib.analysis.diagnostics import diagnostics, notes
from relialib.analysis.ratings import margin_table, rating_records
from relialib.analysis.robustness import candidate_fits, uncertainty_shares, with_shared_coefficients
from relialib.analysis.verdict import decision, not_assessed, range_texts, verdict_text
from relialib.base.units import FIT, HOUR, YEAR, duration_text, years_text
from relialib.reliability.fitting import goodness_of_fit
from relialib.study.assessment import Assessment
from relialib.study.file.shortcuts import shortcuts
from relialib.study.lives import Component
from relialib.wearout.extrapolation import Extrapolation

READINGS = {"": False, "empirical_": True}  # by the prefix of its keys: whether a life is of the simulated lives


def summary(result: Assessment) -> dict[str, Any]:
    """Return the result as plain values: what `relialib assess --json` prints. docs/commands.md lists the keys."""
    settings, stress = result.study.monte_carlo, result.stress
    table: dict[str, Any] = {"name": result.study.name}
    for prefix, empirical in READINGS.items():
        for percent in (1, 10):
            table[f"{prefix}b{percent}_years"] = result.b_life(percent, empirical=empirical)
            table[f"{prefix}b{percent}_interval_years"] = list(result.interval(percent, empirical=empirical))
    held = result.with_heating_held
    for prefix, empirical in READINGS.items():
        table[f"{prefix}held_heating_b10_years"] = held.b_life(10, empirical=empirical)
        table[f"{prefix}held_heating_b10_interval_years"] = list(held.interval(10, empirical=empirical))
    shared = with_shared_coefficients(result)
    table["shared_coefficients_b10_years"] = shared.b_life(10, empirical=True)
    table["shared_coefficients_b10_interval_years"] = list(shared.interval(10, empirical=True))
    table["sobol_indices"] = {name: vars(index) for name, index in uncertainty_shares(result).items()}
    if result.constant_rates:
        table |= {"constant_rate_fit": result.by_chance.rate / FIT, "constant_rates_fit": result.constant_rates}
        for (prefix, empirical), percent in product(READINGS.items(), (1, 10)):
            interval = result.interval(percent, empirical=empirical, with_chance=True)
            table[f"{prefix}total_b{percent}_years"] = result.all_failures(empirical=empirical).b_life(percent)
            table[f"{prefix}total_b{percent}_interval_years"] = list(interval)
    if stress.trips or stress.kilometres is not None:
        table["operating_hours_per_year"] = stress.duty * YEAR / HOUR
        table |= {f"b{percent}_operating_hours": result.b_life_hours(percent) for percent in (1, 10)}
    if stress.kilometres is not None:
        table["kilometres_per_year"] = stress.kilometres
        table |= {f"b{percent}_kilometres": result.b_life_kilometres(percent) for percent in (1, 10)}
    monte_carlo = settings.model_dump(include={"method", "variation", "simulations", "seed", "sampling"})
    return table | {
        **decision(result),
        "ratings": rating_records(result),
        "not_assessed": not_assessed(result),
        "used_channels": list(stress.used),
        "ignored_channels": list(stress.ignored),
        "weakest": result.weakest.name,
        "components": [_component(component) for component in result.components],
        "model": {"name": result.model.name, "percentile": result.model.percentile},
        "monte_carlo": monte_carlo | {"simulations": result.simulations},
        "profile": {"samples": stress.samples, "step_s": stress.step, "sha256": dict(stress.profile.hashes)},
        "calibrations": [vars(calibration) for calibration in result.study.calibrations],
        "repairs": list(stress.profile.repairs),
        "notes": notes(result),
        "shortcuts": list(shortcuts(result.study)),
        "warnings": diagnostics(result),
        "version": __version__,
    }


def _component(component: Component) -> dict[str, Any]:
    return {
        "name": component.name,
        "count": component.count,
        "damage_per_year": component.damage_per_year,
        "damage_by_class": component.damage_by_class,
        "peak_temperature": component.stress.peak_temperature,
        "b10_years": component.lives.b_life(10),
        "b10_interval_years": list(component.lives.interval(10)),
        "empirical_b10_years": component.lives.b_life(10, empirical=True),
        "empirical_b10_interval_years": list(component.lives.interval(10, empirical=True)),
        "fits": {
            name: vars(fit) | vars(goodness_of_fit(component.lives.lifetimes, fit))
            for name, fit in candidate_fits(component).items()
        },
        "extrapolation": component.extrapolation and _extrapolation(component.extrapolation),
    }


def _extrapolation(outside: Extrapolation) -> dict[str, Any]:
    return {
        "tested": {
            name: [end if math.isfinite(end) else None for end in ends] for name, ends in vars(outside.tested).items()
        },
        "share_outside": outside.share_outside,
        "share_not_known": outside.share_not_known,
        "ranges_not_known": list(outside.tested.not_known),
        "share_by_cause": outside.share_by_cause,
        "held_life_ratio": outside.held_life_ratio,
        "swing_edges_k": outside.swing_edges.tolist(),
        "heating_edges_s": outside.heating_edges.tolist(),
        "damage_map": outside.damage_map.round(5).tolist(),
    }


def summary_text(result: Assessment) -> str:
    """Return what `relialib assess` prints."""
    table, settings = summary(result), result.study.monte_carlo
    percentile = f", life to {result.model.percentile:g} % failed" if result.model.percentile else ""
    lines = [
        table["name"],
        f"{result.stress.samples:,} samples of {duration_text(result.stress.step)}; "
        f"model: {result.model.name}{percentile}",
        f"MC-{settings.method.upper()}, {settings.variation * 100:g} % variation, "
        f"{result.simulations:,} simulations, seed {settings.seed}",
        "",
        "B10 is about {} years, and plausibly {} to {}.".format(*b10_texts(table)),
        *([fill(f"Verdict: {table['verdict']}. {verdict_text(table)}", 100)] if table["verdict"] else []),
        "",
        f"{'Converter life [years]':<44}{'B1 (95 % interval)':<26}B10 (95 % interval)",
        *(_lives_row(table, prefix, label) for prefix, label in readings(result).items()),
    ]
    if sentence := use_text(table):
        lines += ["", fill(sentence, 100)]
    lines += ["", f"{'Part':<16}{'Count':>6}{'Peak [°C]':>11}{'Damage/year':>13}{'Untested':>13}   B10 of one [years]"]
    for part, component in zip(table["components"], result.components, strict=True):
        outside = component.extrapolation.share_text if component.extrapolation else "-"
        weakest = "  weakest" if part["name"] == table["weakest"] and len(table["components"]) > 1 else ""
        lines.append(
            f"{part['name']:<16}{part['count']:>6}{part['peak_temperature']:>11.1f}{part['damage_per_year']:>13.3g}"
            f"{outside:>13}   {life_text(part, 'empirical_b10')}{weakest}"
        )
    margins = margin_table(result)
    heads = next(iter(margins.values()), {})
    lines += ["", f"{'Ratings':<16}" + "".join(f"{head:>13}" for head in heads)]
    lines += [f"{name:<16}" + "".join(f"{cell:>13}" for cell in row.values()) for name, row in margins.items()]
    if sentence := scatter_text(table):
        lines += ["", fill(sentence, 100)]
    for heading in ("warnings", "repairs", "shortcuts", "notes"):
        if table[heading]:
            lines += ["", heading.capitalize()]
            lines += [
                fill(item, 100, break_on_hyphens=False, initial_indent="- ", subsequent_indent="  ")
                for item in table[heading]
            ]
    return "\n".join(lines)


def b10_texts(table: dict[str, Any]) -> tuple[str, str, str]:
    """Return a summary's B10 of the simulated lives and its plausible ends, with the digits that they support."""
    target = table["target"]["years"] if table["target"] and table["target"]["percent"] == 10 else None
    low, high = table["plausible_b10_years"]
    return range_texts(table["empirical_b10_years"], low, high, target)


def readings(result: Assessment) -> dict[str, str]:
    """Return a label for each way of reading the converter's life that applies, by its prefix in the summary."""
    stand_in = " (SDP)" if result.study.monte_carlo.method == "dp" else ""
    labels = {"empirical_": "Wear-out, simulated lives"}
    if sum(component.count for component in result.components) > 1:
        labels["shared_coefficients_"] = f"Those lives, coefficients shared{stand_in}"
    if any(part.extrapolation and abs(part.extrapolation.held_life_ratio - 1) > 1e-6 for part in result.components):
        labels["empirical_held_heating_"] = (
            f"Those lives, heating held at {result.model.tested.heating_time[1]:g} s{stand_in}"
        )
    if result.constant_rates:
        labels["empirical_total_"] = f"Those lives, plus {result.by_chance.rate / FIT:,.0f} FIT by chance"
    return labels | {"": "Weibull fit to them, as in the papers"}


def scatter_text(table: dict[str, Any]) -> str:
    """Return a sentence on what the weakest part's lives scatter by, from a summary; none if they do not."""
    shares = [f"{name} {own['total']:.0%}" for name, own in table["sobol_indices"].items() if own["total"] >= 0.005]
    return f"The scatter of {table['weakest']} comes from (Sobol indices): {', '.join(shares)}." if shares else ""


def use_text(table: dict[str, Any]) -> str:
    """Return a sentence on B10 in operating hours and kilometres, from a summary; none if it has neither."""
    known = {"operating hours": "operating_hours", "km": "kilometres"}
    yearly = {unit: table[f"{key}_per_year"] for unit, key in known.items() if f"{key}_per_year" in table}
    lives = " or ".join(
        f"{years_text(table['empirical_b10_years'] * amount)} {unit}" for unit, amount in yearly.items()
    )
    amounts = " and ".join(f"{years_text(amount)} {unit}" for unit, amount in yearly.items())
    return f"B10 is {lives}, at {amounts} a year." if yearly else ""


def life_text(table: dict[str, Any], life: str) -> str:
    """Return a B life of a summary, such as "empirical_b10", with its interval."""
    low, high = table[f"{life}_interval_years"]
    return f"{years_text(table[f'{life}_years'])} ({years_text(low)} to {years_text(high)})"


def _lives_row(table: dict[str, Any], prefix: str, label: str) -> str:
    first = life_text(table, f"{prefix}b1") if f"{prefix}b1_years" in table else ""
    return f"  {label:<42}{first:<25} {life_text(table, f'{prefix}b10')}"
