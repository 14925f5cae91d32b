"""What users import explains itself, and the notebooks import nothing else."""

import ast
import inspect
import re
from importlib import import_module

import pytest

from docs.build_site import public_modules
from relialib.base.files import NOTEBOOKS
from relialib.base.settings import Settings
from relialib.reporting.notebooks import read_notebook

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in public_modules()
    for name in module.__all__
    if inspect.isfunction(getattr(module, name)) or inspect.isclass(getattr(module, name))
}


def described_names(docstring):
    """The names that a docstring's Parameters or Attributes list."""
    headings = re.findall(r"^([*\w]+(?:, [*\w]+)*)(?: : .*)?$", docstring, re.MULTILINE)
    return {name.lstrip("*") for heading in headings for name in heading.split(", ")}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_describes_each_of_its_arguments(name):
    value = PUBLIC[name]
    assert value.__doc__ and not value.__doc__.startswith(f"{value.__name__}(")  # a dataclass's own
    if inspect.isclass(value) and issubclass(value, Settings):
        fields = {key: field for key, field in value.model_fields.items() if key != getattr(value, "chosen_by", None)}
        undescribed = [key for key, field in fields.items() if not field.description]
    elif inspect.isclass(value) and issubclass(value, Exception):
        undescribed = []
    else:
        described = described_names(inspect.getdoc(value))
        arguments = inspect.signature(value).parameters.values()
        names = [argument.name for argument in arguments if argument.kind != argument.VAR_KEYWORD]
        undescribed = [key for key in names if key not in described and key[0] != "_"]
    assert undescribed == []


def test_the_notebooks_import_only_the_listed_names_of_at_most_twelve_modules():
    modules = set()
    for path in NOTEBOOKS.glob("*.ipynb"):
        code = "\n".join(cell.source for cell in read_notebook(path).cells if cell.cell_type == "code")
        for node in ast.walk(ast.parse(code)):
            if isinstance(node, ast.Import):
                modules |= {alias.name for alias in node.names if alias.name.startswith("relialib")}
            if isinstance(node, ast.ImportFrom) and node.module.startswith("relialib"):
                modules.add(node.module)
                listed = {*import_module(node.module).__all__, "cli"}
                assert {alias.name for alias in node.names} <= listed, path.name
    assert modules <= {module.__name__ for module in public_modules()}
    assert len(modules | {"relialib.cli"}) <= 12
