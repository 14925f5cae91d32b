"""New environments outside the checkout, and commands that are run in them as a user would run them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from run import PYTHON, ROOT, VENV

UV = (sys.executable, "-m", "uv", "--quiet")


def uv_install(python: Path, *options: str | Path) -> None:
    """Install into an environment, with its bytecode as pip would."""
    call(*UV, "pip", "install", "--python", python, "--compile-bytecode", *options)


def call(*words: str | Path, folder: Path | None = None) -> str:
    """Run a command and return what it printed. If it fails, end with its messages."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    command = [str(word) for word in words]
    run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, errors="replace")
    if run.returncode:
        sys.exit(f"{run.stdout}{run.stderr}\nThis command failed: {' '.join(command)}")
    return run.stdout


def copy_checkout(folder: Path) -> Path:
    """Copy the checkout as a new user would get it, with nothing installed or compiled."""
    return shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__", "dist", "reports", "site"))


def new_environment(folder: Path, python: str = sys.executable) -> Path:
    """Make an environment that holds only pip, and return its Python. `python` is a path or a version."""
    call(*UV, "venv", "--seed", "--python", python, folder)
    return folder / PYTHON.relative_to(VENV)
