"""Figures with artists of their own making look the same whatever a user has set, as all others do."""

import matplotlib as mpl
import pytest

import relialib as rl
from relialib.course import figures
from relialib.course.cases import score
from relialib.course.figures.scorecard import scorecard_figure
from relialib.course.widgets.explorer import Layouts
from relialib.plot import new_figure, plot_damage_map
from relialib.plot.style import to_png

USERS_SETTINGS = {
    "axes.formatter.limits": (-1, 1),
    "font.size": 30,
    "lines.markersize": 20,
    "patch.linewidth": 5,
    "path.sketch": (1, 100, 2),
}
CYCLES = rl.Cycles.of(swing=[20, 60], minimum=25, heating_time=[2, 3600], count=[1e5, 365])


def drawn(draw, *arguments):
    figure, axes = new_figure(height=2.5)
    draw(axes, *arguments)
    return to_png(figure)


def with_cached_layouts():
    layouts = Layouts()
    pictures = []
    for top in (7, 9, 10, 14, 15):
        figure, axes = new_figure(height=2.5)
        axes.set(xlim=(0, top), ylim=(0, top))
        pictures.append(layouts.to_png(figure))
    return pictures


PICTURES = {
    "circuit": lambda: drawn(figures.draw_power_cycling_rig),
    "module": lambda: drawn(figures.draw_module),
    "bond": lambda: drawn(figures.draw_bond, 0.5),
    "capacitor": lambda: drawn(figures.draw_capacitor, 0.5),
    "damage map": lambda: drawn(plot_damage_map, rl.extrapolation(CYCLES, rl.BAYERER)),
    "scorecard": lambda: to_png(scorecard_figure(score({"pv-2l.sp.1.b10": 35.0}))),
    "explorer": with_cached_layouts,
}


@pytest.mark.parametrize("name", PICTURES)
def test_a_users_settings_change_no_picture(name):
    expected = PICTURES[name]()
    with mpl.rc_context(USERS_SETTINGS):
        assert PICTURES[name]() == expected
