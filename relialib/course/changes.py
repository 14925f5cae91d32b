"""A paper's case with a reader's own changes: checked before any long run, and set out at the top of the page."""

import ast
import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from relialib.analysis.diagnostics import diagnostics
from relialib.base.errors import InputError, listed
from relialib.reporting.formatting import bullets
from relialib.reporting.output import say, table
from relialib.study.assessment import assess
from relialib.study.file.loading import case_calibrations, load_case
from relialib.study.file.schema import Calibration, Study
from relialib.study.result import Assessment
from relialib.wearout.models import published_models

_OTHER_APPLICATION = "the paper's application has none. Notebook 10 takes any study."
_NO_REPORT = "this notebook writes no report. Notebook 10 does."
_FIXED_IN_EVERY_CASE = {
    "converter.topology": "the notebook follows the parts of the paper's circuit. Notebook 10 takes any topology.",
    "converter.parallel": "the notebook's formulas count the devices of the paper's circuit.",
    "usage": "the notebook repeats one profile all year. Notebook 10 takes any study.",
    "vehicle": _OTHER_APPLICATION,
    "turbine": _OTHER_APPLICATION,
    "machine": _OTHER_APPLICATION,
    "target": _NO_REPORT,
    "report": _NO_REPORT,
    "monte_carlo.precision": "the notebook sets the number of simulations.",
}


@dataclass(frozen=True)
class Limits:
    """Which changes a notebook cannot follow.

    Attributes
    ----------
    fixed : dict of str to str
        The keys and tables that must stay as they are, each with the reason.
    require : callable
        Takes the assessment of the changed study, and raises an InputError if it lacks what the notebook needs.
    """

    fixed: Mapping[str, str] = field(default_factory=dict)
    require: Callable[[Assessment], None] = lambda result: None


class YourChanges:
    """The changes that a reader makes to a paper's case. It counts as true if they change anything.

    The changed study is assessed once, so that a change which the notebook cannot follow stops it at its start.

    Parameters
    ----------
    case : str
        The name of the case, as for `load_case`.
    changes : dict or str
        New values by dotted key, as for `Study.replace`. They may also be text, in Python or JSON, which is how
        `papermill -p` passes them.
    limits : Limits
        What the notebook cannot follow.
    settings : dict, optional
        The keys that the notebook's other parameters set. The changes come after them.

    Attributes
    ----------
    study : Study
        The calibrated case, with the settings and the changes.
    result : Assessment or None
        Its assessment, if there are changes.

    Raises
    ------
    InputError
        With the key that the case cannot take.

    Examples
    --------
    >>> yours = YourChanges("pv-2l", {"lifetime.model": "skim63"}, Limits())
    >>> bool(yours), yours.touch("lifetime"), yours.touch("profile", "pv")
    (True, True, False)
    """

    def __init__(
        self, case: str, changes: Mapping[str, Any] | str, limits: Limits, settings: Mapping[str, Any] | None = None
    ) -> None:
        self._case = case
        self._changes = _as_mapping(changes)
        self._limits = limits
        self._settings = dict(settings or {})
        self._unchanged = load_case(case).replace(self._settings)
        try:
            self.result = self._assessed(self._changes)
        except InputError as error:
            keys = listed(map(repr, self._keys_behind(error)))
            raise InputError(f"This notebook cannot take the change of {keys}. {error}") from None
        self.study = _changed(self._unchanged, self._changes)

    def __bool__(self) -> bool:
        return self.result is not None

    def applied_to(self, study: Study) -> Study:
        """Return a study with the notebook's settings and the reader's changes.

        Parameters
        ----------
        study : Study
            The case, with or without its calibration.

        Returns
        -------
        Study
            A changed copy.
        """
        return _changed(study.replace(self._settings), self._changes)

    def touch(self, *keys: str) -> bool:
        """Return whether the changes alter any of some keys or tables.

        Parameters
        ----------
        *keys : str
            Dotted keys such as "lifetime.model", or the names of tables such as "profile".

        Returns
        -------
        bool
        """
        return any(_is_within(changed, key) for changed in _differences(self._unchanged, self.study) for key in keys)

    def show(self) -> None:
        """Show what differs from the paper's case, what became of its calibration, and the warnings on the result.

        Without changes, nothing is shown.
        """
        if self.result is None:
            return
        say(
            "### This run has your changes\n\n"
            "The figures and tables follow your inputs, and nothing is graded against the paper. Hollow markers are "
            "still the paper's values. The lesson's fixed text was written for the paper's case, so check what it "
            "says of a figure against the figure that you see. These inputs differ:"
        )
        rows = {}
        for key, (before, after) in _differences(load_case(self._case), self.study).items():
            rows[key] = {"The paper's case": _value_text(before), "Yours": _value_text(after)}
        table(rows)
        for calibration in case_calibrations(self._case):
            say(self._calibration_text(calibration))
        profile = self.result.stress.profile
        if profile.hashes and self.study.profile.files:
            say(f"**How your profile was read.**\n\n{bullets([*profile.notes, *profile.repairs])}")
        if warnings := diagnostics(self.result):
            say(f"**Warnings on the changed study.**\n\n{bullets(warnings)}")

    def _assessed(self, changes: Mapping[str, Any]) -> Assessment | None:
        """Return the assessment with some changes, or None if they change nothing."""
        study = _changed(self._unchanged, changes)
        differences = _differences(self._unchanged, study)
        if not differences:
            return None
        for key, reason in {**_FIXED_IN_EVERY_CASE, **self._limits.fixed}.items():
            if any(_is_within(changed, key) for changed in differences):
                raise InputError(f"{key} must stay as it is, because {reason}")
        result = assess(study.for_reruns())
        if result.stress.given != "load":
            raise InputError("The notebook computes the losses itself, so the profile must be sunlight or power.")
        result.b_life(10)  # Lives that do not scatter have no Weibull fit.
        self._limits.require(result)
        return result

    def _keys_behind(self, error: InputError) -> list[str]:
        """Return the changes without which there is no error, or failing that, without which it is another one."""
        errors_without = {key: self._error_without(key) for key in self._changes}
        curing = [key for key, other in errors_without.items() if other is None]
        altering = [key for key, other in errors_without.items() if other != str(error)]
        return curing or altering or list(self._changes)

    def _error_without(self, left_out: str) -> str | None:
        try:
            self._assessed({key: value for key, value in self._changes.items() if key != left_out})
        except InputError as error:
            return str(error)
        return None

    def _calibration_text(self, calibration: Calibration) -> str:
        """Return whether a calibrated value is still in use, and what it is then worth."""
        key = calibration.key
        if calibration not in self.study.calibrations:
            return f"**The calibration of `{key}` no longer applies:** your changes replace its value."
        text = (
            f"**The calibrated `{key}` = {calibration.value:g} is still in use, but is now only an assumption.** "
            "It was solved for the paper's case, and not again for yours."
        )
        its_table = key.rpartition(".")[0]
        if self.touch(its_table):
            text += f" **It also acts on your own `{its_table}`, for which it was never meant.**"
        return f"{text} To do without it, add `{key!r}: {self._uncalibrated_value(key)!r}` to the changes."

    def _uncalibrated_value(self, key: str) -> Any:
        return load_case(self._case, calibrated=False).value(key)


