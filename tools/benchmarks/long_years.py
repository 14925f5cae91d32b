"""Years at 1 s: that of the wind, with every line cycle and peak, against the bond-wire year; and reading one."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from relialib.base.units import YEAR
from relialib.study.assessment import assess
from relialib.study.file.loading import load_case
from tools.benchmarks.timing import best_times
from tools.benchmarks.waiting import write_log

CASES = ("bond-wire", "wind-turbine")
MOST_TIMES_SLOWER, MOST_MEGABYTES, MOST_MEGABYTES_READING = 3.0, 1000.0, 1500.0
_WHOLE_PROCESS = """
import resource, sys, time, relialib as rl
began = time.perf_counter()
{work}
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == 'darwin' else 1024)
print(time.perf_counter() - began, peak / 1e6)
"""


def long_years() -> list[tuple[str, float, float]]:
    """Return each case, the time [s] of its assessment, and the peak memory [MB] of a process that does only that."""
    # Memory first: on Linux a new process inherits its parent's peak.
    peaks = [_in_a_new_process("rl.assess(rl.load_case(sys.argv[1]))", case)[1] for case in CASES]
    times = best_times(*(partial(assess, load_case(case)) for case in CASES), rounds=3, warm_up=1)
    return list(zip(CASES, times, peaks, strict=True))


def reading_a_year() -> tuple[float, float]:
    """Return the time [s] and the peak memory [MB] of a process that reads a CSV file of 1 GB."""
    with tempfile.TemporaryDirectory() as folder:
        return _in_a_new_process("rl.read_profile(sys.argv[1])", str(write_log(Path(folder, "log.csv"), round(YEAR))))


def _in_a_new_process(work: str, argument: str) -> tuple[float, float]:
    time, peak = subprocess.check_output([sys.executable, "-c", _WHOLE_PROCESS.format(work=work), argument]).split()
    return float(time), float(peak)
