"""Plots for the two papers by Novak et al. Each draws on the axes that it is given, and returns them."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from relialib.course.cases.novak import life_id
from relialib.course.cases.scorecard import published
from relialib.plot.lives import plot_unreliability
from relialib.plot.style import COLOURS, METHOD_COLOURS, METHOD_NAMES, PUBLISHED
from relialib.reliability.distributions import LifeDistribution
from relialib.study.assessment import Assessment

PLACE_COLOURS = {"outer IGBT": COLOURS["red"], "inner IGBT": COLOURS["sky"]}
_TOP = 20  # % failed, at the top of a plot of unreliability


def plot_methods(
    axes: Axes, lives: Mapping[str, LifeDistribution], until: float, case: str = "", variation: float = 0.05
) -> Axes:
    """Draw the share of converters that has failed by each Monte Carlo method, with a paper's B1 and B10.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    lives : dict of str to LifeDistribution
        The converter's life by method: "sp", "sdp" or "dp".
    until : float
        The age at the right edge [years].
    case : str
        "pv-2l" or "ups-npc" to mark that paper's values. By default none are marked.
    variation : float
        The variation whose published values are marked, such as 0.05 for 5 %.
    """
    marks = []
    for method, life in lives.items():
        plot_unreliability(axes, life, until, _TOP, color=METHOD_COLOURS[method], label=METHOD_NAMES[method])
        for percent in (1, 10):
            if paper := published().get(life_id(case, method, variation, percent)):
                marks += axes.plot(paper.value, percent, color=METHOD_COLOURS[method], **PUBLISHED)
    if marks:
        axes.plot([], [], color="black", label="published", **PUBLISHED)
    axes.set_yticks([1, 5, 10, 15, _TOP])
    axes.legend(loc="upper left")
    return axes


def plot_b10_by_method(axes: Axes, b10: Mapping[tuple[str, float], float], case: str) -> Axes:
    """Draw B10 against the variation for each Monte Carlo method, with a paper's values.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    b10 : dict of (str, float) to float
        The converter's B10 [years] by method and variation.
    case : {"pv-2l", "ups-npc"}
        The case of the paper.
    """
    for method, colour in METHOD_COLOURS.items():
        variations = sorted(variation for name, variation in b10 if name == method)
        lives = [b10[method, variation] for variation in variations]
        axes.plot(100 * np.array(variations), lives, ".-", color=colour, label=METHOD_NAMES[method])
        for variation in variations:
            if paper := published().get(life_id(case, method, variation)):
                axes.plot(100 * variation, paper.value, color=colour, **PUBLISHED)
    axes.plot([], [], color="black", label="published", **PUBLISHED)
    axes.set(xlabel="Variation [%]", ylabel="Converter B10 [years]", ylim=(0, 1.1 * axes.get_ylim()[1]))
    axes.legend(loc="lower left", ncols=2)
    return axes


def plot_b10_bars(axes: Axes, b10: Mapping[str, float], case: str, variation: float) -> Axes:
    """Draw a bar of B10 for each Monte Carlo method, with its difference from MC-SP's and a paper's value.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    b10 : dict of str to float
        The converter's B10 [years] by method, among them "sp".
    case : {"pv-2l", "ups-npc"}
        The case of the paper.
    variation : float
        The variation whose published values are marked, such as 0.05 for 5 %.
    """
    for place, (method, years) in enumerate(b10.items()):
        axes.bar(place, years, width=0.6, color=METHOD_COLOURS[method], alpha=0.6)
        change = "" if method == "sp" else f"\n{100 * (years / b10['sp'] - 1):+.0f} %".replace("-", "−")
        axes.annotate(f"{years:.1f}{change}", (place, 0), (0, 5), textcoords="offset points", ha="center", va="bottom")
        if paper := published().get(life_id(case, method, variation)):
            axes.plot(place, paper.value, color="black", label="published" if place == 0 else None, **PUBLISHED)
    axes.set_xticks(np.arange(len(b10)), [METHOD_NAMES[method] for method in b10])
    axes.set(xlabel="Method", ylabel="Converter B10 [years]")
    axes.grid(False, axis="x")
    if axes.lines:
        axes.legend(loc="upper right")
    return axes


def plot_inner_and_outer(axes: Axes, result: Assessment, until: float) -> Axes:
    """Draw the share of NPC inverters that has lost an outer IGBT, an inner one, or any of the twelve.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    result : Assessment
        The assessment of a neutral-point-clamped inverter.
    until : float
        The age at the right edge [years].
    """
    for (name, colour), dashes in zip(PLACE_COLOURS.items(), ("-", "--"), strict=True):
        plot_unreliability(axes, result[name].together, until, _TOP, color=colour, ls=dashes, label=f"six {name}s")
    plot_unreliability(axes, result.wear_out(), until, _TOP, color="black", label="all twelve")
    axes.set_yticks([1, 5, 10, 15, _TOP])
    return axes
