"""Every public name of every release, from lists that were made from those releases' source and are never edited.

An entry is a name, a class's `Name.member`, or either of those with its arguments in brackets.
"""

import inspect
import json
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import relialib as rl

RELEASES = sorted(Path(__file__).parent.glob("names-*.json"))


def has_field(kind, name):
    """Whether instances get an attribute that the class itself does not have."""
    return any(name in inspect.get_annotations(base) for base in kind.__mro__)


def takes(function, arguments):
    """Whether a call with these arguments still binds: by position where it could, and by name."""
    positional, _, keyword_only = (text.replace(",", " ").split() for text in arguments.partition("*"))
    signature = inspect.signature(function)
    unbound = [None] if next(iter(signature.parameters), "") == "self" else []
    try:
        by_position = signature.bind(*unbound, *positional, **dict.fromkeys(keyword_only)).arguments
    except TypeError:
        return False
    return all(by_position.get(name) == name for name in positional)


def still_works(module, entry):
    path, is_called, arguments = entry.removesuffix(")").partition("(")
    name, _, member = path.partition(".")
    if not hasattr(module, name):
        return False
    found = getattr(module, name)
    if member and not hasattr(found, member):
        return not is_called and has_field(found, member)
    if member:
        found = getattr(found, member)
    return not is_called or takes(found, arguments)


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_released_name_is_found_and_takes_its_arguments(release):
    broken = []
    for path, entries in json.loads(release.read_text()).items():
        module = import_module(path)
        broken += [f"{path}.{entry}" for entry in entries if not still_works(module, entry)]
    assert not broken, "\n".join(broken)


@pytest.mark.parametrize("entry", ["nothing", "Foster.nothing", "assess(profile, study)", "assess(study, *, nothing)"])
def test_the_walk_notices_a_break(entry):
    assert not still_works(rl, entry)


def test_every_form_of_import_works_in_a_new_process():
    code = """
from relialib.electrothermal.topologies.npc import Npc
from relialib.publishing.sweep import sweep
from relialib.study import design
from relialib.display import plots
from relialib.display.output import *
import relialib.study.summary
import relialib as rl
assert (Npc, sweep, design.design_for, relialib.study.summary.summary) == (rl.Npc, rl.sweep, rl.design_for, rl.summary)
assert plots.plot_methods and plots.plot_series and show and compare and relialib.display.style.COLOURS
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_setting_made_by_a_former_path_takes_effect(monkeypatch):
    monkeypatch.setattr(import_module("relialib.display.style"), "SCREEN_DPI", 50)
    assert import_module("relialib.plot").new_figure()[0].dpi == 50


def test_a_pickle_finds_a_class_by_its_former_path():
    assert pickle.loads(b"crelialib.electrothermal.foster\nFoster\n.") is rl.Foster


@pytest.mark.parametrize("path", ["study.nothing", "display.nothing", "mission.readers.clock.nothing"])
def test_a_path_that_never_was_is_still_missing(path):
    with pytest.raises(ModuleNotFoundError):
        import_module(f"relialib.{path}")
