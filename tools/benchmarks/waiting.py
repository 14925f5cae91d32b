"""What a user waits for, each against the least that it could take. The profiles are synthetic."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose, assert_array_equal

from relialib.analysis.sensitivity import sensitivities
from relialib.base.units import DAY
from relialib.io.profiles.reading import read_profile
from relialib.study.assessment import assess
from relialib.study.file.loading import load_case, template_file
from tools.benchmarks.timing import best_times

ROWS = 3_000_000
MOST_TIMES_ASSESS = {"pv": 3, "ev": 4}  # for the report of each template


@dataclass(frozen=True)
class Wait:
    """The time of some work and that of its yardstick [s], and the ratio that it must stay under."""

    work: str
    yardstick: str
    time: float
    least: float
    most: float | None = None


def write_log(path: Path, rows: int) -> Path:
    """Write a clean CSV file of ISO times at 1 s, irradiance and ambient."""
    random, batch = np.random.default_rng(0), 1_000_000
    for begin in range(0, rows, batch):
        seconds = np.arange(begin, min(begin + batch, rows))
        sun, noise = -np.cos(2 * np.pi * seconds / DAY), random.standard_normal((2, len(seconds)))
        columns = {
            "time": np.datetime64("2023-01-01") + seconds.astype("timedelta64[s]"),
            "irradiance (W/m2)": (np.maximum(sun, 0) * (900 + 20 * noise[0])).round(1),
            "ambient (C)": (15 + 8 * sun + 0.05 * noise[1]).round(2),
        }
        pd.DataFrame(columns).to_csv(path, mode="a", header=not begin, index=False)
    return path


def reading() -> Iterator[Wait]:
    """A long log, with all its checks."""
    with tempfile.TemporaryDirectory() as folder:
        path = write_log(Path(folder, "log.csv"), ROWS)
        assert_array_equal(read_profile(path).channels["ambient"], pd.read_csv(path)["ambient (C)"])
        seconds, least = best_times(
            lambda: read_profile(path), lambda: pd.read_csv(path, parse_dates=["time"]), warm_up=0
        )
    yield Wait(f"Reading a CSV file of {ROWS:,} rows", "`pandas.read_csv` with dates", seconds, least, 3)


def default_sensitivities() -> Iterator[Wait]:
    """Those of a year at 1 s. The check moves the load in the whole year."""
    study, key = load_case("bond-wire"), "profile.power_scale"
    assert_allclose(sensitivities(study)[key], sensitivities(study, [key])[key], 0.05)
    seconds, least = best_times(partial(sensitivities, study), partial(assess, study), rounds=2, warm_up=0)
    yield Wait("Default `sensitivities` on `bond-wire`", "One `assess`", seconds, least, 4)


def reporting() -> Iterator[Wait]:
    """Whole commands, each in a new process."""
    with tempfile.TemporaryDirectory() as folder:

        def run(template: str, command: str, *flags: str) -> None:
            words = [sys.executable, "-m", "relialib", command, str(template_file(template)), *flags]
            subprocess.run(words, cwd=folder, capture_output=True, check=True)

        commands = (["report"], ["report", "--no-sensitivity"], ["assess"])
        for name, most in MOST_TIMES_ASSESS.items():
            whole, short, least = best_times(*(partial(run, name, *words) for words in commands), rounds=3, warm_up=0)
            yield Wait(f"`report` on the template `{name}`", "`assess`", whole, least, most)
            yield Wait("The same with `--no-sensitivity`", "`assess`", short, least)


WAITS = (reading, default_sensitivities, reporting)
