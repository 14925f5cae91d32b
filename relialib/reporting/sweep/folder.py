"""A sweep's folder, which is a stored format: docs/sweeps.md describes it."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from relialib import __version__
from relialib.base.errors import InputError
from relialib.base.files import naming_failures, write_whole
from relialib.reporting.sweep.planning import Run

FORMAT = 1
_KIND = "relialib sweep"
COLUMNS = (
    "status", "b1_years", "b1_low_years", "b1_high_years", "b10_years", "b10_low_years", "b10_high_years",
    "empirical_b10_years", "total_b10_years", "weakest", "peak_temperature", "calibrated", "warnings", "error",
    "id", "report", "plausible_low_years", "plausible_high_years", "verdict",
    "target_years", "target_percent", "target_life_years", "target_low_years", "target_high_years",
    "verdict_reasons", "sampling_low_years", "sampling_high_years", "credible_b10_years",
)  # fmt: skip


def read_sweep(folder: str | Path) -> pd.DataFrame:
    """Return the table of a sweep from its folder, even if the sweep was interrupted or is still running.

    Parameters
    ----------
    folder : str or Path
        A folder that `sweep` or `relialib sweep` wrote.

    Returns
    -------
    DataFrame
        A row for each run of the latest sweep there. It has a column for each varied key, and then the results. These
        are the chief ones, and the manual's page on reports and sweeps lists them all.

        - `status`: "done", "failed" or "waiting". `error` says why a run failed.
        - `empirical_b10_years`: the converter's B10, from the simulated lives [years].
        - `plausible_low_years`, `plausible_high_years`: its range under the lifetime model's uncertainty [years].
        - `credible_b10_years`: that B10 by each credible lifetime model, as a dictionary [years].
        - `b1_years`, `b10_years`: B1 and B10 from Weibull fits [years].
        - `verdict`: "meets", "uncertain" or "fails", against the study's target and the parts' ratings.
        - `weakest`: the name of the weakest part.
        - `peak_temperature`: the highest of any part that counts [°C].

    Raises
    ------
    InputError
        If the folder is no sweep's, or has the format of a later version.

    Examples
    --------
    >>> runs = rl.read_sweep("cooling")  # doctest: +SKIP
    >>> runs.loc[runs["verdict"] == "meets", ["cooling.scale", "empirical_b10_years"]]  # doctest: +SKIP
    """
    stored = SweepFolder(folder)
    manifest = stored.manifest()
    rows = []
    for run in manifest["runs"]:
        row = run["values"] | {"status": "waiting", "error": None, "id": run["id"] or None}
        if run["error"]:
            row |= {"status": "failed", "error": run["error"]}
        elif summary := stored.summary(run["id"]):
            row |= {"status": "done", "report": stored.report(run["id"]), **_result_columns(summary)}
        rows.append(row)
    return pd.DataFrame(rows, columns=[*manifest["keys"], *COLUMNS])


class SweepFolder:
    """`sweep.json` lists the latest sweep's runs. `runs/` keeps every finished run by its id."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self._manifest = self.path / "sweep.json"

    def require_own(self) -> None:
        """Refuse a folder that holds anything but a sweep. Hidden files and those of a file manager do not count."""
        with naming_failures(self.path, "use the folder"):
            entries = [entry.name for entry in self.path.iterdir()] if self.path.exists() else []
        if any(not name.startswith(".") and name not in ("Thumbs.db", "desktop.ini") for name in entries):
            self.manifest()

    def manifest(self) -> dict[str, Any]:
        """Return what `sweep.json` holds. Refuse a folder without one that this version can read."""
        stored = _read_json(self._manifest)
        if stored.get("kind") != _KIND or not isinstance(stored.get("format"), int):
            raise InputError(f"{self.path} is no sweep's folder, so it is left alone. Name a new or empty folder.")
        if stored["format"] > FORMAT:
            raise InputError(
                f"{self.path} has format {stored['format']}; this relialib reads up to {FORMAT}. Upgrade it."
            )
        return stored

    def write_manifest(self, keys: Sequence[str], runs: Sequence[Run], errors: Mapping[str, str]) -> None:
        """Store the varied keys and the runs, with the errors of those that failed by their ids."""
        listed = [{"values": run.values, "id": run.id, "error": errors.get(run.id, run.error)} for run in runs]
        stored = {"kind": _KIND, "format": FORMAT, "version": __version__, "keys": keys, "runs": listed}
        write_whole(self._manifest, json.dumps(stored, indent=1) + "\n")

    def summary(self, run_id: str) -> dict[str, Any] | None:
        """Return a finished run's summary, or None if there is none that can be read."""
        stored = _read_json(self.path / "runs" / f"{run_id}.json")
        try:
            _result_columns(stored["summary"])  # Is all there that the table needs?
        except (KeyError, TypeError, ValueError):
            return None
        return dict(stored["summary"]) if stored.get("id") == run_id else None

    def report(self, run_id: str) -> str | None:
        """Return where a run's report is within the folder, if it has one."""
        name = f"runs/{run_id}.html"
        return name if (self.path / name).is_file() else None

    def store(self, run_id: str, summary: Mapping[str, Any], report: str | None) -> None:
        """Keep a finished run. The summary goes last, because it marks the run as done."""
        if report:
            write_whole(self.path / "runs" / f"{run_id}.html", report)
        stored = {"format": FORMAT, "id": run_id, "summary": summary}
        write_whole(self.path / "runs" / f"{run_id}.json", json.dumps(stored) + "\n")


def _result_columns(summary: Mapping[str, Any]) -> dict[str, Any]:
    """Return a run's results by their columns. A summary that an earlier version stored lacks some of them."""
    row = {name: summary.get(name) for name in ("empirical_b10_years", "total_b10_years", "weakest", "verdict")}
    row["peak_temperature"] = max(part["peak_temperature"] for part in summary["components"])
    row["calibrated"] = bool(summary["calibrations"])
    row["warnings"] = " | ".join(summary["warnings"])
    row["verdict_reasons"] = " | ".join(summary.get("verdict_reasons", ()))
    for life in ("b1", "b10"):
        row[f"{life}_years"] = float(summary[f"{life}_years"])
        row[f"{life}_low_years"], row[f"{life}_high_years"] = summary[f"{life}_interval_years"]
    row["plausible_low_years"], row["plausible_high_years"] = summary.get("plausible_b10_years", (None, None))
    row["credible_b10_years"] = summary.get("credible_b10_years")
    interval = summary.get("empirical_b10_interval_years", (None, None))
    if target := summary.get("target"):
        interval = target.get("interval_years", interval if target["percent"] == 10 else (None, None))
        row |= {f"target_{name}": target[name] for name in ("years", "percent", "life_years")}
        row["target_low_years"], row["target_high_years"] = target["plausible_years"]
    row["sampling_low_years"], row["sampling_high_years"] = interval
    return row


def _read_json(path: Path) -> dict[str, Any]:
    """Return the object in a JSON file, or an empty one if the file is missing or damaged."""
    try:
        stored = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return stored if isinstance(stored, dict) else {}
