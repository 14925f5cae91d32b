"""The course's style is on our own figures, and nowhere else."""

import pickle
import subprocess
import sys

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.figure import Figure

from relialib.plot.style import SCREEN_DPI, WIDTH, apply_style, mark_durations, new_figure, to_png

USERS_SETTINGS = {
    "text.usetex": True,
    "axes.facecolor": "black",
    "font.size": 30,
    "font.family": "serif",
    "lines.linewidth": 7,
    "savefig.bbox": "tight",
    "xtick.major.size": 12,
}


def draw(figure, axes):
    left, right = axes
    left.semilogx([1, 1e3, 1e6], [3, 1, 2], label="a_1 50%")
    left.set(xlabel="Time [s]", title="Title")
    left.legend()
    mark_durations(left)
    left.twinx().plot([1, 1e6], [0, 9])
    figure.colorbar(right.pcolormesh(np.eye(3)), label="Damage").set_ticks([0, 0.5, 1])
    right.annotate("here", (1, 1), (2, 2), arrowprops={})
    figure.suptitle("All")
    return to_png(figure)


def test_our_figures_look_the_same_whatever_a_user_has_set():
    with mpl.rc_context():
        apply_style()
        plain = Figure(figsize=(WIDTH, 4), dpi=SCREEN_DPI, layout="constrained")
        expected = draw(plain, plain.subplots(1, 2))
    assert draw(*new_figure(1, 2)) == expected
    with mpl.rc_context(USERS_SETTINGS):
        assert draw(*new_figure(1, 2)) == expected


def test_drawing_leaves_the_users_settings_alone_even_when_it_fails():
    with mpl.rc_context({"lines.linewidth": 7}):
        before = mpl.rcParams.copy()
        figure, axes = new_figure(1, 2)
        draw(figure, axes)
        with pytest.raises(ValueError, match="same first dimension"):
            axes[0].plot([1, 2], [1])
        assert dict.items(mpl.rcParams.copy()) == dict.items(before)
        assert Figure().subplots().plot([0, 1])[0].get_linewidth() == 7


def test_a_figure_can_be_pickled_and_can_have_other_projections():
    figure, axes = new_figure(subplot_kw={"projection": "polar"})
    assert axes.name == "polar"
    assert len(pickle.loads(pickle.dumps(figure)).axes) == 1


def test_importing_the_whole_library_changes_no_global_setting():
    code = """
import locale, logging, os, pkgutil, signal, importlib
import matplotlib, numpy, pandas
matplotlib.rcParams["lines.linewidth"] = 7
matplotlib.get_backend()  # matplotlib settles its backend when first asked, and schemdraw asks.
def state():
    return (
        repr(dict.items(matplotlib.rcParams)), dict(os.environ), numpy.geterr(), numpy.get_printoptions(),
        numpy.random.get_state()[1].tolist(), pandas.get_option("display.max_rows"), locale.getlocale(),
        logging.root.level, list(logging.root.handlers), signal.getsignal(signal.SIGINT), os.getcwd(),
    )
before = state()
import relialib
for module in pkgutil.walk_packages(relialib.__path__, "relialib."):
    importlib.import_module(module.name)
    assert state() == before, module.name
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
