"""The papers' numbers and findings, ours beside them, and the one yardstick that grades them all."""

import csv
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache

from relialib.base.errors import require_choice, require_number
from relialib.base.files import DATA

MATCH, NEAR = 0.10, 0.25  # the largest difference of each grade
GRADES = ("match", "near", "miss")
BASES = {
    "recomputed": "Our model, run on the inputs that the paper prints.",
    "predicted": "Our model, run on stand-in inputs with the declared calibration and nothing else adjusted.",
    "illustrated": "An input or a reading was chosen with the paper's result in view, so this is weak evidence.",
    "arithmetic": "A sum on the paper's printed numbers. It tests no model, so it is no evidence.",
    "calibrated": "One named input was solved to hit this number, so it is no evidence.",
}
EVIDENCE = ("recomputed", "predicted", "illustrated")
PAPERS = {
    "pv-2l": "Novak 2021",
    "ups-npc": "Novak 2020",
    "bond-wire": "Reigosa 2015",
    "pv-double-stage": "Peyghami",
    "dab": "Song 2025",
}


def grade_of(difference: float) -> str:
    """Return the grade of a difference, given as a share of the published value."""
    size = round(abs(difference), 12)  # A value exactly on an edge gets the better grade, whatever the rounding.
    return "match" if size <= MATCH else "near" if size <= NEAR else "miss"


@dataclass(frozen=True)
class Published:
    """One number of a paper."""

    id: str
    where: str
    quantity: str
    value: float
    unit: str
    basis: str
    scale: float  # what a difference is a share of: the value's size, or 0.1 for a life relative to the rated one

    @property
    def case(self) -> str:
        """The case that reproduces its paper."""
        return self.id.partition(".")[0]

    @property
    def low(self) -> float:
        """The lowest value that is no miss."""
        return self.value - NEAR * self.scale

    @property
    def high(self) -> float:
        """The highest value that is no miss."""
        return self.value + NEAR * self.scale


@cache
def published() -> dict[str, Published]:
    """Return every published number by its id."""
    with (DATA / "published" / "published.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return {
        row["id"]: Published(
            *(row["id"], row["where"], row["quantity"], float(row["published"]), row["unit"], row["basis"]),
            abs(float(row["scale"] or row["published"])),
        )
        for row in rows
    }


@dataclass(frozen=True)
class Score:
    """Our value for a published number."""

    id: str
    computed: float
    cause: str = ""  # why it differs, where it does
    uncalibrated: float | None = None  # the same without the case's calibration, where that plays a part

    def __post_init__(self) -> None:
        require_choice("published number", self.id, published())
        require_number(self.id, self.computed)

    @property
    def published(self) -> Published:
        """The paper's side."""
        return published()[self.id]

    @property
    def difference(self) -> float:
        """Ours less the paper's, over the row's scale."""
        return (self.computed - self.published.value) / self.published.scale

    @property
    def grade(self) -> str:
        """One of `GRADES`."""
        return grade_of(self.difference)

    @property
    def agrees(self) -> bool:
        """Whether it is a match or near."""
        return self.grade != "miss"

    @property
    def is_evidence(self) -> bool:
        """Whether it could have told us that a model is wrong."""
        return self.published.basis in EVIDENCE

    @property
    def deviation(self) -> float:
        """Ours over the paper's, less one."""
        return self.computed / self.published.value - 1 if self.published.value else math.nan


def score(
    computed: Mapping[str, float],
    causes: Mapping[str, str] | None = None,
    uncalibrated: Mapping[str, float] | None = None,
) -> list[Score]:
    """Return scores in the order of the published list. A cause is kept unless its number is a match."""
    causes, before = causes or {}, {name: float(value) for name, value in (uncalibrated or {}).items()}
    for name in (*causes, *before):
        require_choice("scored number", name, computed)
    scores = [Score(name, float(value), uncalibrated=before.get(name)) for name, value in computed.items()]
    scores.sort(key=lambda one: list(published()).index(one.id))
    return [one if one.grade == "match" else replace(one, cause=causes.get(one.id, "")) for one in scores]


def count_grades(scores: Iterable[Score]) -> dict[str, int]:
    """Return how many scores have each grade."""
    grades = [one.grade for one in scores]
    return {grade: grades.count(grade) for grade in GRADES}


def tally(scores: Iterable[Score]) -> str:
    """Return a sentence that counts the grades of the scores that are evidence."""
    counts = count_grades(one for one in scores if one.is_evidence)
    grades = ", ".join(f"{count} {grade}" for grade, count in counts.items())
    return f"Of the published numbers that are evidence, {sum(counts.values())} in all: {grades}."


@dataclass(frozen=True)
class Finding:
    """One conclusion of a paper, beside ours."""

    id: str  # starts with the case's name
    where: str
    claim: str  # in our words
    ours: str
    agrees: bool
    remark: str = ""  # why it differs, or why its agreement says little

    def __post_init__(self) -> None:
        require_choice("case of a finding", self.case, PAPERS)
        object.__setattr__(self, "agrees", bool(self.agrees))  # NumPy's own cannot be stored in a notebook.

    @property
    def case(self) -> str:
        """The case that reproduces its paper."""
        return self.id.partition(".")[0]

    @property
    def verdict(self) -> str:
        """Either "agrees" or "differs"."""
        return "agrees" if self.agrees else "differs"


def about(ours: float, theirs: float) -> bool:
    """Return whether a figure within a finding is no miss, by the scorecard's yardstick."""
    return grade_of(ours / theirs - 1) != "miss"
