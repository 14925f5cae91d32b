"""Time the first `assess` of a new install against a later one, on Linux or macOS.

With no argument, this installs a copy of the checkout by `run.py`, and fails if the ratio is over its bound. Given the
`relialib` command of another new install, it only reports: pip runs no code after it installs, so it compiles nothing.
"""

import os
import sys
import tempfile
from pathlib import Path

from tools.installs.environments import call, copy_checkout

LARGEST_RATIO = 2


def processor_time(command: list[str], folder: Path) -> float:
    """Return the processor time [s] of one `assess`. A busy machine changes that less than the time on the clock."""
    before = os.times()
    call(*command, "assess", "--case", "pv-2l", folder=folder)
    after = os.times()
    return after.children_user - before.children_user + after.children_system - before.children_system


def first_over_later(command: list[str], folder: Path) -> float:
    """Print the times of a first and a second run, and return their ratio."""
    first = processor_time(command, folder)
    later = processor_time(command, folder)
    print(f"The first run took {first:.1f} s of processor time and the next {later:.1f} s: {first / later:.1f} times.")
    return first / later


def main(command: list[str]) -> int:
    if os.name == "nt":
        sys.exit("Python on Windows does not tell the processor time of a command.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ.pop("NUMBA_CACHE_DIR", None)  # It may hold the kernels of an earlier install.
        if command:
            first_over_later(command, folder)
            return 0
        command = [sys.executable, str(copy_checkout(folder / "checkout") / "run.py")]
        call(*command, "--version")  # This installs.
        if first_over_later(command, folder) > LARGEST_RATIO:
            sys.exit(f"After run.py's install, the first run may take at most {LARGEST_RATIO} times a later one.")
    return 0


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
