"""Modules that have moved since a release."""

import subprocess
import sys
from importlib import import_module

import pytest

from relialib.base.aliases import MOVED, MOVED_NAMES


@pytest.mark.parametrize("old", MOVED)
def test_a_former_path_has_all_the_names_of_the_new_one(old):
    former, present = import_module(f"relialib.{old}"), import_module(f"relialib.{MOVED[old]}")
    assert all(getattr(former, name) is value for name, value in vars(present).items() if not name.startswith("_"))


@pytest.mark.parametrize("old", MOVED_NAMES)
def test_a_name_is_still_found_in_the_module_that_it_left(old):
    module, _, name = old.rpartition(".")
    former, present = import_module(f"relialib.{module}"), import_module(f"relialib.{MOVED_NAMES[old]}")
    assert getattr(former, name) is getattr(present, name)


def test_every_form_of_import_works_in_a_new_process():
    code = """
from relialib.electrothermal.topologies.npc import Npc
from relialib.publishing.sweep import sweep
from relialib.study import design
import relialib.study.summary
import relialib as rl
assert (Npc, sweep, design.design_for, relialib.study.summary.summary) == (rl.Npc, rl.sweep, rl.design_for, rl.summary)
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_path_that_never_was_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        import_module("relialib.study.nothing")
