"""Whether each device in a table of tests failed or survived, as a column says or as a remark does."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relialib.base.errors import InputError
from relialib.io.profiles.table.column_names import bare_words, words

# All patterns are matched with plain `words`.
_FAILURE = r"fail(ed|ures?|s)?|broken?|fractured?|dead|eol|end of life|ausgefallen|ausfall|bruch"
_SURVIVAL = (
    rf"(not?|non|never|without|didn t|kein|nicht|ohne) (yet )?({_FAILURE})|un(failed|broken)|(right )?censored"
    r"|suspen(ded|sions?)|r[ua]n ?outs?|surviv(ed|ors?|ing|al)|intact|alive|(still )?running|durchl(a|ae)ufer|zensiert"
)
# These may be said of a device that failed too.
_UNCLEAR = (
    r"stop\w*|remov\w*|abort\w*|terminat\w*|interrupt\w*|discontinu\w*|withdrawn|ongoing|ok|pass(ed)?|good|working"
    r"|no (damage|degradation|defect)|dnf|ro|r o|susp|cens|abgebrochen|abbruch"
)
_LETTERS = {"f": True, "s": False, "c": False, "ro": False, "r o": False, "uncensored": True}  # whether it failed
_ANSWERS = dict.fromkeys(("1", "1 0", "yes", "y", "true", "ja", "x"), True)
_ANSWERS |= dict.fromkeys(("0", "0 0", "no", "n", "false", "nein"), False)
_STATUS = r"(test |device |dut )?(status|state|outcome|result)|(state )?f (or )?s|cens(or(ing)?)?( code| indicator)?"
_REMEDY = "Give a column 'failed' with yes or no in every row."


def names_outcome(name: str) -> bool:
    """Return whether a column's name says that it tells failures from survivors."""
    return _yes_means_failed(name) is not None or bool(re.fullmatch(_STATUS, bare_words(name)))


def may_survive(remark: str) -> bool:
    """Return whether a remark has a word that could be said of a device that did not fail."""
    return bool(re.search(rf"\b({_SURVIVAL}|{_UNCLEAR})\b", words(remark)))


def find_failures(
    outcome_columns: list[pd.Series], remarks: list[pd.Series], warnings: list[str]
) -> NDArray[np.bool_] | None:
    """Return which rows are failures, or None if no column tells.

    `outcome_columns` are those for which `names_outcome` holds, and `remarks` those that hold nothing known. Each has
    its column's name, and is indexed by row. `warnings` gains a sentence on each remark, and on each guess.
    """
    stated = [_stated(column, warnings) for column in outcome_columns]
    for column in remarks:
        survived = _remarked_survivors(column, must_be_clear=not outcome_columns)
        if not survived.any():
            warnings.append(f"Column {column.name!r} is not used.")
        elif outcome_columns:
            _require_agreement(stated[0], stated[0] & ~survived, outcome_columns[0], column)
            warnings.append(f"Column {column.name!r} is only checked against {outcome_columns[0].name!r}.")
        else:
            stated.append(~survived)
            rows = ", ".join(map(str, column.index[survived]))
            warnings.append(f"By column {column.name!r}, these rows are suspensions and the others failures: {rows}.")
    for failed, column in zip(stated[1:], outcome_columns[1:], strict=False):
        _require_agreement(stated[0], failed, outcome_columns[0], column)
    return np.all(stated, axis=0) if stated else None


def _yes_means_failed(name: str) -> bool | None:
    """Return whether "yes" under a name is a failure or a survivor, or None if the name asks neither."""
    question = re.sub(r"^(is|has|was|device|dut) | (flag|indicator|observed|y n|yes no)$", "", bare_words(name))
    if re.fullmatch(_SURVIVAL, question):
        return False
    return True if re.fullmatch(f"{_FAILURE}|event|observed|uncensored", question) else None


