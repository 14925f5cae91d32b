"""The building blocks of a PLECS thermal description: its XML, numbers, tables and thermal chain."""

import re
from collections.abc import Mapping, Sequence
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
    try:
        value = float(text)
    except ValueError:
        try:
            value = float(Formula(text)(values))
        except InputError:
            value = np.nan
    if np.isnan(value):
        raise InputError(f"{name} is {text.strip()!r}, which is not a number. The decimal mark is a point.")
    return value


def read_table(
    parent: Element, axis_elements: Sequence[Element], values_tag: str, what: str, units: Sequence[str]
) -> Table:
    """Return a table whose axes are given from the outermost rows inwards. A point that comes twice is a step."""
    axes = [np.array(_row(element)) for element in axis_elements]
    body, shape = child(parent, values_tag), [len(axis) for axis in axes]
    rows = _rows(body, shape, [element.tag for element in axis_elements])
    values = np.array(rows).reshape(shape) * number("scale", body.get("scale", "1"), {})
    # On a falling axis, a step's two values are in the other order too.
    orders = [
        np.lexsort((np.arange(len(axis)) * (-1 if len(axis) and axis[0] > axis[-1] else 1), axis)) for axis in axes
    ]
    axes = [axis[order] for axis, order in zip(axes, orders, strict=True)]
    return Table(axes, values[np.ix_(*orders)], what, units, steps=True)


def read_network(branch: Element, values: Mapping[str, float]) -> Foster:
    """Return a Foster or Cauer chain as a Foster network."""
    kind = branch.get("type", "").strip().capitalize()
    require_choice("type of thermal chain", kind, ("Foster", "Cauer"))
    resistances, capacitances, bare = list[float](), list[float](), 0.0
    carried = 0.0  # A ladder's node without a resistance is one with the next.
    for element in branch:
        resistance = number("R", element.get("R"), values)
        name = "Tau" if "Tau" in element.attrib else "C"
        other = number(name, element.get(name), values)
        if min(resistance, other) < 0:
            raise InputError(f"The thermal chain has a negative R or {name}.")
        capacitance = carried + (other if name == "C" else other / resistance if resistance else 0.0)
        carried = capacitance if kind == "Cauer" and not resistance else 0.0
        if resistance and capacitance:
            resistances.append(resistance)
            capacitances.append(capacitance)
        elif kind == "Cauer" and resistances:
            resistances[-1] += resistance
        else:
            bare += resistance
    if not resistances and not bare:
        raise InputError("The thermal chain is empty. Add the datasheet's Foster terms as <RTauElement R= Tau= />.")
    networks = [Foster([bare], [INSTANT])] if bare else []
    if resistances and kind == "Cauer":
        networks.append(Foster.from_cauer(resistances, capacitances))
    elif resistances:
        networks.append(Foster(resistances, np.multiply(resistances, capacitances)))
    return sum(networks[1:], networks[0])


def child(parent: Element, tag: str) -> Element:
    """Return an element that must be there."""
    if (found := parent.find(tag)) is None:
        raise InputError(f"<{tag}> is missing.")
    return found


def _row(element: Element) -> list[float]:
    return [number(f"A value in <{element.tag}>", word, {}) for word in "".join(element.itertext()).split()]


def _rows(element: Element, shape: Sequence[int], axis_tags: Sequence[str]) -> list[Any]:
    rows = _row(element) if len(shape) == 1 else [_rows(row, shape[1:], axis_tags[1:]) for row in element]
    if len(rows) != shape[0]:
        raise InputError(f"<{element.tag}> has {len(rows)} entries, but <{axis_tags[0]}> has {shape[0]} points.")
    return rows
