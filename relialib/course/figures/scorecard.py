"""The whole scorecard in one picture."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from relialib.course.cases.scorecard import EVIDENCE, MATCH, NEAR, PAPERS, Score
from relialib.plot.style import COLOURS, course_style, new_figure
from relialib.reporting.formatting import number_text

GRADE_COLOURS = {"match": COLOURS["blue"], "near": COLOURS["orange"], "miss": "#A02000"}
BASIS_MARKERS = {"recomputed": "s", "predicted": "o", "illustrated": "D", "arithmetic": "+", "calibrated": "x"}
REACH = 2.5  # The axis spans this factor each way, which keeps the bands readable.
GAP = 2  # empty places between two papers


@course_style()
def scorecard_figure(scores: Sequence[Score]) -> Figure:
    """Return a figure of computed over published for every score, by paper. The misses are numbered in order."""
    figure, axes = new_figure(height=5.2)
    axes.axhspan(1 - NEAR, 1 + NEAR, color="#eef3f7", zorder=0)
    axes.axhspan(1 - MATCH, 1 + MATCH, color="#cfe2f0", zorder=0)
    axes.axhline(1, color="black", linewidth=0.8)
    start = 0
    papers = {}  # by the middle of their marks
    for case, group in groupby(scores, lambda row: row.published.case):
        rows = list(group)
        papers[start + (len(rows) - 1) / 2] = PAPERS[case]
        if start:
            axes.axvline(start - (GAP + 1) / 2, color=COLOURS["grey"], linewidth=0.6)
        for place, row in enumerate(rows, start):
            _mark(axes, place, row)
        start += len(rows) + GAP

    axes.set(yscale="log", ylim=(1 / (1.22 * REACH), 1.22 * REACH), xlim=(-GAP, max(start - 1, 1)))
    axes.set(ylabel="Computed / published [–]", xlabel="Each mark is one published number")
    ticks = [0.5, 1 - NEAR, 1 - MATCH, 1, 1 + MATCH, 1 + NEAR, 2]
    axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set_xticks(list(papers), list(papers.values()))
    axes.tick_params(axis="x", length=0)
    axes.minorticks_off()
    axes.grid(False)

    handles = [Line2D([], [], color=colour, linewidth=8, label=grade) for grade, colour in GRADE_COLOURS.items()]
    for basis, marker in BASIS_MARKERS.items():
        colour = "black" if basis in EVIDENCE else COLOURS["grey"]
        handles.append(Line2D([], [], color=colour, marker=marker, linestyle="", label=basis))
    figure.legend(handles=handles, loc="outside upper center", ncols=8, handlelength=1, columnspacing=1.1)
    return figure


def _mark(axes: Axes, place: int, score: Score) -> None:
    """Draw a score's mark, and give a miss the next number."""
    ratio = 1 + score.deviation
    height = float(np.clip(ratio, 1 / REACH, REACH))
    colour = GRADE_COLOURS[score.grade] if score.is_evidence else COLOURS["grey"]
    axes.plot(place, height, BASIS_MARKERS[score.published.basis], color=colour, markersize=6, markeredgewidth=1.3)
    if not score.agrees:
        number = len(axes.texts) + 1
        label = f"{number}" if height == ratio else f"{number}, off the scale at {number_text(ratio, 2)}"
        shift = (0, 8) if ratio > 1 else (0, -17)
        white = {"facecolor": "white", "edgecolor": "none", "pad": 0}
        axes.annotate(label, (place, height), shift, textcoords="offset points", ha="center", color=colour, bbox=white)