def _as_mapping(changes: object) -> dict[str, Any]:
    """Return the changes as a dictionary, whether they are one or its text."""
    if isinstance(changes, str):
        for parse in (json.loads, ast.literal_eval):
            with suppress(ValueError, SyntaxError):
                return _as_mapping(parse(changes))
    if not isinstance(changes, Mapping) or not all(isinstance(key, str) for key in changes):
        raise InputError(f'changes takes keys and values, such as {{"lifetime.model": "skim63"}}, not {changes!r}.')
    return dict(changes)


def _changed(case: Study, changes: Mapping[str, Any]) -> Study:
    """Return a case with some changes. Another lifetime model takes over only those coefficients that it has."""
    name = str(changes.get("lifetime.model", case.lifetime.model))
    if name != case.lifetime.model:
        known = published_models()[name].coefficients if name in published_models() else {}
        kept = {coefficient: value for coefficient, value in case.lifetime.coefficients.items() if coefficient in known}
        case = case.replace({"lifetime.coefficients": kept})
    return case.replace(changes)


def _differences(before: Study, after: Study) -> dict[str, tuple[Any, Any]]:
    """Return both values of each dotted key in which two studies differ."""
    old, new = _by_dotted_key(before.model_dump()), _by_dotted_key(after.model_dump())
    return {key: (old.get(key), new.get(key)) for key in old | new if old.get(key) != new.get(key)}


def _by_dotted_key(tables: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name, value in tables.items():
        if isinstance(value, Mapping):
            values |= _by_dotted_key(value, f"{prefix}{name}.")
        else:
            values[prefix + name] = value
    return values


def _is_within(key: str, table_or_key: str) -> bool:
    return f"{key}.".startswith(f"{table_or_key}.")


def _value_text(value: Any) -> str:
    """Return a value for the table. A file goes by its name, so that a shared page shows no one's folders."""
    if value is None or value == ():
        return "not set"
    if isinstance(value, tuple):
        return ", ".join(map(_value_text, value))
    if isinstance(value, str) and Path(value).is_absolute():
        return Path(value).name
    return f"{value:g}" if isinstance(value, float) else str(value)
