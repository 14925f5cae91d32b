"""Run the tests in a new environment with each dependency at its lower bound. Arguments go to pytest."""

import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from run import ROOT, TASKS
from tools.installs.environments import new_environment, uv_install

# These two also allow Colab's older versions, which `colab` tests. mat-io and JupyterLab need newer ones.
ABOVE_COLABS = {"numpy": "2.2.2", "ipywidgets": "8.1"}


def lower_bounds() -> list[str]:
    """Return a pin for each lower bound in pyproject.toml, with those of the extras."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = project["dependencies"] + [line for extra in project["optional-dependencies"].values() for line in extra]
    bounds = (re.match(r"([\w-]+)(?:\[\w+\])?>=([\d.]+)", line) for line in declared)
    versions = {bound[1]: bound[2] for bound in bounds if bound} | ABOVE_COLABS
    return [f"{name}=={version}" for name, version in versions.items()]


def main(arguments: list[str]) -> int:
    with tempfile.TemporaryDirectory() as folder:
        pins = Path(folder, "lowest.txt")
        pins.write_text("\n".join(lower_bounds()))
        print(f"Python {sys.version.split()[0]}, with {' '.join(lower_bounds())}", flush=True)
        python = new_environment(Path(folder, "venv"))
        options = ["--only-binary", ":all:", "--no-binary", "relialib", "--editable"]
        uv_install(python, "--constraint", pins, *options, f"{ROOT}[dev]")
        return subprocess.call([python, "-m", *TASKS["test"][0], *arguments], cwd=ROOT)


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
