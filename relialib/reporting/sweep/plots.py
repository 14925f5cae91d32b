"""A sweep's runs side by side. Keys and values are the user's text, so none is read as mathematics."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from relialib.base.units import years_text
from relialib.plot.labels import label_with_unit
from relialib.plot.style import COLOURS, new_figure, plain_log_ticks

MOST_LINES = 7  # one for each colour
MOST_BARS = 40
LONGEST_LABEL = 60  # characters


def value_text(value: Any) -> str:
    """Return a varied value much as the user wrote it."""
    return f"{value:.12g}" if isinstance(value, float) else value if isinstance(value, str) else json.dumps(value)


def run_label(values: Mapping[str, Any]) -> str:
    """Return the varied keys of a run with their values."""
    return ", ".join(f"{key}={value_text(value)}" for key, value in values.items())


def comparison_figure(runs: pd.DataFrame, keys: Sequence[str]) -> Figure:
    """Return the lives as lines over a numeric key if that makes few enough of them, and else as a bar for each run."""
    done = runs[runs["status"] == "done"]
    numeric = [key for key in keys if runs[key].dtype.kind in "if" and done[key].nunique() > 1 and "seed" not in key]
    along = max(numeric, key=lambda key: done[key].nunique(), default=None)
    others = [key for key in keys if key != along]
    if along and len(set(_labels(done, others))) <= MOST_LINES:
        figure, axes = new_figure(height=4.4)
        plot_sweep_lines(axes, done, along, others)
    else:
        figure, axes = new_figure(height=1.7 + 0.33 * min(len(runs), MOST_BARS))
        plot_sweep_bars(axes, runs, keys)
    return figure


def plot_sweep_lines(axes: Axes, runs: pd.DataFrame, along: str, others: Sequence[str] = ()) -> Axes:
    """Draw the life with its sampling interval against one key, with a line for each combination of the others."""
    lines, labels, runs = [], [], _with_lives(runs)
    for name, own in runs.groupby(pd.Series(_labels(runs, others), runs.index), sort=False):
        ordered = own.sort_values(along)
        lines += axes.plot(ordered[along], ordered["life"], ".-", markersize=10)
        low, high = ordered["sampling_low_years"], ordered["sampling_high_years"]
        axes.fill_between(ordered[along], low, high, color=lines[-1].get_color(), alpha=0.25, linewidth=0)
        labels.append(str(name))
    axes.set(xlabel=_plain(label_with_unit(along)), ylabel=f"{life_name(runs)} [years]")
    if _spans_decades(runs["life"]):
        axes.set_yscale("log")
        plain_log_ticks(axes.yaxis, dense=runs["life"].max() < 1000 * runs["life"].min())
    else:
        axes.set_ylim(bottom=0)
    if others:
        axes.legend(lines, labels, title=_plain(", ".join(map(label_with_unit, others))))
    return axes


def plot_sweep_bars(axes: Axes, runs: pd.DataFrame, keys: Sequence[str]) -> Axes:
    """Draw each run's life with its sampling interval, the first on top. Too many to name are numbered."""
    rows, runs = range(1, len(runs) + 1), _with_lives(runs)
    lives, low, high = runs["life"], runs["sampling_low_years"], runs["sampling_high_years"]
    axes.barh(rows, lives.fillna(0), height=0.6, color=COLOURS["sky"])
    axes.hlines(rows, low, high, color="black")
    if _spans_decades(lives):
        axes.set_xscale("log")
        plain_log_ticks(axes.xaxis)
    axes.margins(x=0.12)
    axes.set(xlabel=f"{life_name(runs)} [years]", ylim=(len(runs) + 0.6, 0.4))
    if len(runs) > MOST_BARS:
        axes.set_ylabel("Run")
        return axes
    axes.set_yticks(rows, _labels(runs, keys))
    axes.set_title(_plain(", ".join(map(label_with_unit, keys))), loc="left")
    for row, life, end in zip(rows, lives, high, strict=True):
        text, left = (years_text(life), end) if life == life else ("failed", axes.get_xlim()[0])
        axes.annotate(text, (left, row), (6, 0), textcoords="offset points", va="center", annotation_clip=False)
    return axes


def plausible_lives(runs: pd.DataFrame) -> pd.DataFrame:
    """Return each run's `life`, `low` and `high` [years] at its target's percentage or at 10 %, and its `target`."""
    pairs = {"life": "empirical_b10_years", "low": "plausible_low_years", "high": "plausible_high_years"}
    lives = {
        own: runs[f"target_{own}_years"].astype(float).fillna(runs[b10].astype(float)) for own, b10 in pairs.items()
    }
    return pd.DataFrame(lives | {"target": runs["target_years"].astype(float)})


def _with_lives(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the runs with the `life` that their verdict reads. One that was stored without its interval has none."""
    life = plausible_lives(runs)["life"]
    ends = runs.reindex(columns=["sampling_low_years", "sampling_high_years"]).astype(float)
    return runs.assign(life=life, **{name: ends[name].fillna(life) for name in ends.columns})


def life_name(runs: pd.DataFrame) -> str:
    """Return what `plausible_lives` are called, such as B10."""
    percents = runs["target_percent"][runs["status"] == "done"].astype(float).fillna(10).unique()
    return f"B{percents[0]:g}" if len(percents) == 1 else "Life at the target's percentage"


def target_figure(runs: pd.DataFrame, keys: Sequence[str]) -> Figure:
    """Return each run's life with its plausible range, coloured by its verdict, against its target."""
    lives, rows = plausible_lives(runs), np.arange(1, len(runs) + 1)
    figure, axes = new_figure(height=1.9 + 0.33 * min(len(runs), MOST_BARS))
    for verdict, colour in {"meets": "green", "uncertain": "orange", "fails": "red", "plausible range": "sky"}.items():
        if (
            own := (runs["verdict"].astype(object).fillna("plausible range") == verdict).to_numpy()
            & lives["low"].notna()
        ).any():
            style = {"color": COLOURS[colour], "label": verdict, "linewidth": min(9, 250 / len(runs))}
            axes.hlines(rows[own], lives["low"][own], lives["high"][own], **style)
    axes.plot(lives["life"], rows, "o", color="black", markersize=6, label="simulated lives")
    if lives["target"].notna().any():
        targets = lives["target"].ffill().bfill()
        axes.vlines(targets, rows - 0.5, rows + 0.5, color="black", label="target")
    axes.set(xscale="log", xlabel=f"{life_name(runs)} [years]", ylim=(len(runs) + 0.6, 0.4), ylabel="Run")
    plain_log_ticks(axes.xaxis, dense=lives["high"].max() < 300 * lives["low"].min())
    if len(runs) <= MOST_BARS:
        axes.set_ylabel("")
        axes.set_yticks(rows, _labels(runs, keys))
        axes.set_title(_plain(", ".join(map(label_with_unit, keys))), loc="left")
    figure.legend(loc="outside lower center", ncols=5)
    return figure


def _spans_decades(lives: "pd.Series[float]") -> bool:
    return bool(lives.max() > 20 * lives.min())


def _labels(runs: pd.DataFrame, keys: Sequence[str]) -> list[str]:
    return [_plain(", ".join(value_text(run[key]) for key in keys)) for run in runs.to_dict("records")]


def _plain(text: str) -> str:
    """Return text that matplotlib shows as it is, shortened in the middle if it is long."""
    text, half = " ".join(text.split()), LONGEST_LABEL // 2
    return (text if len(text) <= LONGEST_LABEL else f"{text[:half]}…{text[-half:]}").replace("$", r"\$")
