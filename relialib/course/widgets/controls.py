"""The controls of an explorer. Each offers a fixed set of values, so a test can try its ends.

A web page has no Python behind it, and needs a picture for every combination of values. So `on_page` names the few
values that a page offers, beside the one at which the control starts.
"""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import ipywidgets as widgets

from relialib.base.errors import InputError

Control = Any  # ipywidgets has no type annotations
OnPage = Collection[Any] | None  # None offers every value
_DECIMALS = 12  # A slider rounds its numbers, so that 0.1 + 0.2 and 0.3 are one step.


def slider(label: str, values: Iterable[float], value: float, text: str = "{:g}", *, on_page: OnPage = None) -> Control:
    """Return a slider that steps through some numbers.

    Parameters
    ----------
    label : str
        The words beside it.
    values : iterable of float
        The numbers that it offers.
    value : float
        The number at which it starts. It is added to `values` if need be.
    text : str
        How a number is shown, as a template for `str.format`.
    on_page : collection of float, optional
        The numbers that a web page offers, beside `value`. The default is all of them.

    Returns
    -------
    ipywidgets.SelectionSlider
        A control for `explore`.

    Examples
    --------
    >>> slider("Ambient", [20, 40], 25, "{:g} °C").options
    (('20 °C', 20), ('25 °C', 25), ('40 °C', 40))
    """
    numbers = {round(number, _DECIMALS) for number in [*values, value]}
    options = [(text.format(number), number) for number in sorted(numbers)]
    control = widgets.SelectionSlider(options=options, value=round(value, _DECIMALS), continuous_update=False)
    return _labelled(control, label, on_page)


def variation_slider(
    value: float, label: str = "Variation", highest: float = 0.15, *, on_page: OnPage = None
) -> Control:
    """Return a slider for a variation, which is three standard deviations as a share of the mean, in steps of 1 %.

    Parameters
    ----------
    value : float
        The variation at which it starts, such as 0.05 for 5 %.
    label : str
        The words beside it.
    highest : float
        The variation at its upper end.
    on_page : collection of float, optional
        The variations that a web page offers, beside `value`. The default is both ends.

    Returns
    -------
    ipywidgets.SelectionSlider
        A control for `explore`.

    Examples
    --------
    >>> page_options(variation_slider(0.05))
    [('0 %', 0.0), ('5 %', 0.05), ('15 %', 0.15)]
    """
    steps = [percent / 100 for percent in range(round(100 * highest) + 1)]
    offered = (0, steps[-1]) if on_page is None else on_page
    control = slider(label, steps, value, on_page=_with_alternative(offered, value, steps))
    control.options = [(f"{100 * variation:g} %", variation) for _, variation in control.options]
    control.value = round(value, _DECIMALS)  # New options send a slider back to its first.
    return control


def simulations_slider(value: int = 1000, highest: int = 100_000, *, on_page: OnPage = None) -> Control:
    """Return a slider for the number of Monte Carlo simulations, in steps of 100, 300, 1,000 and so on.

    Parameters
    ----------
    value : int
        The number at which it starts.
    highest : int
        The largest step to offer, up to 100,000.
    on_page : collection of int, optional
        The numbers that a web page offers, beside `value`. The default is 100 and 1,000.

    Returns
    -------
    ipywidgets.SelectionSlider
        A control for `explore`.

    Examples
    --------
    >>> simulations_slider(highest=1000).options
    (('100', 100), ('300', 300), ('1,000', 1000))
    """
    counts = [count for count in (100, 300, 1000, 3000, 10_000, 30_000, 100_000) if count <= highest]
    offered = {100, 1000}.intersection(counts) if on_page is None else on_page
    return slider("Simulations", counts, value, "{:,}", on_page=_with_alternative(offered, value, counts))


def choice(label: str, options: Mapping[Any, str], value: Any = None, *, on_page: OnPage = None) -> Control:
    """Return a menu.

    Parameters
    ----------
    label : str
        The words beside it.
    options : dict
        The name that the menu shows, for each value that it offers.
    value : object, optional
        The value at which it starts. The default is the first.
    on_page : collection, optional
        The values that a web page offers, beside `value`. The default is all of them.

    Returns
    -------
    ipywidgets.Dropdown
        A control for `explore`.

    Examples
    --------
    >>> menu = choice("Method", {"sp": "MC-SP", "dp": "MC-DP"})
    >>> menu.value, menu.label
    ('sp', 'MC-SP')
    """
    start = next(iter(options)) if value is None else value
    control = widgets.Dropdown(options=[(name, option) for option, name in options.items()], value=start)
    return _labelled(control, label, on_page)


def toggle(label: str, value: bool = False) -> Control:
    """Return a menu of "off" and "on", whose values are False and True.

    Parameters
    ----------
    label : str
        The words beside it.
    value : bool
        Whether it starts at "on".

    Returns
    -------
    ipywidgets.Dropdown
        A control for `explore`.

    Examples
    --------
    >>> toggle("Cold starts", True).label
    'on'
    """
    return choice(label, {False: "off", True: "on"}, value)


def waiting(control: Control) -> Control:
    """Make a control's moves wait for the Run button. Use it where each move needs a new simulation.

    Parameters
    ----------
    control : widget
        Any control of this module.

    Returns
    -------
    widget
        The same control.
    """
    control.waits = True
    return control


def page_options(control: Control) -> list[tuple[str, Any]]:
    """Return what a web page offers of a control.

    Parameters
    ----------
    control : widget
        Any control of this module.

    Returns
    -------
    list of (str, object)
        The label and the value of each option in its `on_page`, and of the present one.
    """
    offered = getattr(control, "on_page", None)
    return [(label, value) for label, value in control.options if offered is None or value in (*offered, control.value)]


def _labelled(control: Control, label: str, on_page: OnPage) -> Control:
    """Give a control its label, the width that all controls have, and its values for a page."""
    if unknown := set(on_page or ()) - {value for _, value in control.options}:
        raise InputError(f"The control {label!r} has no value {unknown.pop()!r} to offer on a page.")
    control.description = label
    control.style.description_width = "190px"
    control.layout.width = "450px"
    control.on_page = on_page
    return control


def _with_alternative(offered: Collection[float], start: float, values: Iterable[float]) -> Collection[float]:
    """Return the values for a page. If that is only the start, return its nearest neighbour, so the slider can move."""
    if set(offered) != {start}:
        return offered
    return sorted(set(values) - {start}, key=lambda value: abs(value - start))[:1]
