"""The papers' numbers and findings, ours beside them, and the one yardstick that grades them all.

A number is graded by how far ours lies from the paper's. A finding is a conclusion in words, such as a ranking or a
trend, with which our results agree or do not.
"""

import csv
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache

from relialib.base.errors import require_choice, require_number
from relialib.base.files import DATA

MATCH = 0.10  # the largest relative difference that is a match
NEAR = 0.25  # the largest that is near; any larger one is a miss
GRADES = ("match", "near", "miss")
BASES = {
    "recomputed": "Our model, run on the inputs that the paper prints.",
    "predicted": "Our model, run on stand-in inputs with the declared calibration and nothing else adjusted.",
    "illustrated": "An input or a reading was chosen with the paper's result in view, so this is weak evidence.",
    "arithmetic": "A sum on the paper's printed numbers. It tests no model, so it is no evidence.",
    "calibrated": "One named input was solved to hit this number, so it is no evidence.",
}
EVIDENCE = ("recomputed", "predicted", "illustrated")
MARKS = {
    "constant": "A result that did not respond to the varied input would match too.",
    "seed": "The grade changes with the seed of the Monte Carlo analysis.",
}
SEED_FILE = DATA / "published" / "seeds.csv"
PAPERS = {
    "pv-2l": "Novak 2021",
    "ups-npc": "Novak 2020",
    "bond-wire": "Reigosa 2015",
    "pv-double-stage": "Peyghami",
    "dab": "Song 2025",
}


@dataclass(frozen=True)
class Published:
    """One number of a paper.

    Attributes
    ----------
    id : str
        The number's name in the scorecard, which starts with the name of its case.
    where : str
        The paper, and its table, figure or section.
    quantity : str
        What the number is, in words.
    value : float
        The number as printed, in `unit`.
    unit : str
        Its unit.
    basis : str
        How our value is obtained, which decides how much agreement is worth: a key of `BASES`.
    scale : float
        What a difference is divided by before it is graded. That is the size of `value`, except for a life relative
        to the rated one, where it is 0.1 because the change of life is the result.
    """

    id: str
    where: str
    quantity: str
    value: float
    unit: str
    basis: str
    scale: float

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

    @property
    def unvaried(self) -> float | None:
        """What the number would be if it did not respond to the input that its table varies.

        That is 1 for a life relative to the rated one. In a table over the stress's variation, it is the paper's own
        value at 5 %, where the case is calibrated. It is None for that value itself, and where no input is varied.
        """
        if self.unit == "of rated":
            return 1.0
        reference = re.sub(r"\.\d+\.(b\d+)$", r".5.\1", self.id)
        if reference == self.id:
            return None
        return published()[reference].value

    @property
    def constant_matches(self) -> bool:
        """Whether `unvaried` would be a match, so that a match does not show that a model responds rightly."""
        if self.unvaried is None:
            return False
        return grade_of((self.unvaried - self.value) / self.scale) == "match"


