"""Whether the credible lifetime models put a sweep's runs in the same order.

An error in a model's level scales all lives alike, and leaves their order. An error in its form may change the order.
"""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from relialib.analysis.sensitivity import SAMPLING_KEYS
from relialib.base.errors import listed
from relialib.reporting.inputs import full_key
from relialib.reporting.sweep.plots import life_name, run_label

TIE = 0.02  # Lives that differ by no more than this share count as equal.
MOST_NAMED = 8  # runs in a sentence
MOST_PAIRS = 3  # that are spelled out
# The other credible models are scaled to the study's, so a change of that model moves all of them.
_MODEL_SETTINGS = (
    "model", "formula", "table", "coefficients", "percentile", "tested",
    "heating_times", "heating_factors", "heating_limit",
)  # fmt: skip
_RANDOM_KEYS = (*SAMPLING_KEYS, "monte_carlo.sampling", "load.seed")


def ranking_sentences(runs: pd.DataFrame, keys: Sequence[str]) -> list[str]:
    """Return paragraphs on whether all credible models rank a sweep's runs alike by B10, and where they do not."""
    groups = _comparable_lives(runs, keys)
    held = [key for key in keys if _is_model_or_seed(key)]
    if groups:
        paragraphs = [f"With {name}: {_ranking(lives)}" if name else _ranking(lives) for name, lives in groups.items()]
        if held:
            paragraphs.insert(0, f"Runs are ranked only against those with the same {listed(held)}.")
        if life_name(runs) != "B10":
            paragraphs.append("This ranking is by B10. The lives at the target's percentage may be in another order.")
    elif sum(not reason for reason in _reasons_to_leave_out(runs)) > 1:
        paragraphs = [f"No two runs have the same {listed(held)}, so there are no designs to rank by one model."]
    else:
        paragraphs = ["There are no two runs to rank."]
    return paragraphs + _left_out_sentences(runs)


