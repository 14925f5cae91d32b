"""What a sweep's page says, from tables whose lives are made up so that the right words are known."""

import itertools
import re
from html import unescape

import numpy as np
import pandas as pd
import pytest

from relialib.reporting.sweep.digits import digits_to_tell_apart, life_text, range_text
from relialib.reporting.sweep.folder import COLUMNS
from relialib.reporting.sweep.pages import sweep_text, write_pages
from relialib.reporting.sweep.plots import comparison_figure, ranking_figure, target_figure
from relialib.reporting.sweep.ranking import ranking_sentences, shares_of_longest


def table(lives, values=None, **columns):
    """Return a sweep's table from each run's lives by the models A, B and so on."""
    values = values or {"cooling.scale": range(1, len(lives) + 1)}
    b10 = np.array([by_model[0] for by_model in lives], dtype=float)
    results = {
        "status": "done",
        "empirical_b10_years": b10,
        "plausible_low_years": b10 / 100,
        "plausible_high_years": b10 * 100,
        "credible_b10_years": [dict(zip("ABCD", by_model, strict=False)) for by_model in lives],
        "weakest": "IGBT",
        "peak_temperature": 90.0,
        "calibrated": False,
        "warnings": "",
        "verdict_reasons": "",
    }
    return pd.DataFrame(values | results | columns).reindex(columns=[*values, *COLUMNS])


def ranking(lives, values=None, **columns):
    return " ".join(ranking_sentences(table(lives, values, **columns), list(values or ["cooling.scale"])))


def page_cells(folder, runs, keys):
    write_pages(folder, runs, keys)
    page = (folder / "index.html").read_text(encoding="utf-8").replace("<br>", " ")
    return [unescape(re.sub("<.*?>", "", cell)) for cell in re.findall("<t[hd]>(.*?)</t[hd]>", page)]


@pytest.mark.parametrize(
    ("lives", "texts"),
    [
        ([186.2, 168.4], ["186", "168"]),
        ([186.2, 186.4, 20], ["186.2", "186.4", "20.00"]),
        ([12341, 12344], ["12,341", "12,344"]),
        ([47.3, 47.3000001, 0.01234], ["47.3", "47.3", "0.0123"]),
        ([9.9996, 3e9], ["10.0", "3e+09"]),
    ],
)
def test_lives_have_the_digits_in_which_they_differ(lives, texts):
    digits = digits_to_tell_apart([*lives, np.nan])
    assert [life_text(life, digits) for life in lives] == texts


def test_no_number_is_rounded_across_the_target_or_past_the_life():
    assert life_text(19.996, 3, target=20) == "19.996"
    assert life_text(20.44, 3, target=20.42) == "20.44"
    assert range_text(50, 19.96, 512, 3, target=20) == "19.96 to 510"
    assert range_text(186, 185.9, 186.2, 3) == "186 to 190"
    assert range_text(184, 183.9, 184.2, 3) == "180 to 184"


def test_the_page_the_bars_and_the_terminal_show_the_same_lives(tmp_path):
    runs = table([[186.2], [168.4], [199.96]], {"profile": ["tucson", "rostock", ["Århus.csv", "b.csv"]]})
    runs["target_years"] = 200
    texts = ["186", "168", "199.96"]
    cells = page_cells(tmp_path, runs, ["profile"])
    assert [cell for cell in cells if cell in texts] == texts and '["Århus.csv", "b.csv"]' in cells
    assert [text.get_text() for text in comparison_figure(runs, ["profile"]).axes[0].texts] == texts
    assert [line.split()[-4] for line in sweep_text(runs, ["profile"]).splitlines()[1:4]] == texts


def test_every_column_axis_and_legend_has_its_key(tmp_path):
    values = {
        "cooling.resistances.0": [0.1, 0.2],
        "profile": ["tucson", "rostock"],
        "devices.link_capacitor.interface_resistance": [1, 1],
        "target": [{"years": 5}, {"years": 5}],
    }
    runs, keys = table([[9, 8], [5, 4]], values), list(values)
    headings = page_cells(tmp_path, runs, keys)[1:5]
    assert headings[:2] == ["Heat sink's resistances, entry 0 [K/W] cooling.resistances.0", "Mission profile profile"]
    assert [heading.split()[-1] for heading in headings] == keys

    axes = comparison_figure(runs, keys).axes[0]
    titles = [f"{axes.get_xlabel()}\n{axes.get_legend().get_title().get_text()}"]
    titles.append(target_figure(runs, keys).get_suptitle())
    titles.append(ranking_figure(runs, keys, shares_of_longest(runs, keys)).get_suptitle())
    for title in titles:
        assert [line.split()[-1] for line in title.splitlines()] == keys


