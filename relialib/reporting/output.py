"""What a notebook's cell shows: computed prose, figures with captions, and tables."""

import base64
import math
import os
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from relialib.base.files import naming_failures
from relialib.base.keys import FIGURES_VARIABLE
from relialib.plot.style import save, to_png
from relialib.reporting.figure_data import data_csv, describe
from relialib.reporting.formatting import number_text
from relialib.reporting.work_folder import WorkFolder

_figure_folder: WorkFolder | None = None  # where `show` saves, if the notebook has named a folder


def say(markdown: str) -> None:
    """Show prose whose numbers a cell has computed.

    Parameters
    ----------
    markdown : str
        The prose. Pass any text of a user's through `literal` first.

    Examples
    --------
    >>> say(f"B10 is **{23.4:.0f} years**.")  # doctest: +SKIP
    """
    display({"text/markdown": markdown, "text/plain": markdown}, raw=True)


def reveal(markdown: str) -> None:
    """Show the answer to a Predict question, folded until the reader opens it.

    Parameters
    ----------
    markdown : str
        The answer.

    Examples
    --------
    >>> reveal("The diode fails first.")  # doctest: +SKIP
    """
    say(f"<details>\n<summary>Answer to the prediction</summary>\n\n{markdown}\n\n</details>")


def show(figure: Figure, name: str, caption: str) -> None:
    """Show a figure with its caption.

    Parameters
    ----------
    figure : Figure
        The figure, as from `relialib.plot.new_figure`.
    name : str
        The name under which it is saved, after `save_figures_in` or by `relialib reproduce`.
    caption : str
        The caption, in Markdown.

    Examples
    --------
    >>> show(figure, "junction", "The junction temperature through one day.")  # doctest: +SKIP
    """
    if _figure_folder:
        with _figure_folder.writing(f"{name}.png", f"{name}.pdf", f"{name}.csv"):
            _save_with_data(figure, _figure_folder.path, name)
    metadata = {}
    if folder := os.environ.get(FIGURES_VARIABLE):
        has_data = _save_with_data(figure, Path(folder), name)
        metadata["relialib"] = {"figure": name, "description": describe(figure), "data": has_data}
    display(picture_bundle(to_png(figure), caption), metadata=metadata, raw=True)
    say(f"*{caption}*")


def save_figures_in(folder: str | Path) -> None:
    """Let `show` also save each figure from now on: as PNG, as PDF, and its points as CSV.

    A file of the same name is replaced only if it is still as a notebook wrote it.

    Parameters
    ----------
    folder : str or Path
        Where to save. With "", nothing is saved.

    Examples
    --------
    >>> save_figures_in("figures")  # doctest: +SKIP
    """
    global _figure_folder
    _figure_folder = WorkFolder(folder, "Move it, or give figures_in another folder.") if folder else None


def table(rows: pd.DataFrame | Mapping[str, Mapping[str, object]], digits: int = 3) -> None:
    """Show a table. Its numbers are rounded, so that a notebook's output is the same on every machine.

    Parameters
    ----------
    rows : DataFrame or dict
        The table, or each row by its label, as a dictionary of its cells by their column. None and NaN are left blank.
    digits : int, optional
        The significant digits of each float.

    Examples
    --------
    >>> table({"IGBT": {"Loss [W]": 31.26}, "diode": {"Loss [W]": 8.04}})  # doctest: +SKIP
    """
    if not isinstance(rows, pd.DataFrame):
        rows = pd.DataFrame(list(rows.values()), index=list(rows), dtype=object)
    cells = rows.astype(object).map(_cell_text, digits=digits)
    labelled = not isinstance(rows.index, pd.RangeIndex)
    html = cells.to_html(index=labelled, border=0, classes="tex2jax_ignore mathjax_ignore")
    display({"text/html": html, "text/plain": cells.to_string(index=labelled)}, raw=True)


def save_figure(figure: Figure, folder: str | Path, name: str) -> None:
    """Write a figure as PNG and PDF, at the quality for a paper or a slide."""
    save(figure, Path(folder, f"{name}.png"), dpi=200)
    save(figure, Path(folder, f"{name}.pdf"), dpi=200, metadata={"CreationDate": None})


def picture_bundle(png: bytes, description: str) -> dict[str, str]:
    """Return a picture and its description as Jupyter's display data."""
    return {"image/png": base64.b64encode(png).decode(), "text/plain": description}


def _save_with_data(figure: Figure, folder: Path, name: str) -> bool:
    """Save a figure and its points, and return whether it has any. A drawing has none."""
    points = data_csv(figure)
    with naming_failures(folder / name, "write"):
        save_figure(figure, folder, name)
        if points:
            (folder / f"{name}.csv").write_text(points, encoding="utf-8")
    return bool(points)


def _cell_text(value: object, digits: int) -> str:
    """Return what a table shows for a value."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float):
        return number_text(value, digits)
    return f"{value:,}" if type(value) is int else str(value)
