"""A sweep's folder, which is a stored format: docs/reports-and-sweeps.md describes it."""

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
_MARK = "relialib sweep"
_LIVES = ("b1", "b10")
COLUMNS = (
    "status",
    *(f"{life}{end}_years" for life in _LIVES for end in ("", "_low", "_high")),
    *("empirical_b10_years", "total_b10_years", "weakest", "peak_temperature", "calibrated", "warnings", "error"),
    *("id", "report", "plausible_low_years", "plausible_high_years", "verdict"),
    *("target_years", "target_percent", "target_life_years", "target_low_years", "target_high_years"),
    *("verdict_reasons", "sampling_low_years", "sampling_high_years"),
)


class SweepFolder:
    """`sweep.json` lists the latest sweep's runs. `runs/` keeps every finished run by its id."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self._manifest = self.path / "sweep.json"

    def require_own(self) -> None:
        """Refuse a folder that holds anything but a sweep."""
        with naming_failures(self.path, "use the folder"):
            entries = [entry.name for entry in self.path.iterdir()] if self.path.exists() else []
        if any(not name.startswith(".") and name not in ("Thumbs.db", "desktop.ini") for name in entries):
            self.manifest()

    def manifest(self) -> dict[str, Any]:
        """Return what `sweep.json` holds."""
        table = _read_json(self._manifest)
        if table.get("kind") != _MARK or not isinstance(table.get("format"), int):
            raise InputError(f"{self.path} is no sweep's folder, so it is left alone. Name a new or empty folder.")
        if table["format"] > FORMAT:
            raise InputError(
                f"{self.path} has format {table['format']}; this relialib reads up to {FORMAT}. Upgrade it."
            )
        return table

    def write_manifest(self, keys: Sequence[str], runs: Sequence[Run], errors: Mapping[str, str]) -> None:
        """Store the varied keys and the runs, with the errors of those that failed by their ids."""
        listed = [{"values": run.values, "id": run.id, "error": errors.get(run.id, run.error)} for run in runs]
        table = {"kind": _MARK, "format": FORMAT, "version": __version__, "keys": keys, "runs": listed}
        write_whole(self._manifest, json.dumps(table, indent=1) + "\n")

    def summary(self, run_id: str) -> dict[str, Any] | None:
        """Return a finished run's summary, or None if there is none that can be read."""
        stored = _read_json(self.path / "runs" / f"{run_id}.json")
        try:
            _results(stored["summary"])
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


def read_sweep(folder: str | Path) -> pd.DataFrame:
    """Return a sweep's table: a row for each run, with a column for each varied key and then its results."""
    stored, rows = SweepFolder(folder), []
    manifest = stored.manifest()
    for run in manifest["runs"]:
        summary = None if run["error"] else stored.summary(run["id"])
        status = "done" if summary else "failed" if run["error"] else "waiting"
        row = run["values"] | {"status": status, "error": run["error"] or None, "id": run["id"] or None}
        rows.append(row | (_results(summary) | {"report": stored.report(run["id"])} if summary else {}))
    return pd.DataFrame(rows, columns=[*manifest["keys"], *COLUMNS])


def _results(summary: Mapping[str, Any]) -> dict[str, Any]:
    row = {name: summary.get(name) for name in ("empirical_b10_years", "total_b10_years", "weakest")}
    for life in _LIVES:
        row[f"{life}_years"] = float(summary[f"{life}_years"])
        row[f"{life}_low_years"], row[f"{life}_high_years"] = summary[f"{life}_interval_years"]
    # A run that an earlier version stored has none of these.
    row["plausible_low_years"], row["plausible_high_years"] = summary.get("plausible_b10_years", (None, None))
    interval = summary.get("empirical_b10_interval_years", (None, None))
    if target := summary.get("target"):
        interval = target.get("interval_years", interval if target["percent"] == 10 else (None, None))
        row |= {f"target_{name}": target[name] for name in ("years", "percent", "life_years")}
        row["target_low_years"], row["target_high_years"] = target["plausible_years"]
    row["sampling_low_years"], row["sampling_high_years"] = interval
    return row | {
        "verdict_reasons": " | ".join(summary.get("verdict_reasons", ())),
        "verdict": summary.get("verdict"),
        "peak_temperature": max(part["peak_temperature"] for part in summary["components"]),
        "calibrated": bool(summary["calibrations"]),
        "warnings": " | ".join(summary["warnings"]),
    }


def _read_json(path: Path) -> dict[str, Any]:
    try:
        table = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return table if isinstance(table, dict) else {}
