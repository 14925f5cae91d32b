"""Worker processes that end with their command, and folders that one command at a time writes to."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from pathlib import Path

from filelock import FileLock, Timeout
from tqdm import tqdm

from relialib.base.errors import InputError
from relialib.base.files import naming_failures

# Python then leaves the current folder off its path, so a user's pvlib.py or signal.py there is not imported.
SAFE_PATH = "PYTHONSAFEPATH"
LOCK = ".relialib.lock"


@contextmanager
def worker_pools(threads: int | None = None) -> Iterator[Callable[[int], ProcessPoolExecutor]]:
    """Yield a maker of pools of some size. Their workers end with the block, or with this process if it is killed."""
    context, pools = multiprocessing.get_context("spawn"), list[ProcessPoolExecutor]()
    lifeline, held = context.Pipe(duplex=False)

    def new_pool(workers: int) -> ProcessPoolExecutor:
        pools.append(ProcessPoolExecutor(workers, context, _start_worker, (lifeline, threads)))
        return pools[-1]

    was_set = SAFE_PATH in os.environ
    os.environ.setdefault(SAFE_PATH, "1")
    try:
        yield new_pool
    except BaseException:
        held.close()  # which ends the busy workers
        raise
    finally:
        if not was_set:
            os.environ.pop(SAFE_PATH, None)
        for pool in pools:
            pool.shutdown(cancel_futures=True)
        held.close()


@contextmanager
def occupying(folder: Path) -> Iterator[None]:
    """Make a folder, show that it can be written to, and keep other commands out. The lock ends with the process."""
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
    """Share the cores out, and end this process when its command ends."""

    def end_with_command() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    if threads:
        os.environ["NUMBA_NUM_THREADS"] = str(threads)
    tqdm.set_lock(threading.RLock())  # Its own lock is a semaphore, which an abrupt end would leak.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_command, daemon=True).start()
