"""Plots of power and temperature against time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray

from relialib.analysis.breakdown import Stretch
from relialib.base.units import DAY, HOUR, MINUTE, FloatArray
from relialib.plot.style import COLOURS
from relialib.study.stress import PartStress, Stress

MOST_POINTS = 4000  # A longer series is drawn as a band, with a quarter as many steps.
EVERY = slice(None)


def plot_series(axes: Axes, time: ArrayLike, values: ArrayLike, **style: Any) -> Axes:
    """Draw a quantity against time.

    A series of over 4,000 samples is drawn as the band between its local minima and maxima. That looks like the line
    itself, and is much quicker to draw.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    time, values : array
        The time and the value of each sample, in any units. The axes are left without labels.
    **style
        Passed to matplotlib, such as `color` or `label`.

    Returns
    -------
    Axes
        The same axes.

    Examples
    --------
    >>> from relialib.plot import new_figure, plot_series
    >>> figure, axes = new_figure()
    >>> axes = plot_series(axes, [0, 6, 12, 18], [20, 35, 80, 40], label="junction")
    """
    time, values = np.asarray(time), np.asarray(values)
    if len(values) <= MOST_POINTS:
        axes.plot(time, values, **{"linewidth": 1.5, **style})
    else:
        starts = np.arange(0, len(values), len(values) // 1000)
        low, high = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
        band = axes.fill_between(time[starts], low, high, **{"linewidth": 0.5, **style})
        band.set_edgecolor(band.get_facecolor())
    axes.margins(x=0)
    return axes


def plot_envelope(
    axes: Axes, time: FloatArray, part: PartStress, chosen: NDArray[np.bool_] | slice = EVERY, **style: Any
) -> Axes:
    """Draw a part's temperature as a line, with a pale band from the valleys to the peaks of its ripple.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    time : array
        The time of each of the part's samples, in any unit. The axes are left without labels.
    part : PartStress
        The part's temperatures [°C], such as `result.stress["IGBT"]`. There is no band if its ripple is not known.
    chosen : slice or array of bool, optional
        The samples to draw. The default is all of them.
    **style
        Passed to matplotlib, such as `color` or `label`.

    Returns
    -------
    Axes
        The same axes.
    """
    (line,) = axes.plot(time[chosen], part.temperature[chosen], **{"linewidth": 1.2, **style})
    if part.envelope:
        valley, peak = part.envelope
        axes.fill_between(time[chosen], valley[chosen], peak[chosen], color=line.get_color(), alpha=0.3, linewidth=0)
    axes.margins(x=0)
    return axes


def plot_power(axes: Axes, stress: Stress) -> Axes:
    """Draw the power through the converter [kW] against time.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    stress : Stress
        A run through a mission profile, such as `result.stress`. Its `series` must hold "power" [W].

    Returns
    -------
    Axes
        The same axes.
    """
    times, label = time_axis(stress)
    plot_series(axes, times, stress.series["power"] / 1e3, color=COLOURS["orange"])
    axes.set(xlabel=label, ylabel="Power [kW]")
    return axes


def plot_temperatures(axes: Axes, stress: Stress, part: str, samples: int | None = None) -> Axes:
    """Draw a part's temperature [°C] against time, with the heat sink's or the case's and the ambient, if known.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    stress : Stress
        A run through a mission profile, such as `result.stress`.
    part : str
        The name of the part, such as "IGBT".
    samples : int, optional
        How many samples to draw, from the first. The default is all of them.

    Returns
    -------
    Axes
        The same axes.
    """
    times, label = time_axis(stress)
    times = times[:samples]
    plot_series(axes, times, stress[part].temperature[:samples], color=COLOURS["red"], label=part)
    beneath = "case" if "case" in stress.used else "heat sink"
    is_heated_chip = bool(stress[part].cycles) and stress[part].loss is not None  # A capacitor is on no heat sink.
    for name, colour in ((beneath, "blue"), ("ambient", "grey")):
        if name in stress.series and (name == "ambient" or is_heated_chip):
            plot_series(axes, times, stress.series[name][:samples], color=COLOURS[colour], alpha=0.75, label=name)
    axes.set(xlabel=label, ylabel="Temperature [°C]")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, borderaxespad=0.1)
    return axes


def plot_junction(axes: Axes, stress: Stress, part: str) -> Axes:
    """Draw what `plot_temperatures` does, with the top of the junction's ripple and a line at its peak [°C].

    The peak is that of all samples, so it may lie above the samples that a long run has kept.

    Parameters
    ----------
    axes : Axes
        Where to draw.
    stress : Stress
        A run through a mission profile, as `relialib.analysis.hottest_junction` returns it.
    part : str
        The name of the part, such as "IGBT".

    Returns
    -------
    Axes
        The same axes.
    """
    plot_temperatures(axes, stress, part)
    chip = stress[part]
    if chip.envelope:
        times, _ = time_axis(stress)
        plot_series(axes, times, chip.envelope[1], color=COLOURS["red"], alpha=0.3, zorder=0.9, label="top of ripple")
    peak = chip.peak_temperature
    axes.axhline(peak, color="black", linestyle="--", linewidth=1, label=f"peak, {peak:.0f} °C")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=5, frameon=False, borderaxespad=0.1, columnspacing=1)
    return axes


def plot_stretch(top: Axes, bottom: Axes, stretch: Stretch, part: str) -> None:
    """Draw the power during one day or one trip, above a part's temperature.

    Parameters
    ----------
    top : Axes
        Where to draw the power [kW]. It is left empty if the power is not known.
    bottom : Axes
        Where to draw the temperature [°C].
    stretch : Stretch
        The day or the trip, as `relialib.analysis.worst_stretch` returns it.
    part : str
        The name of the part, such as "IGBT".
    """
    run, samples = stretch.run, stretch.samples
    times, label = time_axis(run)
    if samples.start is not None:  # One day of a longer run counts its hours from its own start.
        times = (run.times - run.times[samples.start]) / HOUR
        label = "Time [h]"
    plot_envelope(bottom, times, run[part], samples, color=COLOURS["red"])
    bottom.set(xlabel=label, ylabel="Temperature [°C]")
    if "power" in run.series:
        plot_series(top, times[samples], run.series["power"][samples] / 1e3, color=COLOURS["orange"], linewidth=1.2)
        top.axhline(0, color=COLOURS["grey"], linewidth=0.8)
        top.set(ylabel="Power [kW]")


def time_axis(stress: Stress) -> tuple[FloatArray, str]:
    """Return a run's times in the longest unit that fits into it more than three times, and the label of that axis."""
    for unit, seconds in {"days": DAY, "h": HOUR, "min": MINUTE}.items():
        if stress.duration > 3 * seconds:
            return stress.times / seconds, f"Time [{unit}]"
    return stress.times.copy(), "Time [s]"