def shares_of_longest(runs: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """Return each ranked run's B10 over the longest of those that it is ranked against, by run number and by model."""
    shares = [lives / lives.max() for lives in _comparable_lives(runs, keys).values()]
    return pd.concat(shares) if shares else pd.DataFrame()


def _is_model_or_seed(key: str) -> bool:
    """Return whether a key chooses the lifetime model or the random numbers, and so is no part of a design."""
    table, *names = key.split(".")
    if table == "lifetime":
        return not names or names[0] in _MODEL_SETTINGS
    return full_key(key) in _RANDOM_KEYS


def _comparable_lives(runs: pd.DataFrame, keys: Sequence[str]) -> dict[str, pd.DataFrame]:
    """Return B10 [years] by run number and by model, for each set of runs that share a lifetime model and a seed."""
    held = [key for key in keys if _is_model_or_seed(key)]
    groups: dict[str, dict[int, dict[str, float]]] = {}
    for number, (run, reason) in enumerate(zip(runs.to_dict("records"), _reasons_to_leave_out(runs), strict=True), 1):
        if not reason:
            name = run_label({key: run[key] for key in held})
            groups.setdefault(name, {})[number] = run["credible_b10_years"]
    return {name: pd.DataFrame.from_dict(lives, orient="index") for name, lives in groups.items() if len(lives) > 1}


def _reasons_to_leave_out(runs: pd.DataFrame) -> list[str]:
    """Return why each run is not ranked, or "" if it is."""
    reasons = []
    for run in runs.to_dict("records"):
        if run["status"] != "done":
            reasons.append("without a result")
        elif not isinstance(run.get("credible_b10_years"), dict):
            reasons.append("stored by an earlier release, with one model and a narrower plausible range")
        elif run["verdict"] == "fails" and run["verdict_reasons"]:
            reasons.append("beyond a part's rating")
        else:
            reasons.append("")
    return reasons


def _left_out_sentences(runs: pd.DataFrame) -> list[str]:
    """Return a sentence on the runs that are not ranked, if there are any."""
    numbers_by_reason: dict[str, list[int]] = {}
    for number, reason in enumerate(_reasons_to_leave_out(runs), 1):
        if reason:
            numbers_by_reason.setdefault(reason, []).append(number)
    clauses = [f"{_runs_text(numbers)}, {reason}" for reason, numbers in numbers_by_reason.items()]
    return [f"Not ranked: {'; '.join(clauses)}."] if clauses else []


def _ranking(lives: pd.DataFrame) -> str:
    """Return sentences on the order of some runs, from their lives by run number and by model."""
    is_longest = lives * (1 + TIE) >= lives.max()
    if is_longest.to_numpy().all():
        return f"Every credible model gives these runs the same B10, to within {100 * TIE:g} %."
    count, clearest = _reversed_pairs(lives)
    if count == 0:
        return f"All credible models rank the runs alike. {_longest_sentence(is_longest)}"
    sentences = ["The credible models do not rank the runs alike.", _longest_sentence(is_longest)]
    if count > len(clearest):
        sentences.append(f"They disagree about {count:,} pairs of runs, such as these.")
    sentences += [_pair_sentence(lives, first, second) for first, second in clearest]
    return " ".join(sentences)


def _reversed_pairs(lives: pd.DataFrame) -> tuple[int, list[tuple[int, int]]]:
    """Return how many pairs of runs two models put in opposite orders, and the numbers of a few clear ones."""
    values, numbers = lives.to_numpy(), list(lives.index)
    count = 0
    margins = {}  # of each run's clearest pair with a later run
    for row in range(len(values) - 1):
        ratios = values[row] / values[row + 1 :]
        # A pair is reversed if each run leads by more than a tie in some model. The smaller lead is its margin.
        margin = np.minimum(ratios.max(axis=1), 1 / ratios.min(axis=1)) - 1
        count += int((margin > TIE).sum())
        if margin.max() > TIE:
            margins[numbers[row], numbers[row + 1 + int(margin.argmax())]] = margin.max()
    return count, sorted(margins, key=lambda pair: -margins[pair])[:MOST_PAIRS]


def _longest_sentence(is_longest: pd.DataFrame) -> str:
    """Return a sentence on which runs last longest, from whether each does by each model."""
    by_all = is_longest.index[is_longest.all(axis="columns")]
    if len(by_all):
        return f"They agree that the longest B10 is that of {_runs_text(by_all)}."
    models_by_runs: dict[str, list[str]] = {}
    for model in is_longest.columns:
        models_by_runs.setdefault(_runs_text(is_longest.index[is_longest[model]]), []).append(model)
    clauses = [f"of {which} by {_models_text(models)}" for which, models in models_by_runs.items()]
    return f"The longest B10 is that {'; '.join(clauses)}."


def _pair_sentence(lives: pd.DataFrame, first: int, second: int) -> str:
    """Return a sentence on which models prefer which of two runs."""
    ratios = (lives.loc[first] / lives.loc[second]).to_numpy()
    for_first = _models_text(lives.columns[ratios > 1 + TIE])
    for_second = _models_text(lives.columns[1 / ratios > 1 + TIE])
    return f"By {for_first}, run {first} outlasts run {second}; by {for_second}, it is the reverse."


def _runs_text(numbers: Iterable[int]) -> str:
    """Return "run 2" or "runs 2, 3 and 5". A long list is cut short."""
    texts = [str(number) for number in numbers]
    if len(texts) > MOST_NAMED:
        texts[MOST_NAMED - 1 :] = [f"{len(texts) - MOST_NAMED + 1:,} more"]
    return f"{'run' if len(texts) == 1 else 'runs'} {listed(texts)}"


def _models_text(names: Iterable[str]) -> str:
    """Return a list of models. What follows a comma within a name goes in brackets, lest it read as another model."""
    texts = []
    for name in names:
        model, _, detail = name.partition(", ")
        texts.append(f"{model} ({detail})" if detail else model)
    return listed(texts)
