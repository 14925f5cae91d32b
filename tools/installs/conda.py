"""Build environment.yml with micromamba, and run the main job in it: a paper's notebook, and a study's report."""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from tools.installs.environments import call, copy_checkout

HOW_TO_GET_IT = "https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html"
JOBS = {
    "reports/05_pv_inverter_monte_carlo.html": ["reproduce", "--only", "05"],
    "report.html": ["report", "--case", "pv-2l", "--no-sensitivity", "--out", "report.html"],
}


def main() -> int:
    micromamba = shutil.which("micromamba")
    if not micromamba:
        sys.exit(f"This check needs the program micromamba on the PATH. To install it, see {HOW_TO_GET_IT}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        checkout = copy_checkout(folder / "checkout")
        prefix = folder / "environment"
        call(micromamba, "create", "--yes", "--prefix", prefix, "--file", "environment.yml", folder=checkout)
        inside: list[str | Path] = [micromamba, "run", "--prefix", prefix]

        records = [json.loads(path.read_text(encoding="utf-8")) for path in prefix.glob("conda-meta/*.json")]
        if strangers := [record["name"] for record in records if "conda-forge" not in record["channel"]]:
            sys.exit(f"These packages are not from conda-forge: {', '.join(strangers)}")
        installers = prefix.glob("**/site-packages/*.dist-info/INSTALLER")
        from_pip = sorted(path.parent.stem for path in installers if path.read_text().strip() == "pip")
        print(f"conda-forge gave {len(records)} packages, and pip added {', '.join(from_pip)}.", flush=True)

        for page, arguments in JOBS.items():
            print(call(*inside, "relialib", *arguments, folder=folder), end="", flush=True)
            if "B10" not in (folder / page).read_text(encoding="utf-8"):
                sys.exit(f"{page} gives no B10.")
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
