"""Print a converter's B1 and B10 lives."""

import argparse
from typing import TYPE_CHECKING

from relialib.cli.arguments import add_json_argument, add_study_arguments, print_json, study_changes

if TYPE_CHECKING:
    from relialib.study.assessment import Assessment


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    group = parser.add_argument_group("design backwards")
    group.add_argument("--solve", metavar="KEY", help="first solve this key, such as cooling.scale, for the [target]")
    about = "solve for this B10 of the Weibull fit instead"
    group.add_argument("--target-b10", type=float, metavar="YEARS", help=about)
    add_json_argument(parser)


def run(options: argparse.Namespace) -> None:
    from textwrap import fill

    from relialib.analysis.design import design_for, design_for_target
    from relialib.analysis.summary import summary, summary_text
    from relialib.base.errors import InputError
    from relialib.study.assessment import assess_inputs
    from relialib.study.request import resolve_request
    from relialib.study.resolve import resolve

    key = options.solve
    if key is None and options.target_b10 is not None:
        raise InputError("--solve and --target-b10 go together.")
    study, profile = resolve_request(options.study, options.case, study_changes(options))
    if key and options.target_b10 is None and study.target is None:
        raise InputError("--solve needs a [target] in the study, as by --set target.years=20, or else --target-b10.")
    inputs = resolve(study, profile)
    solved = {}
    if key and options.target_b10 is not None:
        solved[key] = design_for(study, key, options.target_b10, profile)
    elif key:
        solved[key] = design_for_target(study, key, profile)
    result = assess_inputs(inputs.changed(solved) if solved else inputs)
    if options.json:
        print_json(summary(result) | {"solved": solved})
        return
    if key:
        print(f"Solved: {key} = {solved[key]:.4g}")
        print(fill(_what_was_reached(result, options.target_b10), width=100), end="\n\n")
    print(summary_text(result))


def _what_was_reached(result: "Assessment", fitted_b10: float | None) -> str:
    """Return a sentence on what a solved key has reached."""
    target = result.study.target
    if fitted_b10 is not None or target is None:
        return (
            "--target-b10 is met by the Weibull fit, as in the papers. To aim at the simulated lives, which a verdict "
            f"reads, leave it out and give --set target.years={fitted_b10:g}."
        )
    if result.b_life(target.percent, empirical=True) > 1.01 * target.years:  # more than 1 % beyond it
        return "A rating is reached there, so the life stays longer than the target."
    return "The life is then the target. A verdict of meets needs a margin for the plausible range."
