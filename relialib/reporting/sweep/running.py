"""A study run for every combination of some keys' values."""

import tempfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import pandas as pd

from relialib.analysis.verdict import range_texts
from relialib.base.compiled import usable_cores
from relialib.base.errors import InputError, require_whole
from relialib.base.units import years_text
from relialib.reporting.inputs import Inputs
from relialib.reporting.processes import occupying
from relialib.reporting.sweep.folder import SweepFolder, read_sweep
from relialib.reporting.sweep.pages import withdraw_pages, write_pages
from relialib.reporting.sweep.planning import Run, Snapshot, plan_runs
from relialib.reporting.sweep.plots import run_label
from relialib.reporting.sweep.workers import Outcomes, connect, run_locally, run_on_cluster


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
    """Run a study file or a case over the values of dotted keys, write a folder, and return its table.

    Every run sees the files as they were when the sweep began.
    Runs that the folder holds already are not repeated, and a run that fails is marked so in the table. Local
    workers import the calling script, so a script needs `if __name__ == "__main__":` around this call.

    changes: keys that are changed alike in every run.
    scheduler: the address of a Dask cluster, in place of local processes.
    tell: takes each line of progress.
    """
    if workers is not None:
        require_whole("workers", workers, 1)
        if scheduler:
            raise InputError("Give --workers or --scheduler, not both: a cluster has workers of its own.")
    folder, keys = SweepFolder(out), list(vary)
    folder.require_own()
    with ExitStack() as stack:
        snapshot = Snapshot(stack.enter_context(tempfile.TemporaryDirectory()))
        runs = plan_runs(Inputs.of(study, case, changes), vary, snapshot)
        client = stack.enter_context(connect(scheduler)) if scheduler and _due(folder, runs, reports) else None
        stack.enter_context(occupying(folder.path))
        due = _due(folder, runs, reports)
        outcomes = (
            run_on_cluster(due, reports, client) if client else run_locally(due, reports, workers or usable_cores())
        )
        stack.enter_context(closing(outcomes))
        withdraw_pages(folder.path)
        folder.write_manifest(keys, runs, {})
        errors = _follow(folder, runs, due, outcomes, snapshot, tell)
        folder.write_manifest(keys, runs, errors)
        table = read_sweep(out)
        write_pages(folder.path, table, keys)
    return table


def _due(folder: SweepFolder, runs: list[Run], reports: bool) -> list[Run]:
    valid = {run.id: run for run in runs if run.id}
    return [run for run in valid.values() if not folder.summary(run.id) or (reports and not folder.report(run.id))]


def _follow(
    folder: SweepFolder,
    runs: list[Run],
    due: list[Run],
    outcomes: Outcomes,
    snapshot: Snapshot,
    tell: Callable[[str], None],
) -> dict[str, str]:
    """Store each outcome as it comes, and return the errors by their runs' ids."""
    valid = len({run.id for run in runs if run.id})
    invalid = f", {len(runs) - valid} invalid" if valid < len(runs) else ""
    tell(f"{len(runs)} runs: {valid - len(due)} done before, {len(due)} to do{invalid}.")
    for run in runs:
        if run.error:
            tell(f"  {run_label(run.values)}: failed. {run.error}")
    errors = {}
    for count, (run, outcome) in enumerate(outcomes, 1):
        if outcome.summary:
            folder.store(run.id, outcome.summary, outcome.report)
            verdict = _progress_text(outcome.summary)
        else:
            errors[run.id] = snapshot.naming_originals(outcome.error)
            verdict = f"failed. {errors[run.id]}"
        tell(f"  [{count}/{len(due)}] {run_label(run.values)}: {verdict}")
    return errors


def _progress_text(summary: Mapping[str, Any]) -> str:
    """Return a run's verdict, and the life that it reads."""
    target = summary["target"] or {
        "percent": 10,
        "life_years": summary["empirical_b10_years"],
        "plausible_years": summary["plausible_b10_years"],
        "years": None,
    }
    life, (lowest, highest) = target["life_years"], target["plausible_years"]
    _, low, high = range_texts(life, lowest, highest, target["years"])
    verdict = f"; {summary['verdict']}" if summary["verdict"] else ""
    return f"B{target['percent']:g} = {years_text(life)} years, plausibly {low} to {high}{verdict}"
