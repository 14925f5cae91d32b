"""Worker processes that end with their command, and folders that one command at a time writes to."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import TypeVar

from filelock import FileLock, Timeout
from tqdm import tqdm

from relialib.base.errors import InputError
from relialib.base.files import naming_failures
from relialib.base.imports import skip_address_grammar

# Python then leaves the current folder off its path, so a user's pvlib.py or signal.py there is not imported.
SAFE_PATH = "PYTHONSAFEPATH"
LOCK = ".relialib.lock"
Result = TypeVar("Result")


@contextmanager
def worker_pools(threads: int | None = None) -> Iterator[Callable[[int], ProcessPoolExecutor]]:
    """Yield a function that makes a pool of so many workers, each with at most `threads` threads for Numba.

    The workers end with the block, or with this process if it is killed. Each of them waits on a pipe, the lifeline,
    whose other end only this process holds. The system closes that end however the process ends.
    """
    context = multiprocessing.get_context("spawn")
    lifeline, our_end = context.Pipe(duplex=False)
    with our_end, ExitStack() as cleanup:

        def new_pool(workers: int) -> ProcessPoolExecutor:
            pool = ProcessPoolExecutor(workers, context, initializer=_start_worker, initargs=(lifeline, threads))
            cleanup.callback(pool.shutdown, cancel_futures=True)
            return pool

        if SAFE_PATH not in os.environ:
            os.environ[SAFE_PATH] = "1"
            cleanup.callback(os.environ.pop, SAFE_PATH, None)
        try:
            yield new_pool
        except BaseException:
            our_end.close()  # This ends the busy workers, for which the pools would otherwise wait.
            raise


def first_done(futures: Collection[Future[Result]]) -> set[Future[Result]]:
    """Wait until one of some futures is done, and return all that are."""
    done: set[Future[Result]] = set()
    while futures and not done:
        # On Windows, Ctrl-C takes effect only when a wait ends, so each is short.
        done = wait(futures, timeout=0.2, return_when=FIRST_COMPLETED).done
    return done


@contextmanager
def occupying(folder: Path) -> Iterator[None]:
    """Make a folder, and lock it against other commands until the block or the process ends."""
    lock = FileLock(folder / LOCK, timeout=0)
    with naming_failures(folder, "write to the folder"):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire()
        except Timeout:
            raise InputError(f"Another command is writing to {folder}. Wait for it, or name another folder.") from None
    try:
        yield
    finally:
        with suppress(OSError):  # Windows removes it only on release.
            (folder / LOCK).unlink()
        lock.release()


def _start_worker(lifeline: Connection, threads: int | None) -> None:
    """Limit a worker's threads, leave Ctrl-C to its command, and end it when the lifeline is closed."""

    def end_with_command() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    skip_address_grammar()
    if threads:
        os.environ["NUMBA_NUM_THREADS"] = str(threads)
    tqdm.set_lock(threading.RLock())  # Its own lock is a semaphore, which an abrupt end would leak.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_command, daemon=True).start()
