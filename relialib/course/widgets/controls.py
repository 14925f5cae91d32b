"""The controls of an explorer. Each offers a fixed set of values, so a test can try its ends.

A web page needs a picture for every combination of values, so `on_page` names the few that it offers beside the first.
"""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import ipywidgets as widgets

from relialib.base.errors import InputError

Control = Any  # ipywidgets has no type annotations
OnPage = Collection[Any] | None  # None offers every value


def _look(label: str) -> dict[str, Any]:
    return {"description": label, "style": {"description_width": "190px"}, "layout": widgets.Layout(width="450px")}


def _offering(control: Control, on_page: OnPage) -> Control:
    if unknown := set(on_page or ()) - {value for _, value in control.options}:
        raise InputError(f"The control {control.description!r} has no value {unknown.pop()!r} to offer on a page.")
    control.on_page = on_page
    return control


def page_options(control: Control) -> list[tuple[str, Any]]:
    """Return the labels and the values that a web page offers, among them the present one."""
    offered = getattr(control, "on_page", None)
    return [option for option in control.options if offered is None or option[1] in (*offered, control.value)]


def slider(label: str, values: Iterable[float], value: float, text: str = "{:g}", *, on_page: OnPage = None) -> Control:
    """Return a slider over values, starting at one that is added if need be. `text` formats them."""
    start = round(value, 12)
    options = [(text.format(option), option) for option in sorted({*(round(one, 12) for one in values), start})]
    control = widgets.SelectionSlider(options=options, value=start, continuous_update=False, **_look(label))
    return _offering(control, on_page)


def variation_slider(
    value: float, label: str = "Variation", highest: float = 0.15, *, on_page: OnPage = None
) -> Control:
    """Return a slider for three standard deviations, as a fraction. A page offers its ends unless told otherwise."""
    steps = [step / 100 for step in range(round(100 * highest) + 1)]
    control = slider(label, steps, value, on_page=_moving((0, steps[-1]) if on_page is None else on_page, value, steps))
    control.options, control.value = [(f"{100 * one:g} %", one) for _, one in control.options], round(value, 12)
    return control


def simulations_slider(value: int = 1000, highest: int = 100_000, *, on_page: OnPage = None) -> Control:
    """Return a slider for the number of simulations. A page offers 100 and 1,000 unless told otherwise."""
    counts = [count for count in (100, 300, 1000, 3000, 10_000, 30_000, 100_000) if count <= highest]
    offered = [count for count in counts if count in (100, 1000)] if on_page is None else on_page
    return slider("Simulations", counts, value, "{:,}", on_page=_moving(offered, value, counts))


def _moving(offered: Collection[float], value: float, values: Iterable[float]) -> Collection[float]:
    """Return the values for a page, with a neighbour of the first value if that would otherwise be the only one."""
    if set(offered) != {value}:
        return offered
    return sorted(set(values) - {value}, key=lambda other: abs(other - value))[:1]


def choice(label: str, options: Mapping[Any, str], value: Any = None, *, on_page: OnPage = None) -> Control:
    """Return a menu of values, each shown by its name."""
    start = next(iter(options)) if value is None else value
    control = widgets.Dropdown(
        options=[(name, option) for option, name in options.items()], value=start, **_look(label)
    )
    return _offering(control, on_page)


def toggle(label: str, value: bool = False) -> Control:
    """Return a menu of off and on."""
    return choice(label, {False: "off", True: "on"}, value)


def waiting(control: Control) -> Control:
    """Return a control whose moves wait for the Run button, because each needs a new simulation."""
    control.waits = True
    return control
