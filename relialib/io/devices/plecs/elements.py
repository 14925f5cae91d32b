"""The building blocks of a PLECS thermal description: its XML, numbers, tables and thermal chain."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError, fromstring

import numpy as np

from relialib.base.errors import InputError, require_choice
from relialib.base.files import read_text
from relialib.base.formula import Formula
from relialib.electrothermal.devices.tables import Table
from relialib.electrothermal.thermal.foster import Foster

INSTANT = 1e-9  # s, the time constant of a resistance that has no heat capacity


def read_library(path: Path) -> Element:
    """Return the root element, with namespaces taken off every tag."""
    # The text is decoded already, and an editor may have left the declared encoding untrue.
    text = re.sub(r"\A(\s*)<\?xml[^>]*\?>", r"\1", read_text(path)).rstrip("\0\x1a \n")
    if re.search(r"<!\s*(DOCTYPE|ENTITY)", text, re.IGNORECASE):
        raise InputError("It declares a DOCTYPE or entities, which PLECS never writes. Remove them.")
    try:
        root = fromstring(text)
    except ParseError as error:
        raise InputError(f"It is not valid XML ({error}). Mend it there, or download it again.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "SemiconductorLibrary":
        raise InputError(f"It is no PLECS thermal description: it holds <{root.tag}>, not <SemiconductorLibrary>.")
    return root


def text_of(parent: Element, tag: str) -> str:
    """Return a child's text, or nothing if there is no such child."""
    return " ".join(parent.findtext(tag, "").split())


def number(name: str, text: str | None, values: Mapping[str, float]) -> float:
    """Return a number, which the file may give as arithmetic on its variables."""
    if not text or not text.strip():
        raise InputError(f"{name} is missing.")
    value = np.nan
    try:
        value = float(text)
    except ValueError:
        with suppress(InputError):
            value = float(Formula(text)(values))
    if np.isnan(value):
        raise InputError(f"{name} is {text.strip()!r}, which is not a number. The decimal mark is a point.")
    return value


def read_table(
    parent: Element, axis_elements: Sequence[Element], values_tag: str, what: str, units: Sequence[str]
) -> Table:
    """Return a table whose axes are given from the outermost rows inwards. A point that comes twice is a step."""
    axes = [np.array(_numbers(element)) for element in axis_elements]
    body = child(parent, values_tag)
    shape = [len(axis) for axis in axes]
    rows = _rows(body, shape, [element.tag for element in axis_elements])
    values = np.reshape(rows, shape) * number("scale", body.get("scale", "1"), {})
    for dimension, axis in enumerate(axes):
        # On a falling axis, a step's two values are in the other order too.
        is_falling = len(axis) > 0 and axis[0] > axis[-1]
        order = np.argsort(-axis, kind="stable")[::-1] if is_falling else np.argsort(axis, kind="stable")
        values = values.take(order, axis=dimension)
    return Table([np.sort(axis) for axis in axes], values, what, units, steps=True)


def read_network(branch: Element, values: Mapping[str, float]) -> Foster:
    """Return a Foster or Cauer chain as a Foster network. `values` are those of the file's variables."""
    kind = branch.get("type", "").strip().capitalize()
    require_choice("type of thermal chain", kind, ("Foster", "Cauer"))
    resistances, capacitances = [], []
    instant_resistance = 0.0  # K/W that have no heat capacity
    carried = 0.0  # J/K. A ladder's node without a resistance is one with the next.
    for element in branch:
        resistance = number("R", element.get("R"), values)
        name = "Tau" if "Tau" in element.attrib else "C"
        value = number(name, element.get(name), values)
        if resistance < 0 or value < 0:
            raise InputError(f"The thermal chain has a negative R or {name}.")
        if name == "Tau":
            value = value / resistance if resistance else 0.0  # C = τ / R
        capacitance = carried + value
        carried = capacitance if kind == "Cauer" and not resistance else 0.0
        if resistance and capacitance:
            resistances.append(resistance)
            capacitances.append(capacitance)
        elif kind == "Cauer" and resistances:
            resistances[-1] += resistance
        else:
            instant_resistance += resistance
    if not resistances and not instant_resistance:
        raise InputError("The thermal chain is empty. Add the datasheet's Foster terms as <RTauElement R= Tau= />.")
    if not resistances:
        return Foster([instant_resistance], [INSTANT])
    time_constants = np.multiply(resistances, capacitances)
    network = Foster.from_cauer(resistances, capacitances) if kind == "Cauer" else Foster(resistances, time_constants)
    return Foster([instant_resistance], [INSTANT]) + network if instant_resistance else network


def child(parent: Element, tag: str) -> Element:
    """Return an element that must be there."""
    element = parent.find(tag)
    if element is None:
        raise InputError(f"<{tag}> is missing.")
    return element


def _numbers(element: Element) -> list[float]:
    """Return the numbers in an element, which have spaces between them."""
    return [number(f"A value in <{element.tag}>", word, {}) for word in "".join(element.itertext()).split()]


def _rows(element: Element, shape: Sequence[int], axis_tags: Sequence[str]) -> list[Any]:
    """Return a table's values as lists within lists, each as long as its axis."""
    rows = _numbers(element) if len(shape) == 1 else [_rows(row, shape[1:], axis_tags[1:]) for row in element]
    if len(rows) != shape[0]:
        raise InputError(f"<{element.tag}> has {len(rows)} entries, but <{axis_tags[0]}> has {shape[0]} points.")
    return rows
