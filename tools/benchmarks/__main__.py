"""Print the tables of docs/performance.md. The status is 1 if a figure is beyond its limit."""

import argparse
from collections.abc import Callable, Iterable
from functools import partial
from importlib.util import find_spec

import numpy as np

from relialib.base.compiled import usable_cores
from relialib.base.units import FloatArray
from relialib.study.assessment import simulate_stress
from relialib.study.file.loading import load_case
from tools.benchmarks.coverage import coverage
from tools.benchmarks.explorers import MOST_TIMES_A_DRAW, redraws
from tools.benchmarks.growth import growth, start_up
from tools.benchmarks.long_years import (
    MOST_MEGABYTES,
    MOST_MEGABYTES_READING,
    MOST_TIMES_SLOWER,
    long_years,
    reading_a_year,
)
from tools.benchmarks.ratios import COMPARISONS, Ratio, dynamic
from tools.benchmarks.waiting import WAITS, Wait, reporting


class Tables:
    """Prints Markdown tables, and remembers whether any figure was beyond its limit."""

    def __init__(self) -> None:
        self.missed = False

    def head(self, words: list[str], numbers: list[str]) -> None:
        print(f"\n| {' | '.join(words + numbers)} |\n|{'---|' * len(words)}{'--:|' * len(numbers)}")

    def row(self, *cells: str, missed: bool = False) -> None:
        print(f"| {' | '.join(cells)}{' MISSED' * missed} |", flush=True)
        self.missed |= missed


def seconds(time: float) -> str:
    """Return a time with three digits."""
    return f"{time:.3g} s" if time >= 1 else f"{1000 * time:.3g} ms"


def pv_junction() -> FloatArray:
    """Return the profile of the comparisons, with a slight slope: pyLife would date a plateau by its other end."""
    junction = simulate_stress(load_case("pv-2l"))["IGBT"].temperature
    return junction + 1e-9 * np.arange(len(junction))


def print_peers(tables: Tables, comparisons: Iterable[Callable[[FloatArray], Iterable[Ratio]]] = COMPARISONS) -> None:
    print("" if find_spec("pylife") else "pyLife is not installed, so its rows are left out.", end="")
    tables.head(["Work", "Against"], ["Ours", "Theirs", "Ratio", "Must reach"])
    junction = pv_junction()
    for row in (row for comparison in comparisons for row in comparison(junction)):
        ratio, must = row.theirs / row.ours, f"{row.must:g}×" if row.must else ""
        cells = (row.work, row.against, seconds(row.ours), seconds(row.theirs), f"{ratio:.3g}×", must)
        tables.row(*cells, missed=ratio < (row.must or 0))


def print_waits(tables: Tables, waits: Iterable[Callable[[], Iterable[Wait]]] = WAITS) -> None:
    tables.head(["Work", "Yardstick"], ["Time", "Its time", "Ratio", "At most"])
    for row in (row for measure in waits for row in measure()):
        ratio, most = row.time / row.least, f"{row.most:g}×" if row.most else ""
        cells = (row.work, row.yardstick, seconds(row.time), seconds(row.least), f"{ratio:.2f}×", most)
        tables.row(*cells, missed=ratio > (row.most or np.inf))


def print_start_up(tables: Tables) -> None:
    tables.head(["Command"], ["Time"])
    for command, time in start_up().items():
        tables.row(f"`{command}`", seconds(time))


def print_growth(tables: Tables) -> None:
    tables.head(["Ten times the work"], ["Time", "Grows", "Peak memory [MB]", "Grows"])
    for name, (brief, long), (small, large) in growth(pv_junction()):
        times = (f"{seconds(brief)} to {seconds(long)}", f"{long / brief:.1f}×")
        tables.row(name, *times, f"{small:.3g} to {large:.3g}", f"{large / small:.1f}×")


def print_years(tables: Tables) -> None:
    tables.head(["A year at 1 s"], ["Time", "Against the first", "Peak memory [MB]"])
    years = long_years()
    for case, time, megabytes in years:
        missed = time > MOST_TIMES_SLOWER * years[0][1] or megabytes > MOST_MEGABYTES
        tables.row(
            f"Assessing `{case}`", seconds(time), f"{time / years[0][1]:.1f}×", f"{megabytes:.0f}", missed=missed
        )
    time, megabytes = reading_a_year()
    tables.row("Reading a CSV file", seconds(time), "", f"{megabytes:,.0f}", missed=megabytes > MOST_MEGABYTES_READING)


def print_explorers(tables: Tables) -> None:
    tables.head(["Notebook", "An explorer's slowest control"], ["Redraw", "Bare draw", "Ratio"])
    for notebook, control, redraw, bare in redraws():
        cells = (notebook, control, seconds(redraw), seconds(bare), f"{redraw / bare:.1f}×")
        tables.row(*cells, missed=redraw > MOST_TIMES_A_DRAW * bare)


def print_coverage(tables: Tables) -> None:
    tables.head(["Sampling"], ["Simulations", "B1, fit", "B10, fit", "B1, lives", "B10, lives", "Gain"])
    for sampling, simulations, shares, gain in coverage():
        tables.row(sampling, f"{simulations:,}", *(f"{100 * share:.0f} %" for share in shares), f"{gain:.1f}×")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python run.py benchmark", description=__doc__)
    parser.add_argument("--growth", action="store_true", help="also run ten times the work, which takes some minutes")
    parser.add_argument("--coverage", action="store_true", help="only measure how often the intervals hold")
    parser.add_argument("--years", action="store_true", help="only time the years at 1 s; not on Windows")
    parser.add_argument("--explorers", action="store_true", help="only time the explorers, which runs the whole course")
    parser.add_argument("--mc-dp", action="store_true", help="only compare MC-DP")
    parser.add_argument("--reports", action="store_true", help="only time the reports against `assess`")
    options, tables = parser.parse_args(), Tables()
    only: dict[Callable[[Tables], None], bool] = {
        partial(print_peers, comparisons=[dynamic]): options.mc_dp,
        partial(print_waits, waits=[reporting]): options.reports,
        print_years: options.years,
        print_coverage: options.coverage,
        print_explorers: options.explorers,
    }
    usual: list[Callable[[Tables], None]] = [print_peers, print_waits, print_start_up]
    if options.growth:
        usual.append(print_growth)
    print(f"{usable_cores()} cores")
    for print_table in [printer for printer, asked in only.items() if asked] or usual:
        print_table(tables)
    return tables.missed


if __name__ == "__main__":
    raise SystemExit(main())
