"""Plots of power and temperature against time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray

from relialib.analysis.breakdown import Stretch
from relialib.base.units import DAY, HOUR, MINUTE, FloatArray
from relialib.plot.style import COLOURS
from relialib.study.records import PartStress, Stress

MOST_POINTS = 4000
EVERY = slice(None)


def plot_series(axes: Axes, time: ArrayLike, values: ArrayLike, **style: Any) -> Axes:
    """Draw a series. A long one is drawn as the band between its extremes, which looks the same and is quick."""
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
    """Draw a part's temperature at the chosen times as a line, and its ripple within each sample as a band."""
    (line,) = axes.plot(time[chosen], part.temperature[chosen], **{"linewidth": 1.2, **style})
    if part.envelope:
        valley, peak = part.envelope
        axes.fill_between(time[chosen], valley[chosen], peak[chosen], color=line.get_color(), alpha=0.3, linewidth=0)
    axes.margins(x=0)
    return axes


def plot_power(axes: Axes, stress: Stress) -> Axes:
    """Draw the power through the converter."""
    times, label = time_axis(stress)
    plot_series(axes, times, stress.series["power"] / 1e3, color=COLOURS["orange"])
    axes.set(xlabel=label, ylabel="Power [kW]")
    return axes


def plot_temperatures(axes: Axes, stress: Stress, part: str, samples: int | None = None) -> Axes:
    """Draw one part's temperature, with the heat sink's and the ambient where known, for all or the first samples."""
    times, label = time_axis(stress)
    plot_series(axes, times[:samples], stress[part].temperature[:samples], color=COLOURS["red"], label=part)
    for name, colour in (("heat sink", "blue"), ("ambient", "grey")):
        if name in stress.series and (name == "ambient" or stress[part].cycles):  # A capacitor is on no heat sink.
            plot_series(
                axes, times[:samples], stress.series[name][:samples], color=COLOURS[colour], alpha=0.75, label=name
            )
    axes.set(xlabel=label, ylabel="Temperature [°C]")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, borderaxespad=0.1)
    return axes


def plot_stretch(top: Axes, bottom: Axes, stretch: Stretch, part: str) -> None:
    """Draw a day's or a trip's load, where that is known, above a part's temperature."""
    run, samples = stretch.run, stretch.samples
    times, label = time_axis(run)
    if samples.start is not None:
        times, label = (run.times - run.times[samples.start]) / HOUR, "Time [h]"
    chosen = np.zeros(len(times), bool)
    chosen[samples] = True
    plot_envelope(bottom, times, run[part], chosen, color=COLOURS["red"])
    bottom.set(xlabel=label, ylabel="Temperature [°C]")
    if "power" in run.series:
        plot_series(top, times[samples], run.series["power"][samples] / 1e3, color=COLOURS["orange"], linewidth=1.2)
        top.axhline(0, color=COLOURS["grey"], linewidth=0.8)
        top.set(ylabel="Power [kW]")


def time_axis(stress: Stress) -> tuple[FloatArray, str]:
    """Return the times of a run's series in a unit that suits its length, and their label."""
    units = ((DAY, "days"), (HOUR, "h"), (MINUTE, "min"), (1.0, "s"))
    length, unit = next((one for one in units if stress.duration > 3 * one[0]), units[-1])
    return stress.times / length, f"Time [{unit}]"
