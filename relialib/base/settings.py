"""Validated, immutable settings, with errors that name the key and the nearest valid name."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self, TypeVar

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from relialib.base.errors import InputError, require_choice, suggestion
from relialib.base.files import read_text

Item = TypeVar("Item")
DEEPEST = 16  # levels of lists and tables in a file
_WANTED_TYPES = {"tuple_type": "should be a list", "model_type": "should be a table", "dict_type": "should be a table"}

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Celsius = Annotated[float, Field(ge=-100, le=400)]
# TOML has lists, but settings must not change once checked.
Several = Annotated[tuple[Item, ...], BeforeValidator(lambda value: tuple(value) if isinstance(value, list) else value)]


def plain(value: Any) -> Any:
    """Return NumPy values and paths as the Python values that TOML would give."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return str(value) if isinstance(value, Path) else value


class Settings(BaseModel):
    """One table of a study or device file. A docstring under a field is its entry in the reference."""

    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False, use_attribute_docstrings=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, table: Any) -> Any:
        if not isinstance(table, Mapping):
            return table
        for key in table:
            if key not in cls.model_fields:
                raise ValueError(f"Unknown key {key!r}. {suggestion(key, cls.model_fields)}")
        return {key: plain(value) for key, value in table.items()}

    @classmethod
    def parse(cls, table: Mapping[str, Any], origin: object = None) -> Self:
        """Return the checked settings, or raise an InputError that starts with where they came from."""
        try:
            return cls.model_validate(dict(table))
        except ValidationError as error:
            faults = "\n".join(_describe(fault) for fault in error.errors()[:5])
            raise InputError(f"{origin}: {faults}" if origin else faults) from None


def _describe(fault: Mapping[str, Any]) -> str:
    """Return one of pydantic's faults as a sentence that names the key with its tables, such as `cooling.scale`."""
    key = ".".join(str(part) for part in fault["loc"])
    if fault["type"] == "missing":
        return f"{key} is missing."
    if fault["type"] == "value_error":  # raised by one of our own checks
        cause = str(fault["ctx"]["error"])
        if cause.startswith("Unknown key '") and key:
            return cause.replace("'", f"'{key}.", 1)
        return f"{key}: {cause}" if key else cause
    wanted = _WANTED_TYPES.get(fault["type"], fault["msg"].removeprefix("Input "))
    return f"{key} {wanted}, not {fault['input']!r}."


class Family(Settings):
    """Settings whose class is chosen by one key, such as `topology`. Defining a subclass adds a choice."""

    chosen_by: ClassVar[str]

    @classmethod
    def members(cls) -> dict[str, type[Self]]:
        """Return every kind in the family by its name."""
        kinds: dict[str, type[Self]] = {}
        for subclass in cls.__subclasses__():
            if cls.chosen_by in subclass.model_fields:
                kinds[subclass.model_fields[cls.chosen_by].default] = subclass
            for name, descendant in subclass.members().items():
                kinds.setdefault(name, descendant)  # One that only inherits its name does not take it over.
        return kinds

    @classmethod
    def choose(cls, table: Any) -> Any:
        """Return the settings of the kind that a table names."""
        if not isinstance(table, Mapping):
            return table
        members = cls.members()
        if cls.chosen_by not in table:
            raise InputError(f"The key {cls.chosen_by!r} is missing. Choose from: {', '.join(members)}.")
        require_choice(cls.chosen_by, table[cls.chosen_by], members)
        return members[table[cls.chosen_by]].model_validate(dict(table))


def read_toml(path: Path, newest_format: int) -> dict[str, Any]:
    """Return the tables of one of our TOML files, having checked its `format` number."""
    try:
        table = tomllib.loads(read_text(path))
        if _depth(table) > DEEPEST:
            raise RecursionError
    except RecursionError:  # The parser raises one too, at a much greater depth.
        raise InputError(f"{path} nests its lists or tables too deeply; the limit is {DEEPEST} levels.") from None
    except tomllib.TOMLDecodeError as error:
        advice = " Write a Windows path in single quotes." if "\\" in str(error) or "hex" in str(error) else ""
        raise InputError(f"{path} is not valid TOML: {error}.{advice}") from None
    if "format" not in table or isinstance(table["format"], bool):
        raise InputError(f"{path} has no format key. Start the file with: format = {newest_format}")
    if isinstance(table["format"], int) and table["format"] > newest_format:
        raise InputError(f"{path} has format {table['format']}; this relialib reads up to {newest_format}. Upgrade it.")
    return table


def _depth(container: dict[str, Any] | list[Any]) -> int:
    """Return how many levels of tables and lists there are, this one included."""
    items = container.values() if isinstance(container, dict) else container
    return 1 + max((_depth(item) for item in items if isinstance(item, dict | list)), default=0)
