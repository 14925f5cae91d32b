"""The whole scorecard in one picture."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from relialib.course.cases.scorecard import EVIDENCE, MATCH, NEAR, PAPERS, Score
from relialib.plot.style import COLOURS, new_figure
from relialib.reporting.output import number_text

GRADE_COLOURS = {"match": COLOURS["blue"], "near": COLOURS["orange"], "miss": "#A02000"}
BASIS_MARKERS = {"recomputed": "s", "predicted": "o", "illustrated": "D", "arithmetic": "+", "calibrated": "x"}
REACH = 2.5  # The axis spans this factor each way, which keeps the bands readable.
GAP = 2  # rows between two papers


def scorecard_figure(scores: Sequence[Score]) -> Figure:
    """Return computed over published for every score, by paper. The misses are numbered in the order given."""
    figure, axes = new_figure(height=5.2)
    for width, shade in ((NEAR, "#eef3f7"), (MATCH, "#cfe2f0")):
        axes.axhspan(1 - width, 1 + width, color=shade, zorder=0)
    axes.axhline(1, color="black", linewidth=0.8)
    place, misses, names = 0, 0, {}
    for case, group in groupby(scores, lambda one: one.published.case):
        own = list(group)
        names[place + (len(own) - 1) / 2] = PAPERS[case]
        if place:
            axes.axvline(place - (GAP + 1) / 2, color=COLOURS["grey"], linewidth=0.6)
        for position, one in enumerate(own, place):
            ratio, basis = 1 + one.deviation, one.published.basis
            height = float(np.clip(ratio, 1 / REACH, REACH))
            colour = GRADE_COLOURS[one.grade] if one.is_evidence else COLOURS["grey"]
            axes.plot(position, height, BASIS_MARKERS[basis], color=colour, markersize=6, markeredgewidth=1.3)
            if not one.agrees:
                misses += 1
                label = f"{misses}" if height == ratio else f"{misses}, off the scale at {number_text(ratio, 2)}"
                axes.annotate(
                    label,
                    (position, height),
                    (0, 8 if ratio > 1 else -17),
                    textcoords="offset points",
                    ha="center",
                    color=colour,
                    bbox={"facecolor": "white", "edgecolor": "none", "pad": 0},
                )
        place += len(own) + GAP
    axes.set(yscale="log", ylim=(1 / (1.22 * REACH), 1.22 * REACH), xlim=(-GAP, max(place - 1, 1)))
    axes.set(ylabel="Computed / published [–]", xlabel="Each mark is one published number")
    ticks = [0.5, 1 - NEAR, 1 - MATCH, 1, 1 + MATCH, 1 + NEAR, 2]
    axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set_xticks(list(names), list(names.values()))
    axes.tick_params(axis="x", length=0)
    axes.minorticks_off()
    axes.grid(False)
    grades = [Line2D([], [], color=colour, linewidth=8, label=grade) for grade, colour in GRADE_COLOURS.items()]
    bases = [
        Line2D([], [], color="black" if basis in EVIDENCE else COLOURS["grey"], marker=marker, ls="", label=basis)
        for basis, marker in BASIS_MARKERS.items()
    ]
    figure.legend(handles=grades + bases, loc="outside upper center", ncols=8, handlelength=1, columnspacing=1.1)
    return figure
