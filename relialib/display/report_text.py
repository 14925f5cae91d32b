"""The prose and tables of a report. Whatever a user wrote passes through `literal` or `table`, and so stays text."""

import platform
from collections.abc import Iterable, Mapping
from html import escape
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display

from relialib.analysis.summary import life_text, readings, use_text
from relialib.base.files import sha256
from relialib.base.units import duration_text, years_text
from relialib.display.output import literal, say, table
from relialib.mission.profile import CHANNEL_UNITS
from relialib.study.assessment import Assessment
from relialib.study.writing import study_toml

Summary = dict[str, Any]
_CARDS = "width:100%;font-size:1em;background:#f4f8fb;color:#1c1c1c"


def show_headline(summary: Summary) -> None:
    """Show the first screen: the lives, the weakest part and the warnings. The output carries the summary."""
    weakest = next(part for part in summary["components"] if part["name"] == summary["weakest"])
    cards = []
    for percent in (1, 10):
        low, high = map(years_text, summary[f"b{percent}_interval_years"])
        life = f"{years_text(summary[f'b{percent}_years'])} years"
        cards.append((f"B{percent}: {percent} % have worn out", life, f"95 % interval: {low} to {high}"))
    cards.append(("Weakest part", weakest["name"], f"it reaches {weakest['peak_temperature']:.0f} °C"))
    cells = "".join(
        f'<td style="text-align:left;width:33%">{escape(label)}<br><b style="font-size:1.9em">{escape(value)}</b><br>'
        f"{escape(detail)}</td>"
        for label, value, detail in cards
    )
    say(f"# {literal(summary['name'])}")
    bundle = {
        "text/html": f'<table style="{_CARDS}"><tr>{cells}</tr></table>',
        "text/plain": "\n".join(f"{label}: {value} ({detail})" for label, value, detail in cards),
    }
    display(bundle, metadata={"relialib": {"summary": dict(summary)}}, raw=True)
    remarks = [
        "These are wear-out lives of the whole converter, from Weibull fits. The intervals hold sampling error only."
    ]
    remarks.append(use_text(summary))
    if "total_b10_years" in summary:
        remarks.append(f"With failures by chance, B10 is **{life_text(summary, 'total_b10')} years**.")
    if summary["calibrations"]:
        remarks.append("**This case is calibrated to its paper**; the inputs below say how.")
    if summary["repairs"]:
        remarks.append("The profile was repaired; the inputs below list each change.")
    say(" ".join(remarks))
    say(f"### Warnings\n\n{_bullets(summary['warnings']) or 'None.'}")


def show_profile(result: Assessment, summary: Summary) -> None:
    """Show the profile's channels, its repairs, and where it is from."""
    stress = result.stress
    say(
        f"The profile covers {duration_text(stress.profile.duration)}. "
        f"It is simulated in {stress.samples:,} steps of {duration_text(stress.step)}."
    )
    table(
        {
            f"{name} [{CHANNEL_UNITS[name]}]": {"Lowest": values.min(), "Mean": values.mean(), "Highest": values.max()}
            for name, values in stress.profile.channels.items()
        }
    )
    if summary["notes"]:
        say(_bullets(summary["notes"]))
    say(f"### Repairs\n\n{_bullets(summary['repairs']) or 'None were needed.'}")


def show_devices(result: Assessment) -> None:
    """Show each part's device, and where its values are from."""
    parts = [stress.part for stress in result.stress.parts if stress.part]
    if not parts:
        return
    say("### Devices")
    table(
        {
            part.name: {
                "Count": part.count,
                "Device": part.device.name,
                "Voltage [V]": f"{part.voltage:.4g}",
                "Rth [K/W]": part.device.network.resistance,
                "Rated [°C]": f"{part.device.max_temperature:g}",
            }
            for part in parts
        }
    )
    sources = {part.device.name: part.device.sources for part in parts}
    for name, own in sources.items():
        if own:
            entries = " ".join(f"*{literal(key)}* — {literal(text).rstrip('.')}." for key, text in own.items())
            say(f"<small>**{literal(name)}.** {entries}</small>")