@cache
def published() -> dict[str, Published]:
    """Return the numbers of the five papers that the course compares its results with.

    Returns
    -------
    dict of str to Published
        Each number by its id, paper by paper.

    Examples
    --------
    >>> number = published()["pv-2l.sp.5.b10"]
    >>> number.where, number.value, number.unit
    ('Novak 2021 Table V', 34.07, 'years')
    """
    numbers = {}
    with (DATA / "published" / "published.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            value = float(row.pop("published"))
            scale = abs(float(row.pop("scale") or value))
            numbers[row["id"]] = Published(**row, value=value, scale=scale)
    return numbers


@dataclass(frozen=True)
class SeedRange:
    """Our values for one published number, over several seeds of the Monte Carlo analysis.

    Attributes
    ----------
    lowest, highest : float
        The extremes, in the unit of the published number.
    grades : dict of str to int
        How many seeds gave each grade that occurred.
    """

    lowest: float
    highest: float
    grades: dict[str, int]


@cache
def seed_ranges() -> dict[str, SeedRange]:
    """Return the ranges that `python -m relialib.course.cases.seeds` measured.

    Returns
    -------
    dict of str to SeedRange
        By the ids of `published()`, for the numbers that were measured.
    """
    ranges = {}
    with SEED_FILE.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            grades = {grade: int(row[grade]) for grade in GRADES if int(row[grade]) > 0}
            ranges[row["id"]] = SeedRange(float(row["lowest"]), float(row["highest"]), grades)
    return ranges


@dataclass(frozen=True)
class Score:
    """Our value for a published number.

    Attributes
    ----------
    id : str
        The id of the number in `published()`.
    computed : float
        Our value, in the unit of the published one.
    cause : str
        Why the two differ, if they do.
    uncalibrated : float or None
        Our value without the case's calibration, where that plays a part.

    Examples
    --------
    The paper has 60 years, so 72 years are 20 % too many.

    >>> ours = Score("pv-double-stage.a.wear-out.b1", 72.0)
    >>> ours.published.value, ours.difference, ours.grade
    (60.0, 0.2, 'near')
    """

    id: str
    computed: float
    cause: str = ""
    uncalibrated: float | None = None

    def __post_init__(self) -> None:
        require_choice("published number", self.id, published())
        require_number(self.id, self.computed)

    @property
    def published(self) -> Published:
        """The paper's number."""
        return published()[self.id]

    @property
    def difference(self) -> float:
        """Our value minus the paper's, divided by the number's scale. This is what is graded."""
        return (self.computed - self.published.value) / self.published.scale

    @property
    def grade(self) -> str:
        """Either "match", "near" or "miss"."""
        return grade_of(self.difference)

    @property
    def agrees(self) -> bool:
        """Whether it is a match or near."""
        return self.grade != "miss"

    @property
    def is_evidence(self) -> bool:
        """Whether the comparison could have shown a model to be wrong. A calibration's target could not."""
        return self.published.basis in EVIDENCE

    @property
    def depends_on_seed(self) -> bool:
        """Whether the seeds that were measured give more than one grade."""
        measured = seed_ranges().get(self.id)
        return measured is not None and len(measured.grades) > 1

    @property
    def marks(self) -> list[str]:
        """The reasons why the grade says less than it seems to, as keys of `MARKS`."""
        marks = []
        if self.published.constant_matches:
            marks.append("constant")
        if self.depends_on_seed:
            marks.append("seed")
        return marks

    @property
    def deviation(self) -> float:
        """Our value divided by the paper's, minus one. It is NaN if the paper's is zero."""
        return self.computed / self.published.value - 1 if self.published.value else math.nan


def score(
    computed: Mapping[str, float],
    causes: Mapping[str, str] | None = None,
    uncalibrated: Mapping[str, float] | None = None,
) -> list[Score]:
    """Grade our values against the papers': within 10 % is a match, within 25 % near, and anything else a miss.

    Parameters
    ----------
    computed : dict of str to float
        Our values, by their ids in `published()` and in the published units.
    causes : dict of str to str, optional
        Why a value differs, by its id. The cause of a value that matches is dropped.
    uncalibrated : dict of str to float, optional
        Our values without the case's calibration, by their ids.

    Returns
    -------
    list of Score
        A score for each computed value, in the order of `published()`.

    Examples
    --------
    The paper has 12.83 and 34.47 years.

    >>> scores = score({"pv-2l.sp.1.b1": 13.0, "pv-2l.sp.1.b10": 50.0}, {"pv-2l.sp.1.b10": "Other weather."})
    >>> [(row.grade, row.cause) for row in scores]
    [('match', ''), ('miss', 'Other weather.')]
    """
    causes = causes or {}
    uncalibrated = {name: float(value) for name, value in (uncalibrated or {}).items()}
    for name in [*causes, *uncalibrated]:
        require_choice("scored number", name, computed)
    scores = [Score(name, float(value), uncalibrated=uncalibrated.get(name)) for name, value in computed.items()]
    scores.sort(key=lambda row: list(published()).index(row.id))
    return [row if row.grade == "match" else replace(row, cause=causes.get(row.id, "")) for row in scores]


@dataclass(frozen=True)
class Finding:
    """One conclusion of a paper, beside ours.

    Attributes
    ----------
    id : str
        The finding's name in the scorecard, which starts with the name of its case.
    where : str
        The paper, and its table, figure or section.
    claim : str
        What the paper concludes, in our words.
    ours : str
        What our results show.
    agrees : bool
        Whether our results bear the claim out.
    remark : str
        Why they do not, or why their agreement says little.
    scored : bool
        False for something that the paper only supposes. It is shown beside ours, with no verdict, and is not counted.
    """

    id: str
    where: str
    claim: str
    ours: str
    agrees: bool
    remark: str = ""
    scored: bool = True

    def __post_init__(self) -> None:
        require_choice("case of a finding", self.case, PAPERS)
        object.__setattr__(self, "agrees", bool(self.agrees))  # A notebook cannot store NumPy's booleans.

    @property
    def case(self) -> str:
        """The case that reproduces its paper."""
        return self.id.partition(".")[0]

    @property
    def verdict(self) -> str:
        """Either "agrees" or "differs", or else "not scored"."""
        if not self.scored:
            return "not scored"
        return "agrees" if self.agrees else "differs"


def grade_of(difference: float) -> str:
    """Return the grade of a difference, given as a share of the published value."""
    size = round(abs(difference), 12)  # A value exactly on an edge gets the better grade, whatever the rounding.
    if size <= MATCH:
        return "match"
    return "near" if size <= NEAR else "miss"


def about(ours: float, theirs: float) -> bool:
    """Return whether our value is a match or near, for a number that a paper quotes within a finding."""
    return grade_of(ours / theirs - 1) != "miss"


def count_grades(scores: Iterable[Score]) -> dict[str, int]:
    """Return how many scores have each grade."""
    grades = [row.grade for row in scores]
    return {grade: grades.count(grade) for grade in GRADES}


def count_findings(findings: Iterable[Finding]) -> tuple[int, int]:
    """Return how many of the scored findings agree, and how many are scored."""
    scored = [finding for finding in findings if finding.scored]
    return sum(finding.agrees for finding in scored), len(scored)


def tally(scores: Iterable[Score]) -> str:
    """Return a sentence that counts the grades of the scores that are evidence."""
    counts = count_grades(row for row in scores if row.is_evidence)
    if not any(counts.values()):
        return "No published number here counts as evidence."
    grades = ", ".join(f"{count} {grade}" for grade, count in counts.items())
    return f"Of the published numbers that are evidence, {sum(counts.values())} in all: {grades}."
