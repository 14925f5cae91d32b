"""Power-cycling results beside a model that was fitted to them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from relialib.analysis.campaign import Campaign
from relialib.base.units import FloatArray
from relialib.plot.style import COLOURS, PUBLISHED, new_figure, plain_log_ticks
from relialib.reliability.model_fitting import ModelFit


def label_life_curve(axes: Axes, swings: FloatArray) -> Axes:
    """Give axes the logarithmic scales of a power-cycling curve over some swings [K]."""
    axes.set(xscale="log", yscale="log", xlabel="Swing [K]", ylabel="Cycles to failure", xlim=(swings[0], swings[-1]))
    plain_log_ticks(axes.xaxis)
    plain_log_ticks(axes.yaxis)
    ticks = (5, 10, 15, 20, 30, 40, 50, 60, 70, 90, 110, 140, 200)
    axes.set_xticks([tick for tick in ticks if swings[0] <= tick <= swings[-1]])
    return axes


def plot_fitted_curve(axes: Axes, fit: ModelFit, swings: FloatArray, minimum: float, heating_time: float) -> Axes:
    """Draw a fit's median life over swings [K], with its 90 % interval, at a minimum [°C] and a heating time [s]."""
    low, high = fit.life_interval(swings, minimum, heating_time)
    axes.plot(
        swings, fit.model.cycles_to_failure(swings, minimum, heating_time), color=COLOURS["blue"], label="fitted median"
    )
    axes.fill_between(swings, low, high, color=COLOURS["blue"], alpha=0.2, linewidth=0, label="its 90 % interval")
    return label_life_curve(axes, swings)


def campaign_figure(campaign: Campaign) -> Figure:
    """Return the tests and the fit, which moves them all to one temperature and heating time."""
    tests, model, failed = campaign.tests, campaign.fit.model, campaign.failed
    minimum, heating = float(np.median(tests.minimum)), float(np.median(tests.heating_time))
    moved = model.cycles_to_failure(tests.swing, minimum, heating)
    lives = tests.count * moved / model.cycles_to_failure(tests.swing, tests.minimum, tests.heating_time)
    figure, axes = new_figure(height=4.6)
    plot_fitted_curve(
        axes, campaign.fit, np.geomspace(0.6 * tests.swing.min(), 1.2 * tests.swing.max()), minimum, heating
    )
    axes.plot(tests.swing[failed], lives[failed], color="black", label="failed", **PUBLISHED)
    if not failed.all():
        axes.plot(tests.swing[~failed], lives[~failed], color="black", label="suspended", **PUBLISHED | {"marker": "^"})
    moving = "" if np.allclose(lives, tests.count) else "; the fit moved the other tests here"
    axes.set_title(f"From {minimum:.3g} °C, heated for {heating:.3g} s{moving}")
    axes.legend()
    return figure