def show_damage(result: Assessment, summary: Summary) -> None:
    """Show what each part uses of its life in a year."""
    percentile = f", which gives the life to {result.model.percentile:g} % failed" if result.model.percentile else ""
    say(f"The lifetime model is {literal(result.model.name)}{percentile}. Damage is the share of life used in a year.")
    rows = {}
    for part in summary["components"]:
        classes = {f"{name} cycles": share for name, share in part["damage_by_class"].items()}
        main = max(classes, key=lambda name: classes[name])
        rows[part["name"]] = {
            "Count": part["count"],
            "Peak [°C]": part["peak_temperature"],
            "Damage": part["damage_per_year"],
            "Mostly from": main.replace("ageing cycles", "ageing"),
            "Outside the tested range": part["extrapolation"] and f"{part['extrapolation']['share_outside']:.0%}",
            "B10 of one [years]": life_text(part, "b10"),
        }
    table(rows)
    if left_out := [part.name for part in result.stress.parts if part.name not in rows]:
        say(f"Not counted, because of `lifetime.parts` or for want of any damage: {literal(', '.join(left_out))}.")


def show_lives(result: Assessment, summary: Summary) -> None:
    """Show the converter's B lives by each way of reading them."""
    rows = {
        label: {
            f"{life.upper()} [years]": life_text(summary, prefix + life) if f"{prefix}{life}_years" in summary else None
            for life in ("b1", "b10")
        }
        for prefix, label in readings(result).items()
    }
    table(rows)
    settings = result.study.monte_carlo
    say(
        f"In brackets are 95 % sampling intervals, from {settings.simulations:,} simulations by "
        f"MC-{settings.method.upper()} at {100 * settings.variation:g} % variation."
    )
    if rates := result.constant_rates:
        say("The constant failure rate of one device, by FIDES 2009, in failures per 10⁹ hours (FIT):")
        table({name: {"Total": sum(causes.values()), **causes} for name, causes in rates.items()})


def show_fits(summary: Summary) -> None:
    """Show how well each distribution fits the weakest part's lives."""
    fits = next(part["fits"] for part in summary["components"] if part["name"] == summary["weakest"])
    distances = {"kolmogorov_smirnov": "Kolmogorov–Smirnov", "anderson_darling": "Anderson–Darling"}
    rows = {}
    for name, fit in fits.items():
        parameters = ", ".join(f"{key} {value:.3g}" for key, value in fit.items() if key not in distances)
        rows[name] = {"Parameters": parameters} | {label: fit[key] for key, label in distances.items()}
    table(rows)
    best = min(fits, key=lambda name: fits[name]["anderson_darling"])
    say(f"Smaller distances are better, so the {best} distribution fits these lives best.")


def show_record(summary: Summary, settings: Mapping[str, Any], files: Iterable[Path]) -> None:
    """Show what repeats the result: versions, seeds, each input file's hash, and the study with its defaults."""
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba", "pandas", "pvlib"))
    say(
        f"relialib {summary['version']} on Python {platform.python_version()}, with {libraries}. "
        f"The seed of the draws is {settings['monte_carlo']['seed']}, and "
        f"that of any synthetic clouds is {settings['profile']['seed']}."
    )
    hashes = {digest: Path(name).name for name, digest in summary["profile"]["sha256"].items()}
    hashes |= {sha256(path): path.name for path in files}
    if hashes:
        table(pd.DataFrame({"File": list(hashes.values()), "SHA-256": list(hashes)}))
    say("Saved as a study file beside those files, this gives the same numbers. It includes every default and change.")
    print(study_toml(settings))


def _bullets(items: Iterable[str]) -> str:
    return "\n".join(f"- {literal(item)}" for item in items)
