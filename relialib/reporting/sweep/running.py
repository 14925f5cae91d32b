"""A study run for every combination of some keys' values."""

import math
import tempfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pandas as pd

from relialib.base.compiled import usable_cores
from relialib.base.errors import InputError, require_whole
from relialib.base.options import option
from relialib.reporting.inputs import Inputs
from relialib.reporting.processes import occupying
from relialib.reporting.sweep.digits import FEWEST_DIGITS, life_text, range_text
from relialib.reporting.sweep.folder import SweepFolder, read_sweep
from relialib.reporting.sweep.pages import withdraw_pages, write_pages
from relialib.reporting.sweep.planning import Run, Snapshot, plan_runs
from relialib.reporting.sweep.plots import run_label
from relialib.reporting.sweep.workers import connect, run_locally, run_on_cluster


def sweep(
    out: str | Path,
    vary: Mapping[str, Iterable[Any]],
    study: str | Path | None = None,
    *,
    case: str | None = None,
    changes: Mapping[str, Any] | None = None,
    reports: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    tell: Callable[[str], None] = lambda line: None,
) -> pd.DataFrame:
    """Assess a study for every combination of some keys' values, and write the results to a folder.

    The runs go in parallel. One that fails is marked so in the table, and the rest go on. A run that the folder holds
    already is not repeated, so the same call resumes a sweep that was interrupted. Every run sees the files as they
    were when the sweep began.

    Local workers import the calling script, so a script needs `if __name__ == "__main__":` around this call.

    Parameters
    ----------
    out : str or Path
        The folder, which must be new, empty or an earlier sweep's. It gets the table `results.csv`, the figure
        `comparison.png`, the page `index.html`, and each run's summary in `runs`.
    vary : dict
        The values to try, by the study's dotted keys, such as `{"cooling.scale": [0.8, 1, 1.2]}`. `profile`, and
        Monte Carlo settings such as `seed`, need only that short name. There may be up to 10,000 combinations.
    study : str or Path, optional
        A study file.
    case : str, optional
        The name of a shipped case, such as "pv-2l", in place of a study file.
    changes : dict, optional
        New values by the study's dotted keys, which are the same in every run.
    reports : bool, optional
        Whether to write a report of each run too.
    workers : int, optional
        The most local processes to use. The default is one for each core.
    scheduler : str, optional
        The address of a Dask cluster to use in place of local processes. It needs the extra `relialib[dask]`.
    tell : callable, optional
        A function such as `print`, which is called with each line of progress.

    Returns
    -------
    DataFrame
        A row for each run, the last key changing fastest. `read_sweep` describes the columns.

    Raises
    ------
    InputError
        If no run is valid, or if the folder holds other files or is in use.

    Examples
    --------
    >>> runs = rl.sweep("cooling", {"cooling.scale": [0.8, 1, 1.2]}, case="pv-2l")  # doctest: +SKIP
    >>> runs["status"].tolist()  # doctest: +SKIP
    ['done', 'done', 'done']
    """
    if workers is not None:
        require_whole("workers", workers, 1)
        if scheduler:
            either = f"{option('workers')} or {option('scheduler')}"
            raise InputError(f"Give {either}, not both: a cluster has workers of its own.")
    folder = SweepFolder(out)
    folder.require_own()
    keys = list(vary)
    with ExitStack() as stack:
        snapshot = Snapshot(stack.enter_context(tempfile.TemporaryDirectory()))
        runs = plan_runs(Inputs.of(study, case, changes), vary, snapshot)
        # Connect first, so that a wrong address leaves no folder behind.
        client = stack.enter_context(connect(scheduler)) if scheduler and _runs_to_do(folder, runs, reports) else None
        stack.enter_context(occupying(folder.path))
        to_do = _runs_to_do(folder, runs, reports)
        withdraw_pages(folder.path)
        folder.write_manifest(keys, runs, errors={})
        _tell_plan(runs, to_do, tell)

        if client:
            outcomes = run_on_cluster(to_do, reports, client)
        else:
            outcomes = run_locally(to_do, reports, workers or usable_cores())
        stack.callback(outcomes.close)  # This ends the workers if the loop is left early.
        errors = {}
        for count, (run, outcome) in enumerate(outcomes, 1):
            if outcome.summary:
                folder.store(run.id, outcome.summary, outcome.report)
                result = _life_and_verdict(outcome.summary)
            else:
                errors[run.id] = snapshot.naming_originals(outcome.error)
                result = f"failed. {errors[run.id]}"
            tell(f"  [{count}/{len(to_do)}] {run_label(run.values)}: {result}")

        folder.write_manifest(keys, runs, errors)
        table = read_sweep(out)
        write_pages(folder.path, table, keys)
    return table


def _runs_to_do(folder: SweepFolder, runs: list[Run], reports: bool) -> list[Run]:
    """Return the valid runs whose summary, or a wanted report, is not yet in the folder. Equal runs count once."""
    valid = {run.id: run for run in runs if run.id}
    return [run for run in valid.values() if not folder.summary(run.id) or (reports and not folder.report(run.id))]


def _tell_plan(runs: list[Run], to_do: list[Run], tell: Callable[[str], None]) -> None:
    """Tell how many runs there are to do, and why any are invalid."""
    valid = len({run.id for run in runs if run.id})
    invalid = f", {len(runs) - valid} invalid" if valid < len(runs) else ""
    tell(f"{len(runs)} runs: {valid - len(to_do)} done before, {len(to_do)} to do{invalid}.")
    for run in runs:
        if run.error:
            tell(f"  {run_label(run.values)}: failed. {run.error}")


def _life_and_verdict(summary: Mapping[str, Any]) -> str:
    """Return a run's life with its plausible range, at the target's percentage or else at 10 %, and its verdict."""
    target = summary["target"] or {}
    life = target.get("life_years", summary["empirical_b10_years"])
    shortest, longest = target.get("plausible_years", summary["plausible_b10_years"])
    target_years = target.get("years", math.nan)
    years = life_text(life, FEWEST_DIGITS, target_years)
    ends = range_text(life, shortest, longest, FEWEST_DIGITS, target_years)
    verdict = f"; {summary['verdict']}" if summary["verdict"] else ""
    return f"B{target.get('percent', 10):g} = {years} years, plausibly {ends}{verdict}"
