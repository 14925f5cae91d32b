"""What a paper concludes: a ranking, a trend or a claim, which code finds again in our results or does not."""

from dataclasses import dataclass

from relialib.base.errors import require_choice
from relialib.course.cases.scorecard import PAPERS, grade_of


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
