"""A year of wind at 1 s, with every line cycle and peak, against the bond-wire year of the same length."""

import subprocess
import sys
from functools import partial

from benchmarks.timing import best_times
from relialib.study.assessment import assess
from relialib.study.loading import load_case

CASES = ("bond-wire", "wind-turbine")
MOST_TIMES_SLOWER, MOST_MEGABYTES = 3.0, 1000.0
_WHOLE_PROCESS = (
    "import resource, sys, relialib as rl; rl.assess(rl.load_case(sys.argv[1])); "
    "print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == 'darwin' else 1024) / 1e6)"
)


def long_years() -> list[tuple[str, float, float]]:
    """Return each case, the time [s] of its assessment, and the peak memory [MB] of a process that does only that."""
    # Memory first: on Linux a new process inherits its parent's peak.
    peaks = [float(subprocess.check_output([sys.executable, "-c", _WHOLE_PROCESS, case])) for case in CASES]
    times = best_times(*(partial(assess, load_case(case)) for case in CASES), rounds=3, warm_up=1)
    return list(zip(CASES, times, peaks, strict=True))
