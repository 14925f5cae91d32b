"""Runs MC-DP's simulations on several threads, with a progress bar."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.progress import progress
from relialib.base.units import FloatArray, IntArray

CycleCounter = TypeVar("CycleCounter")


def in_batches(
    damage_of: Callable[[CycleCounter, IntArray], ArrayLike],
    new_counter: Callable[[], CycleCounter],
    simulations: IntArray,
    *,
    size: int,
    threads: int,
    label: str,
) -> FloatArray:
    """Return `damage_of(counter, batch)` for all simulations, in batches of a size. Each thread has its own counter."""
    damage = np.empty(len(simulations))
    beginnings = iter(range(0, len(simulations), size))  # shared, so that a thread that is held up takes fewer
    finished = [0] * min(threads, len(simulations))  # simulations, by thread
    stop = threading.Event()

    def work(thread: int) -> None:
        counter = new_counter()
        for begin in beginnings:
            if stop.is_set():
                return
            batch = simulations[begin : begin + size]
            damage[begin : begin + size] = damage_of(counter, batch)
            finished[thread] += len(batch)

    with ThreadPoolExecutor(threads) as pool, progress(len(simulations), label) as advance:
        try:
            running = {pool.submit(work, thread) for thread in range(len(finished))}
            reported = 0
            while running:
                ended, running = wait(running, timeout=0.1)
                for future in ended:
                    future.result()  # raises the thread's error, if it had one
                newly_finished = sum(finished) - reported
                advance(newly_finished)
                reported += newly_finished
        finally:
            stop.set()  # After Ctrl-C or an error, each thread ends with its current batch.
    return damage
