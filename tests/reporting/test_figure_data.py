import io

import numpy as np
import pandas as pd

from relialib.course.figures.sketches import draw_module
from relialib.plot import new_figure
from relialib.plot.style import COLOURS, PUBLISHED
from relialib.reporting.figure_data import data_csv, describe


def rows_of(figure):
    return pd.read_csv(io.StringIO(data_csv(figure)), keep_default_na=False)


def test_lines_keep_their_points_and_take_the_label_of_a_shared_axis():
    figure, (top, bottom) = new_figure(2, sharex=True)
    top.plot([1, 2], [0.1234567, 4e-9], label=r"$\beta_1$, hot")
    top.axhline(3)
    bottom.plot([1], [7], "o")
    top.set(title="Top", ylabel="Life\n[years]", ylim=(0, 5))
    bottom.set(xlabel="Time [s]", xlim=(0, 3), ylabel="Loss [W]")
    assert rows_of(figure).to_numpy().tolist() == [
        [1, "Top", "β_1, hot", "line", "Time [s]", 1, "Life [years]", 0.1234567],
        [1, "Top", "β_1, hot", "line", "Time [s]", 2, "Life [years]", 4e-9],
        [2, "", "series 1", "points", "Time [s]", 1, "Loss [W]", 7],
    ]
    assert describe(figure).startswith("Top: Life [years], from 0 to 5, against Time [s], from 0 to 3. Loss [W], ")


def test_a_published_marker_is_named_so_and_by_the_line_of_its_colour():
    figure, (left, right) = new_figure(1, 2)
    left.plot([0, 1], [0, 1], color="red", label="MC-SP")
    right.plot([0, 1], [0, 2], color="red")
    right.plot(1, 2.1, color="red", **PUBLISHED)
    assert list(rows_of(figure).series) == ["MC-SP"] * 4 + ["published, MC-SP"]


def test_a_numbered_colour_is_read_as_the_courses():
    figure, axes = new_figure()
    axes.plot([0, 1], [0, 1], color=COLOURS["blue"], label="MC-SP")
    axes.plot(1, 2.1, color="C0", **PUBLISHED)
    assert list(rows_of(figure).series) == ["MC-SP", "MC-SP", "published, MC-SP"]


def test_bars_give_their_own_length_and_the_name_that_they_stand_on():
    figure, (left, right) = new_figure(1, 2)
    left.bar(["Qb", "Db"], [3, 5], bottom=[10, 10], label="thermal")
    right.stairs([2, 6], [0, 1, 3])
    assert rows_of(figure)[["x", "y"]].to_numpy().tolist() == [["Qb", 3], ["Db", 5], ["0.5", 2], ["2", 6]]


def test_a_contour_is_named_by_its_level():
    figure, axes = new_figure()
    x, y = np.meshgrid(np.linspace(0, 4, 9), np.linspace(0, 4, 9))
    axes.contourf(x, y, x + y, [2.2, 5.2])
    axes.contour(x, y, x + y, [2.2, 5.2])
    rows = rows_of(figure)
    assert set(rows.series) == {2.2, 5.2} and np.allclose(rows.x + rows.y, rows.series)


def test_a_drawing_has_no_data_and_is_described_by_its_labels():
    figure, axes = new_figure()
    draw_module(axes)
    assert data_csv(figure) is None and "silicon chip; aluminium bond wire" in describe(figure)
