"""Write a converter's lifetime report as one self-contained web page, or as a PDF."""

import argparse

from relialib.cli.arguments import add_json_argument, add_study_arguments, print_json, study_changes


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument("--out", default="report.html", metavar="FILE", help="the .html or .pdf to write (report.html)")
    parser.add_argument("--no-sensitivity", action="store_true", help="quicker: no sensitivities and no design changes")
    add_json_argument(parser)


def run(options: argparse.Namespace) -> None:
    from relialib.analysis.life_texts import b10_texts
    from relialib.reporting.report.writing import write_report

    changes = study_changes(options)
    sensitivity = not options.no_sensitivity
    summary = write_report(options.out, options.study, case=options.case, changes=changes, sensitivity=sensitivity)
    if options.json:
        print_json(summary)
    else:
        verdict = f" Verdict: {summary['verdict']}." if summary["verdict"] else ""
        print("B10 is about {} years, and plausibly {} to {}.".format(*b10_texts(summary)) + verdict)
        print(f"Open {options.out}. Warnings: {len(summary['warnings'])}. Repairs: {len(summary['repairs'])}.")
