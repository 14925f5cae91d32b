"""Time and peak memory at the usual size and at ten times it, and the time to start."""

import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from relialib.base.units import FloatArray
from relialib.reliability.monte_carlo import monte_carlo
from relialib.study.assessment import assess, simulate_stress
from relialib.study.file.loading import load_case
from relialib.study.file.schema import Study
from relialib.study.resolve import source_profile
from relialib.wearout.rainflow import count_cycles
from tools.benchmarks.timing import Work, best_times, peak_megabytes


def growth(junction: FloatArray) -> Iterator[tuple[str, list[float], list[float]]]:
    """Yield each kind of work, its two times [s] and its two peaks [MB]."""
    decade, noise = np.tile(junction, 10), np.random.default_rng(0).normal(60, 10, 10_000_000)
    run, study = partial(monte_carlo, step=300.0), load_case("bond-wire")
    pairs: dict[str, tuple[Work, Work]] = {
        "count_cycles: 1 to 10 million samples": (
            partial(count_cycles, noise[:1_000_000]),
            partial(count_cycles, noise),
        ),
        "The bond-wire year: 3.2 to 32 million samples": (
            partial(simulate_stress, study.replace({"profile.refine_to": 10})),
            partial(simulate_stress, study),
        ),
        "The drive cycle: 1 to 10 WLTC in a trip": _tenfold(load_case("electric-vehicle")),
        "The wind: 1 to 10 years at 10 s": _tenfold(load_case("wind-turbine").replace({"profile.refine_to": 10})),
    }
    for method in ("sp", "sdp", "dp"):
        usual = partial(run, junction, method=method)
        pairs[f"MC-{method.upper()}: 1 to 10 years at 5 min"] = (usual, partial(run, decade, method=method))
        pairs[f"MC-{method.upper()}: 10,000 to 100,000 simulations"] = (usual, partial(usual, simulations=100_000))
    for name, works in pairs.items():
        slow = name.startswith(("MC-DP", "The bond", "The wind"))
        times = best_times(*works, rounds=1 if slow else 5, warm_up=0 if slow else 2)
        yield name, times, [peak_megabytes(work) for work in works]


def _tenfold(study: Study) -> tuple[Work, Work]:
    """Return the assessment of a study, and the same with its profile ten times as long."""
    profile = source_profile(study)
    longer = replace(profile, channels={name: np.tile(values, 10) for name, values in profile.channels.items()})
    assess(study, profile)  # Its kernels load.
    return partial(assess, study, profile), partial(assess, study, longer)


def start_up() -> dict[str, float]:
    """Return the time [s] of commands in a new process, with the kernels compiled already."""
    commands = {
        "python -c pass": ["-c", "pass"],
        "import relialib": ["-c", "import relialib"],
        "relialib --help": ["-m", "relialib", "--help"],
        "relialib assess --case pv-2l": ["-m", "relialib", "assess", "--case", "pv-2l"],
    }
    works = [
        partial(subprocess.run, [sys.executable, *words], capture_output=True, check=True)
        for words in commands.values()
    ]
    return dict(zip(commands, best_times(*works, rounds=3), strict=True))
