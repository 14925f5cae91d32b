"""Fit a lifetime model to power-cycling results, draw it, and print the [lifetime] table for a study."""

import argparse
from pathlib import Path

from relialib.cli.arguments import add_json_argument, print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("tests", metavar="TESTS.csv", help="a row for each device, with its swing (K) and its cycles")
    parser.add_argument("--model", default="bayerer", metavar="NAME", help="the published model to fit (bayerer)")
    parser.add_argument("--coefficients", nargs="+", default=[], metavar="NAME", help="those to fit (all that can be)")
    parser.add_argument("--minimum", type=float, metavar="CELSIUS", help="the cycles' lowest temperature, if no column")
    parser.add_argument("--heating-time", type=float, metavar="SECONDS", help="their heating time, if no column")
    parser.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: a point or a comma")
    parser.add_argument("--out", default="fit.png", metavar="FILE.png", help="where to write the picture (fit.png)")
    add_json_argument(parser)


def run(options: argparse.Namespace) -> None:
    from relialib.analysis.campaign import fit_campaign
    from relialib.base.errors import InputError
    from relialib.base.files import write_whole
    from relialib.io.profiles.messages import counted
    from relialib.plot.life_curves import campaign_figure
    from relialib.plot.style import to_png
    from relialib.study.file.writing import study_toml

    if Path(options.out).suffix.lower() != ".png":
        raise InputError(f"The picture needs a file name that ends in .png, not {options.out}.")
    flags = {"minimum": options.minimum, "heating_time": options.heating_time, "decimal": options.decimal}
    campaign = fit_campaign(options.tests, options.model, options.coefficients, **flags)
    write_whole(Path(options.out), to_png(campaign_figure(campaign)))
    table = {"lifetime": campaign.lifetime_table()}
    errors = campaign.fit.standard_errors
    failures = int(campaign.failed.sum())
    suspensions = len(campaign.failed) - failures
    if options.json:
        counts = {"failures": failures, "suspensions": suspensions}
        sentences = {"notes": list(campaign.notes), "warnings": list(campaign.warnings)}
        print_json({**table, "standard_errors": errors, **counts, **sentences})
        return
    listed_errors = ", ".join(f"{'ln a' if name == 'a' else name} {error:.2g}" for name, error in errors.items())
    print(f"# Fitted to {failures} failures and {counted(suspensions, 'suspension')}, and drawn in {options.out}.")
    for warning in campaign.warnings:
        print(f"# Warning: {warning}")
    print(f"# Standard errors: {listed_errors}", *campaign.notes, sep="\n# ")
    print("# Put this in place of a study's [lifetime], and move keys such as line_cycles under its first heading.")
    print(study_toml(table))
