"""The prose and tables of a report. Whatever a user wrote passes through `literal` or `table`, and so stays text."""

import platform
from collections import Counter
from collections.abc import Iterable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from relialib.analysis.breakdown import mean_throughput, operating_mean
from relialib.analysis.ratings import margin_table
from relialib.analysis.summary import life_text, readings, use_text
from relialib.base.files import sha256
from relialib.base.units import duration_text
from relialib.mission.profile import channel_unit
from relialib.plot.labels import in_words, label
from relialib.reporting.formatting import bullets, literal, number_text
from relialib.reporting.output import say, table
from relialib.reporting.report.decision import Summary
from relialib.study.assessment import Assessment
from relialib.study.file.writing import study_toml


def show_warnings(summary: Summary) -> None:
    """Show the warnings, and the shortcuts that the study takes."""
    say(bullets(summary["warnings"]) or "None.")
    if summary["shortcuts"]:
        say(f"### Shortcuts in this study\n\n{bullets(summary['shortcuts'])}")


def show_losses(result: Assessment) -> None:
    """Show each part's losses and temperatures, and the efficiency that they leave."""
    stress, rows, lost = result.stress, {}, 0.0
    throughput = mean_throughput(stress)
    for part in stress.parts:
        row: dict[str, object] = {"Count": part.count}
        if (loss := operating_mean(stress, part.name, "loss")) is not None:
            lost += part.count * loss
            row["Mean loss of one [W]"] = loss
        if loss is not None and throughput:
            row["Efficiency lost to all [%]"] = 100 * part.count * loss / throughput
        row |= {
            "Mean [°C]": f"{operating_mean(stress, part.name, 'temperature'):.0f}",
            "Peak [°C]": f"{part.peak_temperature:.0f}",
        }
        rows[part.name] = row
    table(rows)
    span = "the operating time" if stress.trips else "the whole profile"
    if lost and throughput:
        say(
            f"Over {span} these parts lose {number_text(lost)} W on average, of {number_text(throughput / 1e3)} kW. "
            f"That is an **efficiency of {100 * throughput / (throughput + lost):.1f} %**, before filters, "
            "cables and auxiliaries."
        )
    elif lost:
        say(f"Over {span} these parts lose {number_text(lost)} W on average. No power flows, or it is not known.")
    else:
        say("The profile gives the junction temperature itself, so the losses and the efficiency are not known.")
    say("### Margins to the ratings")
    table(margin_table(result))
    say("The voltages leave out the overshoot at each switching, and parts in series are taken to share them evenly.")


def show_profile(result: Assessment, summary: Summary) -> None:
    """Show the profile's channels, its repairs, and where it is from."""
    stress = result.stress
    repeats = round(stress.duration / stress.profile.duration)
    in_a_trip = f", and a trip runs it {repeats:,} times" if repeats > 1 else ""
    say(
        f"The profile covers {duration_text(stress.profile.duration)}{in_a_trip}. "
        f"It is simulated in {stress.samples:,} steps of {duration_text(stress.step)}."
    )
    table(
        {
            f"{label(name)} [{channel_unit(name)}]": {
                "Lowest": values.min(),
                "Mean": values.mean(),
                "Highest": values.max(),
            }
            for name, values in stress.profile.channels.items()
        }
    )
    if summary["notes"]:
        say(bullets(summary["notes"]))
    say(f"### Repairs\n\n{bullets(summary['repairs']) or 'None were needed.'}")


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
                "Thermal resistance [K/W]": part.device.network.resistance,
            }
            for part in parts
        }
    )
    sources = {part.device.name: part.device.sources for part in parts}
    for name, own in sources.items():
        if own:
            entries = " ".join(
                f"*{literal(in_words(key.replace('.', '_')))}* — {literal(text).rstrip('.')}."
                for key, text in own.items()
            )
            say(f"<small>**{literal(name)}.** {entries}</small>")


def show_damage(result: Assessment, summary: Summary) -> None:
    """Show what each part uses of its life in a year."""
    percentile = f", which gives the life to {result.model.percentile:g} % failed" if result.model.percentile else ""
    say(f"The lifetime model is {literal(result.model.name)}{percentile}.")
    rows = {}
    for part, component in zip(summary["components"], result.components, strict=True):
        classes = {f"{name} cycles": share for name, share in part["damage_by_class"].items()}
        main = max(classes, key=lambda name: classes[name])
        rows[part["name"]] = {
            "Count": part["count"],
            "Life used in a year [%]": 100 * part["damage_per_year"],
            "Mostly from": main.replace("ageing cycles", "ageing").replace("profile", "slow"),
            "Outside the tested range": component.extrapolation and component.extrapolation.share_text,
            "B10 of one [years]": life_text(part, "empirical_b10"),
        }
    table(rows)
    if summary["not_assessed"]:
        say(f"Not assessed, because their temperature is not known: {literal(', '.join(summary['not_assessed']))}.")
    if left_out := [part.name for part in result.stress.parts if part.name not in rows]:
        say(f"Not counted, because the study leaves them out or they take no damage: {literal(', '.join(left_out))}.")


def show_lives(result: Assessment, summary: Summary) -> None:
    """Show the converter's B lives by each way of reading them."""
    rows = {
        reading: {
            f"{life.upper()} [years]": life_text(summary, prefix + life) if f"{prefix}{life}_years" in summary else None
            for life in ("b1", "b10")
        }
        for prefix, reading in readings(result).items()
    }
    table(rows)
    settings = result.study.monte_carlo
    say(
        f"The verdict and every other life in this report are of the simulated lives. {use_text(summary)} "
        f"In brackets are 95 % sampling intervals, which hold no error of the model. "
        f"They are from {result.simulations:,} simulations by "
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
        rows[name] = {"Parameters": parameters} | {words: fit[key] for key, words in distances.items()}
    table(rows)
    best = min(fits, key=lambda name: fits[name]["anderson_darling"])
    say(f"Smaller distances are better, so the {best} distribution fits these lives best.")


def show_scatter(summary: Summary) -> None:
    """Show what the weakest part's lives scatter by."""
    shares = {in_words(name): own["total"] for name, own in summary["sobol_indices"].items() if own["total"] >= 0.005}
    if shares:
        causes = ", ".join(f"{words} ({share:.0%})" for words, share in shares.items())
        say(
            literal(
                f"The lives of the {summary['weakest']} scatter because of {causes}. These shares are Sobol indices."
            )
        )


def show_record(summary: Summary, settings: Mapping[str, Any], files: Iterable[Path]) -> None:
    """Show what repeats the result: versions, seeds, each input file's hash, and the study with its defaults."""
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba", "pandas", "pvlib"))
    say(
        f"relialib {summary['version']} on Python {platform.python_version()}, with {libraries}. "
        f"The seed of the draws is {settings['monte_carlo']['seed']}, and "
        f"that of any synthetic clouds is {settings['profile']['seed']}."
    )
    paths = list(files)
    hashes = {digest: Path(name).name for name, digest in summary["profile"]["sha256"].items()}
    names = Counter(path.name for path in paths)
    known = {name for name in summary["profile"]["sha256"] if names[name] == 1}  # hashed as they were read
    hashes |= {sha256(path): path.name for path in paths if path.name not in known}
    if hashes:
        table(pd.DataFrame({"File": list(hashes.values()), "SHA-256": list(hashes)}))
    say("Saved as a study file beside those files, this gives the same numbers. It includes every default and change.")
    print(study_toml(settings))
