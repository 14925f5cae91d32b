"""The look of every figure: published values are hollow markers, ours are lines, and uncertainty is a band."""

import io
import warnings
from pathlib import Path
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from PIL import Image

from relialib.base.units import DAY, HOUR, YEAR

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


def apply_style() -> None:
    """Put our settings in place of a user's, which may ask for LaTeX, a dark ground or fonts that have no room."""
    mpl.rcdefaults()
    mpl.rcParams.update(_SETTINGS)


apply_style()


def new_figure(rows: int = 1, columns: int = 1, *, height: float | None = None, **options: Any) -> tuple[Figure, Any]:
    """Return a figure as wide as a notebook, and its axes. The options are those of `Figure.subplots`."""
    figure = Figure(figsize=(9.6, height or (4.0 if rows == 1 else 2.7 * rows)), dpi=SCREEN_DPI, layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def plain_log_ticks(axis: Axis, *, dense: bool = False) -> None:
    """Label a logarithmic axis with plain numbers at each decade, or if dense at 1, 2 and 5."""
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if dense else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_formatter(NullFormatter())


def mark_durations(axes: Axes) -> Axes:
    """Name the minute, the hour, the day and so on above a logarithmic axis of seconds whose limits are set."""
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
    """Save a figure whole, whatever has been set for saving since. The options are those of `Figure.savefig`."""
    defaults: Any = {key: value for key, value in mpl.rcParamsDefault.items() if key.startswith("savefig.")}
    # A user's label may be in a script that the font lacks; the tables still show it.
    with mpl.rc_context(defaults), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(target, **options)


def to_png(figure: Figure) -> bytes:
    """Return a small picture of a figure. A palette takes a third of the space in a stored notebook."""
    pixels, picture = io.BytesIO(), io.BytesIO()
    save(figure, pixels, format="rgba", dpi=SCREEN_DPI)
    width, height = (int(inches * SCREEN_DPI + 1e-6) for inches in figure.get_size_inches())
    image = Image.frombytes("RGBA", (width, height), pixels.getvalue()).convert("RGB")
    image.quantize(255, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(picture, "png")
    return picture.getvalue()
