"""The project's own rules: layers, pinned versions and citations."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

import relialib as rl
from relialib.reporting.notebooks import course_notebooks, read_notebook

ROOT = Path(__file__).parent.parent
LAYERS = [
    "base",
    "mission",
    "electrothermal",
    "wearout",
    "reliability",
    "io",
    "study",
    "analysis",
    "plot",
    "reporting",
    "course",
    "cli",
    "compat",
]
LAZY_IMPORTS = {"relialib/study/result.py": ["relialib.analysis.diagnostics"]}  # for the warnings in its table


def read(path):
    return (ROOT / path).read_text(encoding="utf-8")


@pytest.mark.parametrize("layer", LAYERS)
def test_a_package_imports_only_from_those_above_it(layer):
    forbidden = {f"relialib.{lower}" for lower in LAYERS[LAYERS.index(layer) + 1 :]}
    if layer not in ("plot", "reporting", "course", "compat"):
        forbidden.add("matplotlib")
    if layer != "course":
        forbidden |= {"ipywidgets", "schemdraw"}
    for path in (ROOT / "relialib" / layer).rglob("*.py"):
        nodes = list(ast.walk(ast.parse(read(path))))
        modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
        modules += [name.name for node in nodes if isinstance(node, ast.Import) for name in node.names]
        against_the_order = [module for module in modules if module.startswith(tuple(forbidden))]
        assert against_the_order == LAZY_IMPORTS.get(path.relative_to(ROOT).as_posix(), []), path


def test_the_package_and_its_help_load_nothing_heavy():
    code = "import sys, relialib.cli as cli; cli.build_parser(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert {"numpy", "pydantic", "numba", "pandas"}.isdisjoint(loaded)


def test_the_pins_are_plain_versions():
    pins = {line.lower().replace("_", "-") for line in read("constraints.txt").splitlines()[1:]}
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", pin) for pin in pins)


def test_the_citation_has_this_version_and_the_bibliography_has_what_the_notebooks_cite():
    bibliography = read("data/references.bib")
    assert f"\nversion: {rl.__version__}\n" in read("CITATION.cff") and f"version {rl.__version__}}}" in bibliography
    cells = [cell for path in course_notebooks() for cell in read_notebook(path).cells]
    cited = " ".join(cell.source.partition("## References")[2] for cell in cells)
    doi = r"10\.\d{4}/[\w.]*\w"
    assert set(re.findall(doi, bibliography)) == set(re.findall(doi, cited))
    papers = re.findall(r'"([^"]{20,})"(?:, \*|\. Our copy)', " ".join(cited.split()))
    assert len(papers) > 25 and [title for title in papers if letters(title) not in letters(bibliography)] == []


def letters(text):
    return re.sub(r"\W", "", text).lower()
