"""What a PLECS file's loss formulas can use: variables, constants, custom tables and C-like operators."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from relialib.base.errors import InputError, naming, require_choice, require_number
from relialib.base.formula import LONGEST, Formula
from relialib.base.options import spelled
from relialib.base.units import FloatArray
from relialib.electrothermal.devices.tables import Table
from relialib.io.devices.plecs.elements import child, number, read_table, text_of

INTRINSIC = ("E", "v", "i", "T", "g")  # PLECS supplies these. A file lists one only to limit it.
MOST_DIMENSIONS = 8
_AXIS_TAGS = {"Table1D": ["XAxis"], "Table2D": ["XAxis", "YAxis"], "Table3D": ["XAxis", "YAxis", "ZAxis"]}
_UNITS = {"T": "°C", "i": "A", "v": "V"}
# The functions that `Formula` does not have already.
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "floor", "ceil", "mod", "log2")},
    **{name: getattr(np, name) for name in ("fabs", "fmin", "fmax", "fmod", "hypot", "round", "float_power")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in ("sin", "cos", "tan", "tan2")},
    "ln": np.log,
    "sgn": np.sign,
    "rem": np.fmod,
    "choice": np.where,
}
# Patterns in the syntax of C and MATLAB, each with what Python writes for it.
_SPELLINGS = (
    (r"\.([*/^])", r"\1"),
    (r"~=", "!="),
    (r"!(?!=)", "~"),  # Python's ~ binds as tightly as C's !, and its `not` does not.
    (r"&+", " and "),
    (r"\|+", " or "),
    (r"\bpower\b(?=\s*\()", "float_power"),
)


class Scope:
    """The names that one package defines, with the user's values for its variables."""

    def __init__(self, package: Element, given: Mapping[str, float]) -> None:
        self._variables = {text_of(entry, "Name"): entry for entry in package.iterfind("Variables/Variable")}
        self._tables = {text_of(entry, "Name"): entry for entry in package.iterfind("CustomTables/*")}
        self.values: dict[str, float] = {"pi": np.pi}
        self.used: set[str] = set()  # the names in the formulas that have been read
        for entry in package.iterfind("Constants/*"):
            name = text_of(entry, "Name")
            self.values[name] = number(name, text_of(entry, "Value") or text_of(entry, "DefaultValue"), self.values)
        for name in self.variables:
            if name in given:
                require_number(name, given[name])
                self.values[name] = float(given[name])
            elif default := text_of(self._variables[name], "DefaultValue"):
                self.values[name] = number(f"The default of {name}", default, self.values)

    @property
    def variables(self) -> list[str]:
        """The names that a user can set."""
        return [name for name in self._variables if name not in INTRINSIC]

    def limits(self, name: str) -> tuple[float, float]:
        """Return the range that the file allows a variable, infinite where it names none."""
        entry = self._variables.get(name, Element("Variable"))
        low = number(f"The minimum of {name}", text_of(entry, "MinValue") or "-inf", self.values)
        high = number(f"The maximum of {name}", text_of(entry, "MaxValue") or "inf", self.values)
        return low, high

    def formula(self, text: str) -> Formula:
        """Return a loss formula, rewritten in the arithmetic that `Formula` allows.

        That has no texts, so `lookup('Eon', i)` becomes `lookup(0, i)`, with the table's place in a list.
        """
        tables: list[Table] = []

        def table_number(quoted: re.Match[str]) -> str:
            tables.append(self._table(quoted[2], _arguments_after(quoted.string, quoted.end() - 1)))
            return str(len(tables) - 1)

        def lookup(index: int, *coordinates: FloatArray) -> FloatArray:
            if index not in range(len(tables)) or len(coordinates) != len(tables[index].axes):
                raise ValueError("lookup needs a table's name in quotes and one value for each of its axes")
            return tables[index](*reversed(coordinates))

        if len(text) <= LONGEST:  # Formula refuses a longer one.
            text = re.sub(r"""(["'])(.*?)\1""", table_number, text.rstrip("; "))
            for pattern, spelling in _SPELLINGS:
                text = re.sub(pattern, spelling, text)
            text = _without_conditionals(text)
        formula = Formula(text, _FUNCTIONS | {"lookup": lookup})
        self.used |= formula.names
        return formula

    def require_values(self) -> None:
        """Refuse formulas whose variables have neither a default nor a value from the user."""
        if missing := [name for name in self.variables if name in self.used and name not in self.values]:
            named = [f"{name} ({text_of(self._variables[name], 'Description') or 'a variable'})" for name in missing]
            directly = spelled(
                python=f'`variables={{"{missing[0]}": VALUE}}` to `load_device`',
                command=f"`--set {missing[0]}=VALUE` to `relialib device`",
            )
            raise InputError(
                f"It has no default for {' and '.join(named)}. Give each a value: with {directly}, "
                f"or in a study's [devices.ROLE] with `variables = {{ {missing[0]} = VALUE }}`."
            )

    def beyond_limits(self) -> Iterator[str]:
        """Describe each variable in use that is outside the file's range."""
        for name in self.variables:
            low, high = self.limits(name)
            if name.lower().startswith("rg"):  # A gate resistance cannot be negative.
                low = max(low, 0.0)
            if name in self.used and not low <= self.values[name] <= high:
                yield f"{name} = {self.values[name]:g} is outside the file's range of {low:g} to {high:g}"

    def _table(self, name: str, arguments: list[str]) -> Table:
        """Return a custom table. What it is looked up with tells the units of its axes."""
        name = " ".join(name.split())
        require_choice("custom table", name, self._tables)
        entry = self._tables[name]
        require_choice("kind of custom table", entry.tag, ("Table", *_AXIS_TAGS))
        with naming(f"table {name!r}"):
            if entry.tag == "Table":
                axes = entry.findall("Axis")
                stated = entry.get("numDimensions", str(len(axes))).strip()
                if stated != str(len(axes)) or not 1 <= len(axes) <= MOST_DIMENSIONS:
                    problem = f"It has {len(axes)} axes for {stated} dimensions"
                    raise InputError(f"{problem}; the limit is {MOST_DIMENSIONS}.")
            else:
                axes = [child(entry, tag) for tag in _AXIS_TAGS[entry.tag]]
            units = [_UNITS.get(re.sub(r"abs|[-()\s]", "", argument), "") for argument in arguments]
            units = (units + [""] * len(axes))[: len(axes)]  # one for each axis, even if the call is wrong
            return read_table(entry, axes[::-1], "FunctionValues", f"the table {name!r}", units[::-1])


