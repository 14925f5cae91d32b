"""Run relialib from a checkout. Makes .venv and installs into it when needed.

python run.py reproduce          the papers, as web pages in reports/
python run.py lab                the course, in JupyterLab
python run.py assess --help      or any other relialib command
python run.py test [PYTEST ARGS] the tests and the notebooks
python run.py lint               ruff, mypy and the schema of the GitHub workflow
python run.py refresh [NUMBERS]  run the notebooks and store their outputs
python run.py corners [NUMBERS]  run the notebooks at the ends of their explorers' controls
python run.py docs               the course, the manual and the API as one site, in site/
python run.py pictures           the README's pictures, from the stored notebooks
python run.py benchmark          speed against other libraries
python run.py wheels             whether Windows, Macs and Linux can install without a compiler
python run.py lowest             the tests, on the lowest versions that pyproject.toml allows
python run.py colab              the library's tests and three notebooks, on Colab's versions
python run.py conda              the main job, in the environment of environment.yml
python run.py first-run          the time of a new install's first run, over that of a later one
"""

from __future__ import annotations  # so that an old Python gets as far as being told so

import hashlib
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# Each includes those before it.
TARGETS = (".[matlab]", ".[matlab,pdf]", ".[matlab,pdf,grading]", ".[dev]", ".[benchmark]")
# What developers run, as modules of the environment's Python, from the root of the checkout.
TASKS = {
    "test": [["pytest", "-n", "auto", "--maxprocesses", "4", "--dist", "loadgroup"]],
    "lint": [
        ["ruff", "check"],
        ["ruff", "format", "--check"],
        ["mypy"],
        ["check_jsonschema", "--builtin-schema", "vendor.github-workflows", ".github/workflows/tests.yml"],
    ],
    "refresh": [["relialib.course.refresh"]],
    "corners": [["tools.corners"]],
    "docs": [["docs.build_site"]],
    "pictures": [["docs.pictures"]],
    "benchmark": [["tools.benchmarks"]],
    "wheels": [["tools.installs.wheels"]],
    "lowest": [["tools.installs.lowest"]],
    "colab": [["tools.installs.colab"]],
    "conda": [["tools.installs.conda"]],
    "first-run": [["tools.installs.first_run"]],
}
PYTHONS = ("3.11", "3.12", "3.13", "3.14")  # those that `wheels` checks
WHICH_PYTHON = (
    f"Use a 64-bit Python from {PYTHONS[0]} to {PYTHONS[-1]}, or up to 3.13 on an Intel Mac. With 3.13 installed, run "
    "`python3.13 run.py ...`, or on Windows `py -3.13 run.py ...`."
)
# What pip says when versions are lacking, and when it could not ask at all.
UNMET = re.compile(r"No matching distribution|ResolutionImpossible|requires a different Python|resolution-too-deep")
OFFLINE = re.compile(r"Retrying \(|Could not fetch URL|ConnectionError|ProxyError|SSLError|timed out")


def target_for(arguments: list[str]) -> str:
    """Return the project with the extras that a command needs."""
    if arguments[0] in TASKS:
        return ".[benchmark]" if arguments[0] == "benchmark" else ".[dev]"
    if arguments[0] == "grade":
        return ".[matlab,pdf,grading]"
    return ".[matlab,pdf]" if any(word.lower().endswith(".pdf") for word in arguments) else ".[matlab]"


def install(target: str) -> None:
    """Bring .venv in step with the project's files, unless its stamp shows that it is."""
    wanted = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")) + bytes(ROOT)
    digest, stamp = hashlib.sha256(wanted).hexdigest(), VENV / "relialib-installed"
    enough = [f"{digest} {larger}" for larger in TARGETS[TARGETS.index(target) :]]
    if PYTHON.exists() and stamp.exists() and stamp.read_text() in enough:
        return
    print("Installing into .venv. The first time, this can take a few minutes.", file=sys.stderr)
    make_environment(installed=stamp.exists())
    if not install_with_uv(target):
        print("uv could not install, so pip does it, which is slower.", file=sys.stderr)
        install_with_pip(target)
    stamp.write_text(f"{digest} {target}")
    warm_up()


