"""A whole run's temperatures and unreliability, for any study. Each draws on the axes that it is given."""

import numpy as np
from matplotlib.axes import Axes

from relialib.analysis.breakdown import Stretch
from relialib.base.units import DAY, HOUR, MINUTE, FloatArray
from relialib.plot.plots import plot_envelope, plot_series, plot_unreliability
from relialib.plot.style import COLOURS
from relialib.study.assessment import Assessment
from relialib.study.records import Stress

SMALLEST_DRAWN = 0.002  # A part with a smaller share failed would lie on the axis.


def time_axis(stress: Stress) -> tuple[FloatArray, str]:
    """Return the times of a run's series in a unit that suits its length, and their label."""
    units = ((DAY, "days"), (HOUR, "h"), (MINUTE, "min"), (1.0, "s"))
    length, unit = next((one for one in units if stress.duration > 3 * one[0]), units[-1])
    return stress.times / length, f"Time [{unit}]"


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


def plot_converter_unreliability(axes: Axes, result: Assessment) -> Axes:
    """Draw the converter's failures by each reading, what each part adds, and the intervals of B1 and B10."""
    until = 1.15 * result.b_life(20, empirical=True)
    lives = result.wear_out(empirical=True)
    plot_unreliability(axes, lives, until, 20, color="black", label="simulated lives", zorder=3)
    plot_unreliability(axes, result.wear_out(), until, 20, color="black", ls=":", label="Weibull fit")
    if result.constant_rates:
        total = result.all_failures(empirical=True)
        plot_unreliability(axes, total, until, 20, color="black", ls="--", label="with chance failures")
    for part in result.components if len(result.components) > 1 else ():
        if part.simulated_together.unreliability(until) > SMALLEST_DRAWN:
            label = f"{part.count} × {part.name}"
            plot_unreliability(axes, part.simulated_together, until, 20, linewidth=5, alpha=0.5, label=label)
    for percent in (1, 10):
        interval, named = result.interval(percent, empirical=True), "95 % interval" if percent == 1 else None
        axes.plot(interval, [percent] * 2, "|-", color=COLOURS["red"], ms=14, label=named, zorder=4)
    axes.set_yticks([1, 5, 10, 15, 20])
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return axes
