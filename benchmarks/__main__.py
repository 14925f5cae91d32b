"""Print the tables of docs/performance.md. The status is 1 if a ratio is below what it must reach."""

import argparse

import numpy as np

from benchmarks.coverage import coverage
from benchmarks.growth import growth, start_up
from benchmarks.long_years import MOST_MEGABYTES, MOST_TIMES_SLOWER, long_years
from benchmarks.ratios import COMPARISONS
from relialib.base.compiled import usable_cores
from relialib.study.loading import load_case
from relialib.study.stress import simulate_stress


def seconds(time: float) -> str:
    """Return a time with three digits."""
    return f"{time:.3g} s" if time >= 1 else f"{1000 * time:.3g} ms"


def print_long_years() -> bool:
    """Print the years at 1 s, and return whether one is beyond its limits."""
    print("| A year at 1 s | Time | Against the first | Peak memory [MB] |\n|---|--:|--:|--:|")
    years, missed = long_years(), False
    for case, time, megabytes in years:
        beyond = time > MOST_TIMES_SLOWER * years[0][1] or megabytes > MOST_MEGABYTES
        print(f"| `{case}` | {seconds(time)} | {time / years[0][1]:.1f}× | {megabytes:.0f}{' MISSED' * beyond} |")
        missed |= beyond
    return missed


def main() -> int:
    parser = argparse.ArgumentParser(prog="python run.py benchmark", description=__doc__)
    parser.add_argument("--growth", action="store_true", help="also run ten times the work, which takes some minutes")
    parser.add_argument("--coverage", action="store_true", help="only measure how often the intervals hold")
    parser.add_argument("--years", action="store_true", help="only time the years at 1 s; not on Windows")
    options, missed = parser.parse_args(), False
    if options.years:
        return print_long_years()
    if options.coverage:
        print(
            "| Sampling | Simulations | B1, fit | B10, fit | B1, lives | B10, lives | Gain |\n|---" + "|--:" * 6 + "|"
        )
        for sampling, simulations, shares, gain in coverage():
            cells = " | ".join(f"{100 * share:.0f} %" for share in shares)
            print(f"| {sampling} | {simulations:,} | {cells} | {gain:.1f}× |", flush=True)
        return 0
    junction = simulate_stress(load_case("pv-2l"))["IGBT"].temperature
    junction = junction + 1e-9 * np.arange(len(junction))  # pyLife would date a plateau by its other end.
    print(
        f"{usable_cores()} cores\n\n| Work | Against | Ours | Theirs | Ratio | Must reach |\n|---|---|--:|--:|--:|--:|"
    )
    for comparison in COMPARISONS:
        for row in comparison(junction):
            ratio = row.theirs / row.ours
            short = row.must is not None and ratio < row.must
            must = "" if row.must is None else f"{row.must:g}×{' MISSED' * short}"
            print(
                f"| {row.work} | {row.against} | {seconds(row.ours)} | {seconds(row.theirs)} | {ratio:.3g}× | {must} |"
            )
            missed |= short
    print("\n| Command | Time |\n|---|--:|")
    for command, time in start_up().items():
        print(f"| `{command}` | {seconds(time)} |")
    if options.growth:
        print("\n| Ten times the work | Time | Grows | Peak memory [MB] | Grows |\n|---|--:|--:|--:|--:|")
        for name, (brief, long), (small, large) in growth(junction):
            times = f"{seconds(brief)} to {seconds(long)} | {long / brief:.1f}×"
            print(f"| {name} | {times} | {small:.3g} to {large:.3g} | {large / small:.1f}× |", flush=True)
    return missed


if __name__ == "__main__":
    raise SystemExit(main())
