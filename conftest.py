"""Settings for the tests and for the notebooks that nbval runs."""

import os
from collections import Counter

import numpy as np
import pytest
from hypothesis import settings
from prose import with_claims

import relialib as rl
from relialib.base.imports import skip_address_grammar

os.environ["RELIALIB_PROGRESS"] = "0"  # A bar would be output that depends on the machine's speed.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Each core has a test already, and idle threads would spin on it.
skip_address_grammar()
collect_ignore = ["notebooks/report.ipynb"]  # a template, which the report tests run
SLOW_FIXTURES = {"made", "crowded", "site"}  # Each runs a notebook for several tests of its file.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def calls(monkeypatch):
    """Return a function that starts to count the calls of a function, and returns the counter."""
    counter = Counter()

    def count(owner, name):
        function = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *own, **named: counter.update([name]) or function(*own, **named))
        return counter

    return count


@pytest.fixture(autouse=True, scope="session")
def _names_in_examples(doctest_namespace):
    """Let a docstring's example use `np` and `rl` without importing them, as NumPy's own do."""
    doctest_namespace.update(np=np, rl=rl)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    """Put the tests of a notebook's prose among those of its cells."""
    report = yield
    if collector.path.suffix == ".ipynb" and report.result:
        report.result = with_claims(report.result)
    return report


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep a notebook's cells in one process, where they share a kernel, and likewise the users of a slow fixture."""
    for item in items:
        if item.path.suffix == ".ipynb" or SLOW_FIXTURES & set(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