def make_environment(installed: bool) -> None:
    """Make .venv, unless it works. One in which nothing could be installed gives way to another Python's."""
    ask = [str(PYTHON), "-c", "import pip, sys; print(sys.version)"]
    version = subprocess.run(ask, capture_output=True, text=True).stdout.strip() if PYTHON.exists() else ""
    if version == sys.version or (version and installed):
        return
    if subprocess.call([sys.executable, "-m", "venv", "--clear", VENV], stdout=sys.stderr):
        sys.exit("Could not make .venv. On Debian and Ubuntu, install the package python3-venv.")


def install_with_uv(target: str) -> bool:
    """Install the tested versions from wheels, and return whether that worked. pip fetches uv if need be."""
    pinned_wheels = ["--only-binary", ":all:", "--constraint", "constraints.txt"]
    if on_path := shutil.which("uv"):
        uv = [on_path]
    elif succeeds(str(PYTHON), "-m", "pip", "install", *pinned_wheels, "uv"):
        uv = [str(PYTHON), "-m", "uv"]
    else:
        return False
    options = [
        "--no-binary=relialib",  # Without this, uv wants a wheel of the checkout too.
        "--compile-bytecode",  # as pip does. uv would leave it to the first run.
        "--link-mode=copy",  # Its usual hard links do not work across drives, or in a folder such as OneDrive's.
    ]
    return succeeds(*uv, "pip", "install", "--python", str(PYTHON), *pinned_wheels, *options, "--editable", target)


def install_with_pip(target: str) -> None:
    """Install the tested versions, or else the newest that are allowed. Exit with advice if neither can be had."""
    if pip_install(target, "--constraint", "constraints.txt")[0]:
        return
    this_python = f"Python {sys.version.split()[0]} on this computer"
    print(
        f"The tested versions in constraints.txt have no wheels for {this_python}, so the newest that "
        "pyproject.toml allows are installed instead. Last digits may then differ from the stored notebooks.",
        file=sys.stderr,
    )
    installed, message = pip_install(target)
    if not installed:
        sys.exit(f"{message}\nSome library has no wheel at all for {this_python}. {WHICH_PYTHON}")


def pip_install(target: str, *options: str) -> tuple[bool, str]:
    """Install from wheels alone. Return whether versions could be found, and pip's message; exit on other failures."""
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--only-binary", ":all:", *options, "--editable", target]
    run = subprocess.run(pip, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace")
    if run.returncode and (OFFLINE.search(run.stdout) or not UNMET.search(run.stdout)):
        sys.exit(f"{run.stdout}\nThe installation failed; pip's message is above. Run this again to retry.")
    return not run.returncode, run.stdout


def warm_up() -> None:
    """Do now what a first run would wait for. If a step fails, the user's own command will say why."""
    print("Compiling, so that the first run is quick.", file=sys.stderr)
    succeeds(str(PYTHON), "-m", "compileall", "relialib")  # The installers compile only what is within .venv.
    succeeds(str(PYTHON), "-m", "relialib", "assess", "--case", "pv-2l")  # Numba's kernels
    succeeds(str(PYTHON), "-c", "import matplotlib.figure")  # matplotlib's list of fonts


def succeeds(*command: str) -> bool:
    """Run a command in the checkout without showing its output, and return whether it worked."""
    try:
        return subprocess.run(command, cwd=ROOT, capture_output=True).returncode == 0
    except OSError:  # The system refused to start the program.
        return False


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (This file runs before anything checks the version.)
        sys.exit(f"This Python is too old. {WHICH_PYTHON}")
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__)
        return 0
    install(target_for(arguments))
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C reaches the command too, which ends in its own way.
    environment = {**os.environ, "PATH": f"{PYTHON.parent}{os.pathsep}{os.environ.get('PATH', '')}"}
    if arguments[0] not in TASKS:
        return subprocess.call([PYTHON, "-P", "-m", "relialib", *arguments], env=environment)
    steps = TASKS[arguments[0]]
    statuses = [subprocess.call([PYTHON, "-m", *step, *arguments[1:]], cwd=ROOT, env=environment) for step in steps]
    return max(map(abs, statuses))  # A step that was killed has a negative one.


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