def test_runs_that_an_axis_or_a_legend_cannot_tell_apart_get_bars():
    long_names = [f"{'x' * 40}/{site}/{'y' * 40}.csv" for site in ("north", "south")]
    for values in ({"profile": long_names, "cooling.scale": [1, 2]}, {"lifetime.heating_limit": [None, 15, 60]}):
        count = len(next(iter(values.values())))
        axes = comparison_figure(table([[10]] * count, values), list(values)).axes[0]
        assert len(axes.patches) == count


def test_models_that_differ_only_in_how_much_agree():
    assert ranking([[10, 1], [30, 900], [20, 2]]) == (
        "All credible models rank the runs alike. They agree that the longest B10 is that of run 2."
    )


def test_a_tie_is_no_disagreement():
    assert ranking([[100, 101], [101, 100]]) == "Every credible model gives these runs the same B10, to within 2 %."
    assert ranking([[100, 101], [101, 100], [50, 9]]).endswith("is that of runs 1 and 2.")
    assert ranking([[100, 101], [200, 100]]).startswith("All credible models rank the runs alike.")


def test_a_disagreement_names_the_models_and_the_runs():
    assert ranking([[10, 10, 30], [20, 20, 20], [1, 1, 1]]) == (
        "The credible models do not rank the runs alike. The longest B10 is that of run 2 by A and B; of run 1 by C. "
        "By C, run 1 outlasts run 2; by A and B, it is the reverse."
    )
    assert ranking([[99, 99], [10, 20], [20, 10]]).endswith(
        "They agree that the longest B10 is that of run 1. By B, run 2 outlasts run 3; by A, it is the reverse."
    )


def test_the_count_of_reversed_pairs_is_that_of_a_plain_search():
    lives = np.random.default_rng(0).uniform(90, 110, (30, 4))
    reversed_pairs = [(a > 1.02 * b).any() and (b > 1.02 * a).any() for a, b in itertools.combinations(lives, 2)]
    text = ranking(lives)
    assert f"about {sum(reversed_pairs)} pairs" in text and text.count("outlasts") == 3


def test_failed_overrated_and_old_runs_are_named_and_not_ranked():
    runs = table([[10, 10], [20, 20], [90, 1], [90, 1], [90, 1]], verdict=["fails", "meets", "fails", None, None])
    runs.loc[2, "verdict_reasons"] = "IGBT reaches 190 °C."
    runs.loc[3, "status"] = "failed"
    runs.loc[4, "credible_b10_years"] = None
    agreement, left_out = ranking_sentences(runs, ["cooling.scale"])
    assert agreement.startswith("All credible") and agreement.endswith("run 2.")
    assert "run 3, beyond a part's rating; run 4, without a result; run 5, stored by an earlier release" in left_out
    assert ranking([[10, 20]]) == "There are no two runs to rank."


@pytest.mark.parametrize("key", ["lifetime.model", "lifetime.coefficients.beta1", "seed", "profile.seed"])
def test_runs_with_another_model_or_seed_are_not_ranked_against_each_other(key):
    assert ranking([[10, 20], [20, 10]], {key: [1, 2]}).startswith(f"No two runs have the same {key}")
    values = {key: [1, 1, 2, 2], "cooling.scale": [1, 2, 1, 2]}
    lives = [[20, 200], [10, 50], [100, 5], [200, 20]]
    _, first, second = ranking_sentences(table(lives, values), list(values))
    assert first.startswith(f"With {key}=1: All credible") and first.endswith("run 1.")
    assert second.startswith(f"With {key}=2: All credible") and second.endswith("run 4.")
    assert shares_of_longest(table(lives, values), list(values))["B"].to_dict() == {1: 1, 2: 0.25, 3: 0.25, 4: 1}


def test_a_ranking_by_b10_says_so_beside_a_table_of_another_life():
    assert "This ranking is by B10." in ranking([[10, 10], [20, 20]], target_percent=1)
    assert "This ranking is by B10." not in ranking([[10, 10], [20, 20]], target_percent=10)
