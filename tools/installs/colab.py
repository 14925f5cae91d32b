"""Install with pip on top of Colab's versions, see that none of them changes, and test there. Arguments go to pytest.

This imitates Colab's packages on this computer. It does not reach the service.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from run import ROOT, TASKS
from tools.installs.environments import UV, call, new_environment, uv_install

COLAB_PYTHON = "3.13"
COLAB_PINS = ROOT / "constraints-colab.txt"
NOTEBOOKS = ("01", "02", "05")


def installed(python: Path) -> set[str]:
    """Return a pin for each package in an environment."""
    return set(call(*UV, "pip", "freeze", "--python", python).splitlines())


def default_tests() -> list[Path]:
    """Return the library's tests and the notebooks. Of the course, grading needs a newer IPython than Colab has."""
    packages = [path for path in sorted(ROOT.glob("tests/[a-z]*")) if path.is_dir() and path.name != "course"]
    notebooks = [path for number in NOTEBOOKS for path in ROOT.glob(f"notebooks/{number}_*.ipynb")]
    return [*packages, ROOT / "tests/course/widgets", ROOT / "relialib", *notebooks]


def main(arguments: list[str]) -> int:
    with tempfile.TemporaryDirectory() as folder:
        python = new_environment(Path(folder, "venv"), COLAB_PYTHON)
        uv_install(python, "--requirement", COLAB_PINS)
        before = installed(python)
        call(python, "-m", "pip", "install", "--editable", f"{ROOT}[pdf]")  # with no pins, as a student would
        if changed := before - installed(python):
            sys.exit(f"pip replaced these packages of Colab's: {', '.join(sorted(changed))}")
        print(f"pip changed none of the {len(before)} packages that were there.", flush=True)

        uv_install(python, "--constraint", COLAB_PINS, "--editable", f"{ROOT}[test]")
        return subprocess.call([python, "-m", *TASKS["test"][0], *(arguments or default_tests())], cwd=ROOT)


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
