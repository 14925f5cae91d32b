"""What programs may rely on. `python tests/promises/test_interface.py` adds what is new to the list."""

import ast
import inspect
import json
from importlib import import_module
from pathlib import Path

import relialib as rl
from relialib.base.files import NOTEBOOKS
from relialib.cli import build_parser
from relialib.reporting.notebooks import declared_parameters, read_notebook

PROMISED = Path(__file__).with_name("interface.json")


def arguments(value):
    if not (inspect.isfunction(value) or inspect.isclass(value)) or value is rl.InputError:
        return []
    parameters = inspect.signature(value).parameters.values()
    return [one.name if one.kind == one.KEYWORD_ONLY else f"{place}:{one.name}" for place, one in enumerate(parameters)]


def interface(promised):
    found = {f"relialib.{name}": arguments(getattr(rl, name)) for name in rl.__all__}
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        notebook = read_notebook(path)
        found[path.name] = list(declared_parameters(notebook))
        for node in ast.walk(ast.parse("\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("relialib"):
                module = import_module(node.module)
                found |= {f"{node.module}.{one.name}": arguments(getattr(module, one.name, None)) for one in node.names}
    for name, command in build_parser()._subparsers._group_actions[0].choices.items():
        found[f"relialib {name}"] = [flag for flag in command._option_string_actions if flag.startswith("--")]
    table = rl.summary(rl.assess(rl.load_case("pv-double-stage").replace({"monte_carlo.simulations": 100})))
    for name in promised.keys() - found.keys():
        if name.startswith("relialib."):  # No notebook imports it any more, but a student's copy may.
            module, _, own = name.rpartition(".")
            found[name] = arguments(getattr(import_module(module), own))
    return found | {"assess --json": list(table), "assess --json components": list(table["components"][0])}


def test_nothing_promised_has_gone_and_nothing_new_is_unlisted():
    found = interface(promised := json.loads(PROMISED.read_text()))
    for name, items in promised.items():
        assert set(items) <= set(found[name]), name
    assert {name: sorted(items) for name, items in found.items()} == promised, "Run this file to list what is new."


if __name__ == "__main__":
    listed = json.loads(PROMISED.read_text()) if PROMISED.exists() else {}
    listed |= {name: sorted({*listed.get(name, ()), *items}) for name, items in interface(listed).items()}
    PROMISED.write_text(
        "{\n" + ",\n".join(f' "{name}": {json.dumps(listed[name])}' for name in sorted(listed)) + "\n}\n"
    )
