"""Solving a case's declared calibrations."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from relialib.analysis.design import solve_input
from relialib.course.cases.scorecard import published
from relialib.study.file.loading import case_calibrations, load_case
from relialib.study.file.schema import Study

Measures = Mapping[str, Callable[[Study], float]]


def calibrate(case: str, measures: Measures) -> Study:
    """Return a case with each declared key solved anew, from its uncalibrated value, to four digits.

    `measures` computes each target's quantity from a study, by the target's id. Keys that were fitted together to a
    whole table keep their stored values: the case's own module fits those.
    """
    study = load_case(case, calibrated=False)
    for declared in case_calibrations(case):
        value = declared.value
        if target := published().get(declared.target):
            value = solve_input(study, declared.key, measures[declared.target], target.value)
        study = study.calibrated((replace(declared, value=float(f"{value:.4g}")),))
    return study
