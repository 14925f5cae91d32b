"""Write a converter's lifetime report as one self-contained, printable web page."""

import argparse

from relialib.cli.arguments import add_json_argument, add_study_arguments, print_json, study_changes


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument("--out", default="report.html", metavar="FILE.html", help="where to write (report.html)")
    parser.add_argument("--no-sensitivity", action="store_true", help="leave out the sensitivities, which is quicker")
    add_json_argument(parser)


def run(options: argparse.Namespace) -> None:
    from relialib.analysis.summary import life_text
    from relialib.publishing.report.writing import write_report

    changes, sensitivity = study_changes(options), not options.no_sensitivity
    summary = write_report(options.out, options.study, case=options.case, changes=changes, sensitivity=sensitivity)
    if options.json:
        print_json(summary)
    else:
        print(f"B1 is {life_text(summary, 'b1')} years and B10 is {life_text(summary, 'b10')}.")
        print(f"Open {options.out}. Warnings: {len(summary['warnings'])}. Repairs: {len(summary['repairs'])}.")
