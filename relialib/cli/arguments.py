"""Arguments that several commands share."""

import argparse
import json
import tomllib
from typing import Any

from relialib.base.keys import MONTE_CARLO_SHORTCUTS

CASES = "pv-2l, ups-npc, bond-wire, pv-double-stage, dab, electric-vehicle or wind-turbine"


def assignment(text: str) -> tuple[str, str]:
    """Split NAME=VALUE."""
    name, equals, value = text.partition("=")
    if not equals or not name.strip() or not value:
        raise argparse.ArgumentTypeError(f"{text!r} should have the form NAME=VALUE")
    return name.strip(), value


def toml_value(text: str) -> Any:
    """Return a number, truth value or list as a study file would read it, None for "none", and else the text."""
    if text.lower() == "none":
        return None
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError):
        try:
            return float(text)  # TOML refuses .5
        except ValueError:
            return text
    return value if isinstance(value, str | int | float | list | dict) else text  # A date stays a text.


def add_assignments(parser: "argparse._ActionsContainer", flag: str, form: str, about: str) -> None:
    """Add a flag that takes NAME=VALUE, several at once or again and again."""
    parser.add_argument(flag, type=assignment, nargs="+", action="extend", default=[], metavar=form, help=about)


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags that settle what a profile's file leaves open."""
    group = parser.add_argument_group("reading a profile")
    add_assignments(group, "--column", "CHANNEL=NAME", "the column of a channel, such as power or current, or of time")
    add_assignments(group, "--unit", "CHANNEL=UNIT", "the unit of a channel or of time, such as power=kW")
    group.add_argument("--date-order", choices=["dmy", "mdy", "ymd"], help="the order of day, month and year")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: a point or a comma")
    about = "the step of rows without times, or to resample to"
    group.add_argument("--step", type=float, metavar="SECONDS", help=about)
    group.add_argument("--timezone", metavar="ZONE", help="the zone of times that name none, such as Europe/Berlin")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook, or the variable of a MATLAB file")
    add_assignments(group, "--where", "COLUMN=VALUE", "keep only these rows, where a table holds several devices")
    group.add_argument("--encoding", metavar="NAME", help="the encoding of a text, such as cp1251 or gbk")
    group.add_argument("--max-missing", type=float, metavar="SHARE", help="the share that may be filled in (0.1)")
    about = "hold: the log is written on change; zero: the converter stood still in its gaps"
    group.add_argument("--gaps", choices=["hold", "zero"], help=about)


def reading_options(options: argparse.Namespace) -> dict[str, Any]:
    """Return the reading flags that were given, by their names in `ReadOptions`."""
    names = ("date_order", "decimal", "step", "timezone", "sheet", "encoding", "max_missing", "gaps")
    values = _flags_given(options, names)
    assignments = {"where": options.where, "columns": options.column, "units": options.unit}
    return values | {name: dict(pairs) for name, pairs in assignments.items() if pairs}


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the inputs of `assess`, `report` and `sweep`."""
    parser.add_argument("study", nargs="?", metavar="STUDY.toml", help="a study file; `relialib new` writes one")
    parser.add_argument("--case", metavar="NAME", help=f"a shipped case: {CASES}")
    parser.add_argument("--profile", nargs="+", action="extend", metavar="FILE", help="files in place of its profile")
    add_assignments(parser, "--set", "KEY=VALUE", "change any key of the study, such as cooling.scale=0.8")
    group = parser.add_argument_group("Monte Carlo")
    group.add_argument("--method", type=str.lower, choices=["sp", "sdp", "dp"], help="static, semi-dynamic or dynamic")
    group.add_argument("--variation", type=toml_value, metavar="X", help="three standard deviations: 0.05 or 5%%")
    group.add_argument("--simulations", type=int, metavar="N", help="the number of simulations")
    group.add_argument("--seed", type=int, metavar="N", help="the seed of the draws")
    group.add_argument("--sampling", choices=["random", "sobol"], help="how the draws are spread")
    about = "simulate until B10 is within this, such as 1%%"
    group.add_argument("--precision", type=toml_value, metavar="X", help=about)
    add_reading_arguments(parser)


def study_changes(options: argparse.Namespace) -> dict[str, Any]:
    """Return what the flags change in the study, by dotted key."""
    changes: dict[str, Any] = {"profile.files": options.profile} if options.profile else {}
    for name, value in reading_options(options).items():
        if name in ("columns", "units"):  # `where` goes whole, as a column's name may hold dots.
            changes |= {f"profile.{name}.{channel}": text for channel, text in value.items()}
        else:
            changes[f"profile.{name}"] = value
    changes |= {f"monte_carlo.{name}": value for name, value in _flags_given(options, MONTE_CARLO_SHORTCUTS).items()}
    return changes | {key: toml_value(text) for key, text in options.set}


def add_json_argument(parser: argparse.ArgumentParser) -> None:
    """Add --json."""
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")


def print_json(table: dict[str, Any]) -> None:
    """Print strict JSON, which has no NaN."""
    print(json.dumps(table, indent=2, allow_nan=False))


def _flags_given(options: argparse.Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    """Return the values of those among some flags that the user gave."""
    return {name: getattr(options, name) for name in names if getattr(options, name) is not None}
