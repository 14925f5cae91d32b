"""Carrying out a sweep's runs, in local processes or on a Dask cluster."""

import tempfile
import warnings
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from relialib import __version__
from relialib.analysis.summary import summary
from relialib.base.compiled import usable_cores
from relialib.base.errors import InputError, RunError
from relialib.base.files import naming_failures
from relialib.base.progress import reporting_to
from relialib.reporting.inputs import Inputs
from relialib.reporting.processes import worker_pools
from relialib.reporting.sweep.planning import Run, reading_from
from relialib.study.assessment import assess

if TYPE_CHECKING:
    from distributed import Client

CONNECT_TIMEOUT = 10  # s


@dataclass(frozen=True)
class Outcome:
    """What a run gave: a summary and perhaps a report, or an error."""

    summary: dict[str, Any] | None = None
    report: str | None = None
    error: str = ""


Outcomes = Generator[tuple[Run, Outcome], None, None]


def carry_out(inputs: Inputs, report: bool) -> Outcome:
    """Return one run's outcome. It never raises, because one failure must not stop the rest."""
    try:
        if report:
            from relialib.reporting.report.writing import render_report

            html, table = render_report(inputs)
            return Outcome(table, html)
        with reporting_to(lambda _: None):
            return Outcome(summary(assess(*inputs.resolve())))
    except Exception as error:
        return _failure(error)


def run_locally(runs: Sequence[Run], report: bool, workers: int) -> Outcomes:
    """Yield outcomes as they come. Each worker is a pool of its own, so one that is killed takes only its own run."""
    workers = min(workers, len(runs) or 1)
    waiting = [(run, False) for run in reversed(runs)]
    idle: list[ProcessPoolExecutor] = []
    busy: dict[Future[Outcome], tuple[Run, bool, ProcessPoolExecutor]] = {}
    with worker_pools(max(1, usable_cores() // workers)) as new_pool:
        while waiting or busy:
            while waiting and len(busy) < workers:
                pool = idle.pop() if idle else new_pool(1)
                with suppress(BrokenProcessPool):  # It was killed while idle.
                    future = pool.submit(carry_out, waiting[-1][0].inputs, report)
                    busy[future] = (*waiting.pop(), pool)
            for future in wait(busy, return_when=FIRST_COMPLETED).done:
                run, retried, pool = busy.pop(future)
                if not future.exception():
                    idle.append(pool)
                    yield run, future.result()
                elif retried:
                    yield run, Outcome(error="Its process ended twice without a result. Memory may have run out.")
                else:
                    waiting.append((run, True))


def connect(address: str) -> "Client":
    """Return a client of the Dask scheduler at an address."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. Install it with: pip install "relialib[dask]"') from None
    try:
        return Client(address, timeout=CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from None


def run_on_cluster(runs: Sequence[Run], report: bool, client: "Client") -> Outcomes:
    """Yield outcomes from a Dask cluster. Its workers are sent each file's content, so they need no shared disk."""
    from distributed import as_completed

    contents: dict[Path, Any] = {}
    futures = {}
    for run in runs:
        for path in set(run.files.values()) - set(contents):
            # As a task and not scattered, a file outlives the worker that held it.
            with naming_failures(path, "read"), warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                contents[path] = client.submit(bytes, path.read_bytes(), pure=False)
        files = {key: (str(path), path.name, contents[path]) for key, path in run.files.items()}
        futures[client.submit(carry_out_copy, run.inputs, report, files, __version__, pure=False)] = run
    for future in as_completed(futures, loop=client.loop):
        try:
            outcome = future.result()
        except Exception as error:  # Its workers died, or have no relialib.
            outcome = _failure(error)
        yield futures[future], outcome


def carry_out_copy(inputs: Inputs, report: bool, files: Mapping[str, tuple[str, str, bytes]], version: str) -> Outcome:
    """Carry out a run on copies of its files, each given by its dotted key as its path, name and content."""
    if version != __version__:
        return Outcome(error=f"A worker has relialib {__version__}, not {version}. Install the same everywhere.")
    with tempfile.TemporaryDirectory() as folder:
        copies = {}
        for index, (key, (_, name, content)) in enumerate(files.items()):
            copy = Path(folder, str(index), name)
            copy.parent.mkdir()
            copy.write_bytes(content)
            copies[key] = copy
        outcome = carry_out(reading_from(inputs, copies), report)
    for key, copy in copies.items():
        outcome = replace(outcome, error=outcome.error.replace(str(copy), files[key][0]))
    return outcome


def _failure(error: Exception) -> Outcome:
    return Outcome(error=str(error) if isinstance(error, InputError | RunError) else f"{type(error).__name__}: {error}")
