"""Plots for the two papers by Novak et al. Each draws on the axes that it is given."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from relialib.course.cases.novak import life_id
from relialib.course.cases.scorecard import published
from relialib.plot.plots import plot_unreliability
from relialib.plot.style import COLOURS, METHOD_COLOURS, METHOD_NAMES, PUBLISHED
from relialib.reliability.distributions import LifeDistribution
from relialib.study.assessment import Assessment

PLACE_COLOURS = {"outer IGBT": COLOURS["red"], "inner IGBT": COLOURS["sky"]}


def plot_inner_and_outer(axes: Axes, result: Assessment, until: float) -> Axes:
    """Draw the unreliability of the six outer IGBTs, the six inner and all twelve, up to an age [years]."""
    for (name, colour), style in zip(PLACE_COLOURS.items(), ("-", "--"), strict=True):
        plot_unreliability(axes, result[name].together, until, 20, color=colour, linestyle=style, label=f"six {name}s")
    plot_unreliability(axes, result.wear_out(), until, 20, color="black", label="all twelve")
    axes.set_yticks([1, 5, 10, 15, 20])
    return axes


def plot_b10_bars(axes: Axes, b10: Mapping[str, float], case: str, variation: float) -> Axes:
    """Draw B10 [years] by method, each against MC-SP's, with a case's published values at that variation."""
    for place, (method, years) in enumerate(b10.items()):
        axes.bar(place, years, 0.6, color=METHOD_COLOURS[method], alpha=0.6)
        change = "" if method == "sp" else f"\n{100 * (years / b10['sp'] - 1):+.0f} %".replace("-", "−")
        axes.annotate(f"{years:.1f}{change}", (place, 0), (0, 5), textcoords="offset points", ha="center", va="bottom")
        if row := published().get(life_id(case, method, variation)):
            axes.plot(place, row.value, color="black", label=None if place else "published", **PUBLISHED)
    axes.set_xticks(np.arange(len(b10)), [METHOD_NAMES[method] for method in b10])
    axes.set(xlabel="Method", ylabel="Converter B10 [years]")
    axes.grid(False, axis="x")
    if axes.lines:
        axes.legend(loc="upper right")
    return axes


def plot_methods(
    axes: Axes, lives: Mapping[str, LifeDistribution], until: float, case: str = "", variation: float = 0.05
) -> Axes:
    """Draw each Monte Carlo method's unreliability, with the B1 and B10 that a case's paper gives at that variation."""
    marked = False
    for method, life in lives.items():
        plot_unreliability(axes, life, until, 20, color=METHOD_COLOURS[method], label=METHOD_NAMES[method])
        for percent in (1, 10):
            if row := published().get(life_id(case, method, variation, percent)):
                axes.plot(row.value, percent, color=METHOD_COLOURS[method], **PUBLISHED)
                marked = True
    if marked:
        axes.plot([], [], color="black", label="published", **PUBLISHED)
    axes.set_yticks([1, 5, 10, 15, 20])
    axes.legend(loc="upper left")
    return axes


def plot_b10_by_method(axes: Axes, b10: Mapping[tuple[str, float], float], case: str) -> Axes:
    """Draw B10 [years], keyed by method and variation, against the variation, with a case's published values."""
    for method, colour in METHOD_COLOURS.items():
        variations = sorted(variation for own, variation in b10 if own == method)
        lives = [b10[method, variation] for variation in variations]
        axes.plot(100 * np.array(variations), lives, ".-", color=colour, label=METHOD_NAMES[method])
        for variation in variations:
            if row := published().get(life_id(case, method, variation)):
                axes.plot(100 * variation, row.value, color=colour, **PUBLISHED)
    axes.plot([], [], color="black", label="published", **PUBLISHED)
    axes.set(xlabel="Variation [%]", ylabel="Converter B10 [years]", ylim=(0, 1.1 * axes.get_ylim()[1]))
    axes.legend(loc="lower left", ncols=2)
    return axes
