"""What a cell shows: figures with captions, computed prose and tables."""

import base64
import os
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from relialib.base.keys import FIGURES_VARIABLE
from relialib.plot.style import save, to_png
from relialib.reporting.figure_data import data_csv, describe
from relialib.reporting.formatting import number_text


def say(markdown: str) -> None:
    """Show prose whose numbers a cell computed."""
    display({"text/markdown": markdown, "text/plain": markdown}, raw=True)


def reveal(markdown: str) -> None:
    """Show the answer to a Predict question, folded until the reader opens it."""
    say(f"<details>\n<summary>Answer to the prediction</summary>\n\n{markdown}\n\n</details>")


def show(figure: Figure, name: str, caption: str) -> None:
    """Show a figure with its caption, in Markdown. `relialib reproduce` also saves it under its name."""
    notes = {}
    if folder := os.environ.get(FIGURES_VARIABLE):
        save_figure(figure, folder, name)
        if data := data_csv(figure):
            Path(folder, f"{name}.csv").write_text(data, encoding="utf-8")
        notes["relialib"] = {"figure": name, "description": describe(figure), "data": bool(data)}
    display(picture_bundle(to_png(figure), caption), metadata=notes, raw=True)
    say(f"*{caption}*")


def table(rows: pd.DataFrame | Mapping[str, Mapping[str, object]], digits: int = 3) -> None:
    """Show a DataFrame, or rows by their label. Numbers are rounded, so that the notebook's tests hold anywhere."""
    frame = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows.values()), list(rows), dtype=object)

    def cell(value: object) -> str:
        if isinstance(value, float):
            return "" if value != value else number_text(value, digits)
        return f"{value:,}" if type(value) is int else "" if value is None else str(value)

    text, labelled = frame.astype(object).map(cell), not isinstance(frame.index, pd.RangeIndex)
    html = text.to_html(index=labelled, border=0, classes="tex2jax_ignore mathjax_ignore")
    display({"text/html": html, "text/plain": text.to_string(index=labelled)}, raw=True)


def save_figure(figure: Figure, folder: str | Path, name: str) -> None:
    """Write a figure as PNG and PDF, at the quality for a paper or a slide."""
    save(figure, Path(folder, f"{name}.png"), dpi=200)
    save(figure, Path(folder, f"{name}.pdf"), dpi=200, metadata={"CreationDate": None})


def picture_bundle(png: bytes, description: str) -> dict[str, str]:
    """Return a picture and its description as Jupyter's display data."""
    return {"image/png": base64.b64encode(png).decode(), "text/plain": description}