def _stated(column: pd.Series, warnings: list[str]) -> NDArray[np.bool_]:
    """Return which rows are failures by a column of outcomes, and refuse a cell that does not say."""
    name = str(column.name)
    cells = column.map(lambda cell: "-1" if re.match(r"-\d", cell) else words(cell))
    meanings = _LETTERS | _codes(name, set(cells), warnings)
    failed = cells.map(lambda cell: meanings.get(cell, _outcome_in(cell)))
    filled = failed[cells != ""]
    if len(filled) and filled.eq(False).all():  # Only the survivors are marked.
        failed = failed.where(cells != "", True)
    if failed.isna().any():
        row = failed.index[failed.isna()][0]
        raise InputError(
            f"Row {row} has {column[row]!r} for {name!r}, which does not say whether the device failed. {_REMEDY}"
        )
    return np.asarray(failed, dtype=bool)


def _codes(name: str, cells: set[str], warnings: list[str]) -> dict[str, bool]:
    """Return whether each code, such as 1 or "no", is a failure in a column. Programs differ, so the name must tell."""
    key = re.findall(r"(\w+) ?[=:] ?([^\W\d]+(?:[ -][^\W\d]+)*)", name)  # as in "status (0 = failed, 1 = run-out)"
    if key:
        outcomes = {words(code): _outcome_in(words(meaning)) for code, meaning in key}
        codes = {code: failed for code, failed in outcomes.items() if failed is not None}
        if len(codes) == 1 and len(cells - {""} | set(codes)) == 2:  # The one other code is the opposite.
            return dict.fromkeys(cells - {""}, not any(codes.values())) | codes
        if codes:
            return codes
    yes_means_failed = _yes_means_failed(name)
    if yes_means_failed is not None:
        return {answer: is_yes == yes_means_failed for answer, is_yes in _ANSWERS.items()}
    if not key and bare_words(name) == "status" and cells in ({"0", "1"}, {"0 0", "1 0"}):
        warnings.append(f"In column {name!r}, 1 is taken as a failure and 0 as a suspension, as in survival analysis.")
        return {code: _ANSWERS[code] for code in cells}
    return {}


def _outcome_in(text: str) -> bool | None:
    """Return whether some words speak of a failure or of a survivor, or None if of neither or of both."""
    rest, survivals = re.subn(rf"\b({_SURVIVAL})\b", "", text)
    has_failure = bool(re.search(rf"\b({_FAILURE})\b", rest))
    is_denied = re.search(r"\b(not?|non|never|left|interval|nicht|kein)\b", rest)
    return None if is_denied or has_failure == bool(survivals) else has_failure


def _remarked_survivors(column: pd.Series, *, must_be_clear: bool) -> NDArray[np.bool_]:
    """Return the rows whose remark names a survivor. If nothing else tells, refuse a column that leaves it open."""
    cells = column.map(words)
    outcomes = cells.map(_outcome_in)
    if must_be_clear:
        name = words(str(column.name))
        speaks_of_outcome = re.search(r"cens|susp|run ?out|surviv|failed|failures|\bstatus\b", name)
        for row in cells.index[outcomes.isna()]:
            cell = cells[row]
            is_unclear = may_survive(cell) or (cell == "none" and "fail" in name)
            if is_unclear or (speaks_of_outcome and cell) or set(cells) == {"f", "s"}:
                raise InputError(
                    f"Row {row} has {column[row]!r} for {column.name!r}, so the device may have survived. {_REMEDY}"
                )
    return np.asarray(outcomes.eq(False), dtype=bool)


def _require_agreement(failed: NDArray[np.bool_], other: NDArray[np.bool_], one: pd.Series, two: pd.Series) -> None:
    """Refuse two columns that give a device different outcomes."""
    if np.any(failed != other):
        row = one.index[failed != other][0]
        raise InputError(
            f"Row {row} has {one[row]!r} for {one.name!r}, but {two[row]!r} for {two.name!r}. Did the device fail? "
            "Correct one of them."
        )
