"""Keeps the import paths of earlier releases working. `aliases.toml` says where their code is now."""

import sys
import tomllib
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

_TABLES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
MOVED_PACKAGES: dict[str, str] = _TABLES["packages"]
MOVED: dict[str, str] = _TABLES["modules"]
MOVED_NAMES: dict[str, str] = _TABLES["names"]
_LOST_NAMES = {name.rpartition(".")[0] for name in MOVED_NAMES}  # the modules that some name has left


def install() -> None:
    """Make the former paths importable. No import outside `relialib` is affected."""
    sys.meta_path.insert(0, _Finder())


def former_names(package: str) -> Callable[[str], Any]:
    """Return a `__getattr__` that finds the names which a module or package had in a release."""
    path = package.removeprefix("relialib.")

    def find(name: str) -> Any:
        if f"{path}.{name}" in MOVED_NAMES:
            module, _, new_name = MOVED_NAMES[f"{path}.{name}"].rpartition(".")
            return getattr(import_module(f"relialib.{module}"), new_name)
        if not name.startswith("__"):
            if hasattr(sys.modules[package], "__path__") and find_spec(f"{package}.{name}"):
                return import_module(f"{package}.{name}")
            if successor := _successor(package):
                return getattr(import_module(successor), name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find


def moved_names(module: str) -> Callable[[str], Any]:
    """Return `former_names(module)`. Version 1.2 had both."""
    return former_names(module)


def _successor(module: str) -> str | None:
    """Return the module that took the place of another, if one did."""
    path = module.removeprefix("relialib.")
    if path in MOVED:
        return f"relialib.{MOVED[path]}"
    for package in sorted(MOVED_PACKAGES, key=len, reverse=True):
        if f"{path}.".startswith(f"{package}."):
            return f"relialib.{MOVED_PACKAGES[package]}{path.removeprefix(package)}"
    return None


class _FormerModule(ModuleType):
    """Stands at the path of a package that moved, or of a module whose names went several ways."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return dir(self)
        return former_names(self.__name__)(name)

    def __dir__(self) -> list[str]:
        successor = import_module(str(_successor(self.__name__)))
        names = {name for name in dir(successor) if not name.startswith("_")}
        for former in MOVED_NAMES:
            module, _, name = f"relialib.{former}".rpartition(".")
            if module in (self.__name__, successor.__name__):
                names.add(name)
        return sorted(names)


class _LoaderWithFormerNames(SourceFileLoader):
    """Loads a module that is still there, and lets it find the names that have left it."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = former_names(module.__name__)
        super().exec_module(module)


class _Finder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if not name.startswith("relialib."):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and spec.origin:  # A folder with no source has no origin. `git pull` can leave one behind.
            if name.removeprefix("relialib.") not in _LOST_NAMES | set(MOVED):
                return None
            spec.loader = _LoaderWithFormerNames(name, spec.origin)
            return spec
        successor = _successor(name)
        successor_spec = find_spec(successor) if successor else None
        if successor_spec is None:
            return None
        return ModuleSpec(name, self, is_package=successor_spec.submodule_search_locations is not None)

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _FormerModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        successor = import_module(str(_successor(module.__name__)))
        has_own_names = module.__name__.removeprefix("relialib.") in _LOST_NAMES
        if not has_own_names and not hasattr(module, "__path__"):
            sys.modules[module.__name__] = successor  # The module itself, so that a value set in it takes effect.
