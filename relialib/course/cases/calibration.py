"""Calibration: solving for one unpublished input of a case, so that one of its results equals the paper's."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from relialib.analysis.design import solve_input
from relialib.course.cases.scorecard import published
from relialib.study.file.loading import case_calibrations, load_case
from relialib.study.file.schema import Study

Measures = Mapping[str, Callable[[Study], float]]


def calibrate(case: str, measures: Measures) -> Study:
    """Solve a case's calibrations again, starting from the uncalibrated study.

    Each calibration names a key of the study and a published number, its target. The key is varied until our result
    equals the target. Keys that are fitted to a whole table, as `dab_cooling.fit_heat_paths` does, keep their stored
    values.

    Parameters
    ----------
    case : str
        The name of the case, as for `load_case`.
    measures : dict of str to callable
        For each target's id, the function that computes that quantity from a study. The case's module has them as
        `MEASURES`.

    Returns
    -------
    Study
        The case with the solved values, rounded to four digits.

    Examples
    --------
    >>> from relialib.course.cases import novak, ups_npc
    >>> study = calibrate("ups-npc", ups_npc.MEASURES)
    >>> round(novak.static_b10(study)), round(published()["ups-npc.sp.5.b10"].value)
    (24, 24)
    """
    study = load_case(case, calibrated=False)
    for calibration in case_calibrations(case):
        value = calibration.value
        if target := published().get(calibration.target):
            value = solve_input(study, calibration.key, measures[calibration.target], target.value)
        study = study.calibrated((replace(calibration, value=float(f"{value:.4g}")),))
    return study
