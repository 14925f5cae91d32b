"""Run the course's notebooks, and write web pages, figures and the scorecard against the papers."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, default=Path("reports"), metavar="FOLDER", help="where to write (reports)")
    parser.add_argument("--full", action="store_true", help="run the convergence study at the paper's counts")
    parser.add_argument("--only", nargs="+", default=[], metavar="NUMBER", help="run only these notebooks, such as 05")


def run(options: argparse.Namespace) -> None:
    from relialib.course.pages.reproduce import reproduce

    reproduce(options.out, full=options.full, only=options.only)
