"""Carrying out a sweep's runs, in local processes or on a Dask cluster."""

import tempfile
import warnings
from collections import deque
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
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
from relialib.base.options import option
from relialib.base.progress import reporting_to
from relialib.reporting.inputs import Inputs
from relialib.reporting.processes import first_done, worker_pools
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


def run_locally(runs: Sequence[Run], report: bool, workers: int) -> Outcomes:
    """Yield each run with its outcome as it ends, from at most so many local processes.

    A process that dies breaks its whole pool. So each worker is a pool of its own, and takes only its own run with it.
    That run is tried once more.
    """
    workers = min(workers, len(runs) or 1)
    waiting = deque((run, False) for run in runs)  # each with whether its process has died before
    idle: list[ProcessPoolExecutor] = []
    busy: dict[Future[Outcome], tuple[Run, bool, ProcessPoolExecutor]] = {}
    with worker_pools(threads=max(1, usable_cores() // workers)) as new_pool:
        while waiting or busy:
            while waiting and len(busy) < workers:
                pool = idle.pop() if idle else new_pool(1)
                run, died_before = waiting[0]
                with suppress(BrokenProcessPool):  # It was killed while idle, so the run waits for the next.
                    busy[pool.submit(carry_out, run.inputs, report)] = (run, died_before, pool)
                    waiting.popleft()
            for future in first_done(busy):
                run, died_before, pool = busy.pop(future)
                if not future.exception():
                    idle.append(pool)
                    yield run, future.result()
                elif died_before:
                    yield run, Outcome(error="Its process ended twice without a result. Memory may have run out.")
                else:
                    waiting.appendleft((run, True))


def connect(address: str) -> "Client":
    """Return a client of the Dask scheduler at an address."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(f'{option("scheduler")} needs Dask. Install it with: pip install "relialib[dask]"') from None
    try:
        return Client(address, timeout=CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from None


def run_on_cluster(runs: Sequence[Run], report: bool, client: "Client") -> Outcomes:
    """Yield each run with its outcome from a Dask cluster. Its workers are sent the files, so need no shared disk."""
    from distributed import as_completed

    contents: dict[Path, Any] = {}
    futures = {}
    for run in runs:
        for path in set(run.files.values()) - set(contents):
            # Data that is scattered dies with the worker that holds it. The result of a task can be made again.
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


def carry_out(inputs: Inputs, report: bool) -> Outcome:
    """Assess one run, with or without a report. It never raises, because one failure must not stop the rest."""
    try:
        if report:
            from relialib.reporting.report.writing import render_report

            html, run_summary = render_report(inputs)
            return Outcome(summary=run_summary, report=html)
        with reporting_to(lambda _: None):  # no progress bars
            return Outcome(summary=summary(assess(*inputs.resolve())))
    except Exception as error:
        return _failure(error)


def carry_out_copy(inputs: Inputs, report: bool, files: Mapping[str, tuple[str, str, bytes]], version: str) -> Outcome:
    """Assess one run on another machine. `files` holds the path, name and content of each file, by its dotted key."""
    if version != __version__:
        return Outcome(error=f"A worker has relialib {__version__}, not {version}. Install the same everywhere.")
    with tempfile.TemporaryDirectory() as folder:
        copies = {}
        for index, (key, (_, name, content)) in enumerate(files.items()):
            copies[key] = Path(folder, str(index), name)
            copies[key].parent.mkdir()
            copies[key].write_bytes(content)
        outcome = carry_out(reading_from(inputs, copies), report)
    for key, (original, _, _) in files.items():
        outcome = replace(outcome, error=outcome.error.replace(str(copies[key]), original))
    return outcome


def _failure(error: Exception) -> Outcome:
    """Return the outcome of a run that raised. An error that was not written for users is given with its type."""
    return Outcome(error=str(error) if isinstance(error, InputError | RunError) else f"{type(error).__name__}: {error}")
