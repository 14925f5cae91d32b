"""The manual matches the code: its commands and examples run, its links lead somewhere, and it lists every key."""

import re
from pathlib import Path

import numpy as np
import pytest
from manual_pages import blocks_in, follow

import relialib as rl
from relialib.base.settings import Settings
from relialib.reliability import ModelError, measured_lives, prediction_errors
from relialib.reporting.html import anchor_of
from relialib.study.file import lifetime_settings, sections

ROOT = Path(__file__).parent.parent
PAGES = [
    ROOT / "README.md",
    ROOT / "data/README.md",
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("docs/cases/*.md")),
]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def read(path):
    return (ROOT / path).read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@each_page
def test_every_command_and_example_of_a_page_works(page):
    follow(read(page))


@pytest.mark.parametrize(
    ("page", "fault"),
    [
        ("```sh\nrelialib profile missing.csv\n```", "This failed"),
        ("```sh\npython run.py new --no-such-flag\n```", "This failed"),
        ("```sh\nrelialib reproduce --no-such-flag\n```", "Unknown arguments"),
        ("```sh\nmake all\n```", "No test runs"),
        ("```sh\nrelialib new 'mine.toml\n```", "never closed"),
        ("```\nrelialib new\n```", "as sh"),
        ("1. Run:\n\n   ```text\n   python run.py lab\n   ```", "as sh"),
        ("```python\nimport math\nassert math.pi == 3, 'not so'\n```", "not so"),
        ("```sh\nrelialib new\n```\n\nIt prints:\n\n```text\nWrote mine.toml\n```", "The page shows"),
    ],
)
def test_a_faulty_page_fails(page, fault):
    with pytest.raises(AssertionError, match=fault):
        follow(page)


def test_the_readmes_example_prints_what_its_comments_say():
    code = "".join(block.text for block in blocks_in(read("README.md")) if block.language == "python")
    assert follow(f"```python\n{code}```").splitlines() == re.findall(r"print\(.*\)  # (.*)", code) != []


def test_the_example_of_a_formula_fits_the_example_study():
    study, formula = (block.text for block in blocks_in(read("docs/study-files.md")) if block.language == "toml")
    Path("roof.toml").write_text(study.partition("[lifetime]")[0] + formula)
    assert rl.assess(rl.load_study("roof.toml")).b_life(10) > 1


def held_with_each_laboratory_left_out(errors):
    held = 0
    for laboratory in errors.index.unique("laboratory"):
        shortest, longest = ModelError.of(errors.drop(laboratory)).life_factors()
        held += np.exp(-errors[laboratory]).between(shortest, longest).sum()
    return held


def test_the_readme_says_what_the_measured_modules_show():
    failures = measured_lives().query("failed")
    errors = prediction_errors(rl.BAYERER)
    ratios = np.exp(errors.groupby("laboratory").mean())
    shortest, longest = ModelError.of(errors).life_factors()
    claims = [
        f"{len(failures)} measured failures** at {len(errors)} conditions",
        f"predicts {ratios.min():.2f} to {ratios.max():.2f} times",
        f"from {shortest:.2f} to {longest:.1f} times",
        f"holds {held_with_each_laboratory_left_out(errors)} of the {len(errors)} conditions",
        f"{held_with_each_laboratory_left_out(prediction_errors(rl.SEMIKRON_BASEPLATE))} for Semikron's model",
        f"no heating beyond {failures['heating time (s)'].max():.0f} s",
        f"no swing under {failures['swing (K)'].min():.0f} K",
    ]
    readme = " ".join(read("README.md").split())
    assert [claim for claim in claims if claim not in readme] == []


def subclasses(kind):
    return [found for own in kind.__subclasses__() for found in (own, *subclasses(own))]


def test_every_key_name_and_file_is_in_the_manual():
    rl.load_case("pv-2l")
    manual = read("docs/study-files.md") + read("docs/device-files.md")
    keys = {key for kind in subclasses(Settings) if kind.__module__.startswith("relialib") for key in kind.model_fields}
    assert [key for key in keys if not re.search(rf"[`\[\n]{key}\b", manual)] == []
    texts = {
        " ".join(field.description.split())
        for kind in (*vars(sections).values(), *vars(lifetime_settings).values())
        if kind in subclasses(Settings)
        for field in kind.model_fields.values()
    }
    assert [text for text in texts if text not in manual] == []
    assert [name for name in rl.__all__ if f"`{name}" not in read("docs/library.md")] == []
    assert [page for page in (ROOT / "docs").glob("*.md") if f"(docs/{page.name})" not in read("README.md")] == []
    assert [path for path in (ROOT / "data").rglob("*.csv") if path.name not in read("data/README.md")] == []


@each_page
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", read(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor and target.suffix == ".md":
            headings = re.findall(r"^#+ (.*)", read(target), re.MULTILINE)
            assert anchor in map(anchor_of, headings), f"{file}#{anchor}"
