"""Ask the package index whether each system and Python can install from wheels alone. Nothing is installed or run."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product

from run import PYTHONS, ROOT

SYSTEMS = {
    "Windows": "x86_64-pc-windows-msvc",
    "Mac, Apple silicon": "aarch64-apple-darwin",
    "Mac, Intel": "x86_64-apple-darwin",
    "Linux": "x86_64-manylinux_2_28",
}
MACOS = "14.0"
PATCHES = {"3.11": "3.11.5"}  # A pin needs it, so older ones get the ranges.
UNSUPPORTED = {("Mac, Intel", "3.14")}  # Numba's last wheels there are for 3.13.


def resolve(system: str, python: str) -> str:
    """Return what `run.py test`, which needs every extra, would install: "pins", "ranges" or "none"."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--quiet", "--extra", "dev"]
    command += ["--only-binary", ":all:", "--prerelease", "disallow"]  # as pip does
    command += ["--python-platform", SYSTEMS[system], "--python-version", PATCHES.get(python, python)]
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": MACOS}
    for versions, options in (("pins", ["--constraint", "constraints.txt"]), ("ranges", [])):
        run = subprocess.run([*command, *options], cwd=ROOT, env=environment, capture_output=True, text=True)
        if not run.returncode:
            return versions
        if "No solution found" not in run.stderr:
            sys.exit(run.stderr)
    return "none"


def main() -> int:
    """Print the table of docs/installing.md. The status is 1 if a supported pair cannot install."""
    pairs = list(product(SYSTEMS, PYTHONS))
    with ThreadPoolExecutor(4) as pool:
        found = dict(zip(pairs, pool.map(resolve, *zip(*pairs, strict=True)), strict=True))
    print(f"| System | {' | '.join(PYTHONS)} |\n|---|{'---|' * len(PYTHONS)}")
    for system in SYSTEMS:
        print(f"| {system} | {' | '.join(found[system, python] for python in PYTHONS)} |")
    return any(versions == "none" for pair, versions in found.items() if pair not in UNSUPPORTED)


if __name__ == "__main__":
    raise SystemExit(main())
