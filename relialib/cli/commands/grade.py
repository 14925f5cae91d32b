"""Mark a class's notebooks through nbgrader. This runs the students' code."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="the class's folder, which `handout` wrote")
    parser.add_argument("submissions", type=Path, metavar="SUBMISSIONS", help="the folder of the returned notebooks")
    parser.add_argument("--timeout", type=int, default=120, metavar="SECONDS", help="for each cell of a student (120)")


def run(options: argparse.Namespace) -> None:
    from relialib.base.errors import require_whole
    from relialib.course.classroom.marks import grade

    require_whole("--timeout", options.timeout, 1, 86_400)
    print(f"The marks are in {grade(options.folder, options.submissions, options.timeout)}.")
