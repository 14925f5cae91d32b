"""The look of every figure: published values are hollow markers, ours are lines, and uncertainty is a band."""

import inspect
import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from PIL import Image

from relialib.base.units import DAY, HOUR, YEAR

Styled = TypeVar("Styled")

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = {
    "blue": "#0072B2",
    "orange": "#E69F00",
    "green": "#009E73",
    "red": "#D55E00",
    "purple": "#CC79A7",
    "sky": "#56B4E9",
    "grey": "#666666",
}
METHOD_COLOURS = {"sp": COLOURS["blue"], "sdp": COLOURS["orange"], "dp": COLOURS["green"]}
METHOD_NAMES = {"sp": "MC-SP", "sdp": "MC-SDP", "dp": "MC-DP"}
PUBLISHED: dict[str, Any] = {
    "marker": "o",
    "markerfacecolor": "none",
    "markersize": 9,
    "markeredgewidth": 1.8,
    "ls": "",
}
SCREEN_DPI = 96
WIDTH = 9.6  # inches
DURATIONS = {"second": 1.0, "minute": 60.0, "hour": HOUR, "day": DAY, "week": 7 * DAY, "year": YEAR}

_SETTINGS: Any = {
    "agg.path.chunksize": 2000,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.prop_cycle": cycler(color=list(COLOURS.values())),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": "medium",
    "font.size": 12,
    "grid.color": "#e4e4e4",
    "legend.edgecolor": "none",
    "legend.fontsize": 11,
    "legend.framealpha": 0.85,
    "lines.linewidth": 2,
    "pdf.fonttype": 42,
}
_NOT_STYLE = ("backend", "backend_fallback", "date.epoch", "interactive", "timezone")  # These stay the user's.
_ALL_SETTINGS = {key: mpl.rcParamsDefault[key] for key in mpl.rcParamsDefault if key not in _NOT_STYLE} | _SETTINGS

_style_lock = threading.RLock()  # matplotlib's settings are shared by all threads
_style_is_on = False


def apply_style() -> None:
    """Give every later figure of this process the course's style. Those from `new_figure` have it anyway."""
    mpl.rcdefaults()
    mpl.rcParams.update(_SETTINGS)


@contextmanager
def course_style() -> Iterator[None]:
    """Use the course's settings within a block, in place of a user's, which may ask for LaTeX or a dark ground.

    It can also decorate a function. One that makes its own artists, such as a `Rectangle`, needs that even on the axes
    of `new_figure`.
    """
    global _style_is_on
    with _style_lock:
        if _style_is_on:
            yield
            return
        changes: Any = {key: value for key, value in _ALL_SETTINGS.items() if mpl.rcParams[key] != value}
        _style_is_on = True
        try:
            with mpl.rc_context(changes):
                yield
        finally:
            _style_is_on = False


def _styled(kind: type[Styled]) -> type[Styled]:
    """Run a class's methods in the course's style, as matplotlib reads its settings whenever something is drawn."""
    for name in dir(kind):
        method = inspect.getattr_static(kind, name)
        if inspect.isfunction(method) and not name.startswith(("_", "get_")):
            setattr(kind, name, course_style()(method))
    return kind


@_styled
class _Axes(Axes):
    """Axes that draw in the course's style."""


@_styled
class _Figure(Figure):
    """A figure that draws in the course's style, and whose axes do."""

    def add_subplot(self, *args: Any, **options: Any) -> Any:
        if not {"projection", "polar", "axes_class"} & set(options):
            options["axes_class"] = _Axes
        return super().add_subplot(*args, **options)


def new_figure(rows: int = 1, columns: int = 1, *, height: float | None = None, **options: Any) -> tuple[Figure, Any]:
    """Return a figure as wide as a notebook, and its axes.

    What is drawn on these axes has the course's style. Your own matplotlib settings stay as they are.

    Parameters
    ----------
    rows, columns : int
        The grid of axes.
    height : float, optional
        Of the whole figure [inches]. Otherwise it follows from the rows.
    **options
        Passed to `Figure.subplots`, such as `sharex=True`.

    Returns
    -------
    figure : matplotlib.figure.Figure
    axes : matplotlib.axes.Axes, or an array of them

    Examples
    --------
    >>> figure, (top, bottom) = new_figure(2, sharex=True)
    >>> (line,) = top.plot([0, 1], [25, 80])
    >>> line.get_linewidth()
    2.0
    """
    if height is None:
        height = 4.0 if rows == 1 else 2.7 * rows
    with course_style():
        figure = _Figure(figsize=(WIDTH, height), dpi=SCREEN_DPI, layout="constrained")
        return figure, figure.subplots(rows, columns, **options)


def plain_log_ticks(axis: Axis, *, dense: bool = False) -> None:
    """Label a logarithmic axis with plain numbers, such as 1,000 in place of 10³.

    Parameters
    ----------
    axis : matplotlib.axis.Axis
        Such as `axes.xaxis`.
    dense : bool
        Label 1, 2 and 5 in each decade, and not only 1.
    """
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if dense else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_formatter(NullFormatter())


def mark_durations(axes: Axes) -> Axes:
    """Name the minute, the hour, the day and so on above a logarithmic axis of time.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        Axes whose x is a time [s], with its limits already set.

    Returns
    -------
    matplotlib.axes.Axes
        The same axes.
    """
    low, high = axes.get_xlim()
    shown = {name: seconds for name, seconds in DURATIONS.items() if low <= seconds <= high}
    above = axes.secondary_xaxis("top")
    above.set_xticks(list(shown.values()), list(shown), fontsize=11)
    above.set_xticks([], minor=True)
    for seconds in shown.values():
        axes.axvline(seconds, color=COLOURS["grey"], linewidth=0.8, linestyle=":")
    axes.grid(False, axis="x")
    return axes


def save(figure: Figure, target: Path | io.BytesIO, **options: Any) -> None:
    """Save a figure whole, whatever a user has set for saving. The options are those of `Figure.savefig`."""
    # A user's label may be in a script that the font lacks; the tables still show it.
    with course_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(target, **options)


def to_png(figure: Figure) -> bytes:
    """Return a small picture of a figure. A palette takes a third of the space in a stored notebook."""
    pixels = io.BytesIO()
    save(figure, pixels, format="rgba", dpi=SCREEN_DPI)
    width, height = (int(inches * SCREEN_DPI + 1e-6) for inches in figure.get_size_inches())
    image = Image.frombytes("RGBA", (width, height), pixels.getvalue()).convert("RGB")
    picture = io.BytesIO()
    image.quantize(255, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(picture, "png")
    return picture.getvalue()
