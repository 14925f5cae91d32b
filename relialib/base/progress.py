"""Progress of long runs: a bar on a terminal or in a notebook, or a listener's callback."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from tqdm import tqdm

_listener: ContextVar[Callable[[float], None] | None] = ContextVar("listener", default=None)


@contextmanager
def reporting_to(listener: Callable[[float], None]) -> Iterator[None]:
    """Send the finished share of each long run within the block to a listener, in place of the bar."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def progress(total: int, label: str) -> Iterator[Callable[[int], None]]:
    """Yield a function that marks some of the total as done. RELIALIB_PROGRESS=0 or 1 forces the bar off or on."""
    listener = _listener.get()
    done = 0
    watched = sys.stderr.isatty() or "ipykernel" in sys.modules
    shown = listener is None and os.environ.get("RELIALIB_PROGRESS", "1" if watched else "0") != "0"
    with tqdm(total=total, desc=label, delay=1.5, leave=False, unit="", unit_scale=True, disable=not shown) as bar:

        def advance(amount: int) -> None:
            nonlocal done
            done += amount
            bar.update(amount)
            if listener:
                listener(done / total)

        yield advance