def _arguments_after(text: str, position: int) -> list[str]:
    """Return the further arguments of the call that a position is in."""
    arguments = []
    comma = _operand_end(text, position, direction=1)
    while text.startswith(",", comma):
        end = _operand_end(text, comma, direction=1)
        arguments.append(text[comma + 1 : end])
        comma = end
    return arguments


def _without_conditionals(text: str) -> str:
    """Write each `a ? b : c` as `choice(a, b, c)`. The last one holds no other, so it goes first."""
    while "?" in text:
        mark = text.rindex("?")
        start = _operand_end(text, mark, direction=-1) + 1
        colon = _operand_end(text, mark, direction=1)
        if not text.startswith(":", colon):
            raise InputError(f"The formula {text!r} has a ? without its colon.")
        end = _operand_end(text, colon, direction=1)
        text = f"{text[:start]}choice({text[start:mark]},{text[mark + 1 : colon]},{text[colon + 1 : end]}){text[end:]}"
    return text


def _operand_end(text: str, mark: int, direction: int) -> int:
    """Return the position just past the operand that lies to the right (1) or the left (-1) of a mark."""
    depth = 0  # of brackets
    position = mark + direction
    while 0 <= position < len(text):
        depth += direction * {"(": 1, ")": -1}.get(text[position], 0)
        if depth < 0 or (depth == 0 and text[position] in ",?:"):
            break
        position += direction
    return position
