"""Print a converter's B1 and B10 lives."""

import argparse

from relialib.cli.arguments import add_json_argument, add_study_arguments, print_json, study_changes


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    group = parser.add_argument_group("design backwards")
    group.add_argument("--solve", metavar="KEY", help="first solve this key, such as cooling.scale, for --target-b10")
    group.add_argument("--target-b10", type=float, metavar="YEARS", help="the B10 to design for")
    add_json_argument(parser)


def run(options: argparse.Namespace) -> None:
    from relialib.analysis.design import design_for
    from relialib.analysis.summary import summary, summary_text
    from relialib.base.errors import InputError
    from relialib.study.assessment import assess
    from relialib.study.request import resolve_request

    if (options.solve is None) != (options.target_b10 is None):
        raise InputError("--solve and --target-b10 go together.")
    study, profile = resolve_request(options.study, options.case, study_changes(options))
    given = None if study.load else profile  # A load is generated anew from keys that may be the one solved.
    solved = {options.solve: design_for(study, options.solve, options.target_b10, given)} if options.solve else {}
    result = assess(study.replace(solved), given)
    if options.json:
        print_json(summary(result) | {"solved": solved})
    else:
        print(*(f"Solved: {key} = {value:.4g}\n" for key, value in solved.items()), summary_text(result), sep="\n")
