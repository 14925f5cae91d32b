"""Run a study for every combination of some keys' values, and write a table and a comparison figure."""

import argparse
import re
import sys
from typing import Any

from relialib.cli.arguments import (
    add_assignments,
    add_json_argument,
    add_study_arguments,
    print_json,
    study_changes,
    toml_value,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    group = parser.add_argument_group("the sweep")
    add_assignments(group, "--vary", "KEY=V1,V2", "a study key and its values, such as cooling.scale=0.8,1,1.2")
    group.add_argument("--out", required=True, metavar="FOLDER", help="where to write; a rerun resumes there")
    group.add_argument("--reports", action="store_true", help="also write a report of each run")
    group.add_argument("--workers", type=int, metavar="N", help="local processes (one for each core)")
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    add_json_argument(parser)


def run(options: argparse.Namespace) -> None:
    from relialib.base.errors import InputError, RunError
    from relialib.reporting.sweep.pages import sweep_text
    from relialib.reporting.sweep.running import sweep

    vary: dict[str, list[Any]] = {}
    for key, text in options.vary:
        if key in vary:
            raise InputError(f"--vary names {key} twice. Give all its values at once, with commas between them.")
        vary[key] = listed_values(text)
    runs = sweep(
        options.out,
        vary,
        options.study,
        case=options.case,
        changes=study_changes(options),
        reports=options.reports,
        workers=options.workers,
        scheduler=options.scheduler,
        tell=lambda line: print(line, file=sys.stderr if options.json else sys.stdout, flush=True),
    )
    if options.json:
        print_json({"runs": runs.astype(object).where(runs.notna(), None).to_dict("records")})
    else:
        print(f"\n{sweep_text(runs, list(vary))}\n")
        print(f"Wrote results.csv, comparison.png and index.html in {options.out}.")
    if failed := list(runs["status"]).count("failed"):
        raise RunError(f"{failed} of {len(runs)} runs failed. results.csv says why; the same command tries them again.")


def listed_values(text: str) -> list[Any]:
    """Split at commas that are outside quotes and brackets, and read each value as a study file would."""
    values = toml_value(f"[{text}]")
    if isinstance(values, list):
        return values
    # Some text has no quotes, as in lesit,bayerer. A value is in brackets, in quotes, or runs to the next comma.
    words = [word.strip() for word in re.findall(r"""\s*(?:\[[^\]]*\]|"[^"]*"|'[^']*')\s*(?=,|$)|[^,]+""", text)]
    return [listed_values(word[1:-1]) if re.fullmatch(r"\[.*\]", word) else toml_value(word) for word in words if word]
