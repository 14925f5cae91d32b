"""A figure that follows its controls.

`interact` would hide a callback's error from papermill and leave exported pages without a picture. An explorer
instead redraws a PNG, and shows one output that holds both the live widget and that picture.
"""

import base64
import io
import os
from collections.abc import Callable, Hashable
from html import escape
from itertools import product
from typing import Any

import ipywidgets as widgets
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image

from relialib.base.errors import RunError
from relialib.base.keys import WIDGET_VIEW
from relialib.base.progress import reporting_to
from relialib.course.widgets.controls import Control, page_options
from relialib.course.widgets.stills import leave_still
from relialib.plot.style import course_style, to_png
from relialib.reporting.figure_data import describe
from relialib.reporting.output import picture_bundle

TRY_VARIABLE = "RELIALIB_TRY_CONTROLS"  # If set, each explorer moves its controls, and a failure fails its cell.
FRAMES_VARIABLE = "RELIALIB_FRAMES"  # If set, each explorer also draws the frames that a web page switches among.
Draw = Callable[..., tuple[Figure, str]]


def explore(draw: Draw, *, slow: Callable[..., bool] | None = None, **controls: Control) -> None:
    """Show controls above a figure that follows them.

    The figure keeps the axis limits of its first drawing, so that a change can be seen.

    Parameters
    ----------
    draw : callable
        Takes each control's value by its name, and returns a new figure and a line of text.
    slow : callable, optional
        Takes the same values, and returns whether drawing them takes long. If so, the explorer waits for its Run
        button and shows a progress bar.
    **controls : widget
        Sliders and menus from `relialib.course.controls`, by the names of the arguments of `draw`.

    Examples
    --------
    >>> from relialib.course import controls
    >>> from relialib.plot import new_figure
    >>> def draw(shape):
    ...     life = rl.Weibull(shape=shape, scale=20)
    ...     figure, axes = new_figure()
    ...     axes.plot(life.unreliability(np.arange(40)))
    ...     return figure, f"B10 is {life.b_life(10):.1f} years."
    >>> explore(draw, shape=controls.slider("Shape", [1, 2, 4], 2))  # doctest: +SKIP
    """
    explorer = Explorer(draw, controls, slow)
    if os.environ.get(TRY_VARIABLE):
        explorer.try_controls()
    bundle: dict[str, Any] = picture_bundle(bytes(explorer.picture.value), explorer.text)
    bundle[WIDGET_VIEW] = {"version_major": 2, "version_minor": 0, "model_id": explorer.widget.model_id}
    notes: dict[str, Any] = {"explorer": explorer.settings}
    if os.environ.get(FRAMES_VARIABLE):
        notes |= {"frames": explorer.frames(), "description": explorer.description}
    display(bundle, metadata={"relialib": notes}, raw=True)


class Explorer:
    """The widget that `explore` shows: controls, a line of text and a picture."""

    def __init__(self, draw: Draw, controls: dict[str, Control], slow: Callable[..., bool] | None = None) -> None:
        self.controls = controls
        self.error: BaseException | None = None  # of the last attempt to redraw
        self.description = ""  # of the first figure, for a screen reader
        self._draw = draw
        self._slow = slow
        self._limits: list[tuple[Any, Any]] = []
        self._layouts = Layouts()

        fitting = widgets.Layout(max_width="100%", object_fit="contain", align_self="flex-start")
        self.picture = widgets.Image(format="png", layout=fitting)
        self.readout = widgets.HTML().add_class("relialib-readout")
        self.button = widgets.Button(description="Run", button_style="primary")
        self.bar = widgets.FloatProgress(max=1.0)
        self._run_row = widgets.HBox([self.button, self.bar])
        panel = widgets.Box(list(controls.values()), layout=widgets.Layout(flex_flow="row wrap"))
        self.widget = widgets.VBox([panel, self._run_row, self.readout, self.picture]).add_class("relialib-explorer")

        self._render()  # No error is caught here, so that a broken explorer fails its cell.
        self.button.on_click(lambda _: self._redraw())
        for control in controls.values():
            control.observe(self._changed, "value")

    @property
    def values(self) -> dict[str, Any]:
        """The value of each control."""
        return {name: control.value for name, control in self.controls.items()}

    @property
    def settings(self) -> str:
        """Each control's name and value, in words."""
        # The `label` of a slider that starts at its first option is empty, so each is read from the options.
        controls = self.controls.values()
        return ", ".join(f"{control.description}: {control.options[control.index][0]}" for control in controls)

    @property
    def waiting(self) -> bool:
        """Whether the picture is out of date until Run is pressed."""
        return bool(self._run_row.layout.display != "none")

    def figure_at(self, values: dict[str, Any]) -> tuple[Figure, str]:
        """Return a new figure, with the axis limits of the first, and its text, at some values of the controls."""
        figure, text = self._draw(**values)
        if not self._limits:
            self._limits = [(axes.get_xlim(), axes.get_ylim()) for axes in figure.axes]
            self.description = describe(figure)
        for axes, (x_limits, y_limits) in zip(figure.axes, self._limits, strict=False):
            axes.set(xlim=x_limits, ylim=y_limits)
        return figure, text

    def try_controls(self) -> None:
        """Move each slider to its ends and each menu through its options, and raise what a callback raised."""
        start = (self.text, bytes(self.picture.value))
        for name, control in self.controls.items():
            options = [value for _, value in control.options]
            to_try = options if isinstance(control, widgets.Dropdown) else [options[0], options[-1]]
            usual = control.value
            seen = {start}
            for value in to_try:
                if value != usual:
                    control.value = value
                    seen.add(self._redrawn())
            if len(seen) == 1:
                raise RunError(f"The control {name} changes nothing.")
            # It goes back without a drawing, as the next control's move makes one.
            control.unobserve(self._changed, "value")
            control.value = usual
            control.observe(self._changed, "value")
        self._render()

    def frames(self) -> dict[str, Any]:
        """Return a web page's controls, its pictures, and the text and picture of each combination of their values."""
        offered = [[value for _, value in page_options(control)] for control in self.controls.values()]
        pictures: dict[bytes, int] = {}  # the number of each, so that equal pictures are stored once
        states = []
        for values in product(*offered):
            figure, text = self.figure_at(dict(zip(self.controls, values, strict=True)))
            number = pictures.setdefault(self._layouts.to_png(figure), len(pictures))
            states.append((text, number))
        controls = [_page_control(control) for control in self.controls.values()]
        return {"controls": controls, "states": states, "pictures": [_as_webp(png) for png in pictures]}

    def _redrawn(self) -> tuple[str, bytes]:
        """Press Run if a move asks for it, raise what a callback raised, and return the text and the picture."""
        if self.waiting:
            self.button.click()
        if self.error:
            raise self.error
        return self.text, bytes(self.picture.value)

    def _changed(self, _: object) -> None:
        """Redraw after a control has moved, or ask for the Run button if that would take long."""
        moved = [control for name, control in self.controls.items() if control.value != self._shown[name]]
        if any(getattr(control, "waits", False) for control in moved) or (self._slow and self._slow(**self.values)):
            self._run_row.layout.display = "flex"
            self.bar.value = 0.0
            self.readout.value = "These settings take longer. Press <b>Run</b>; the picture is still the last one."
        else:
            self._redraw()

    def _redraw(self) -> None:
        """Draw from a callback. That has no cell to fail, so an error is shown in the readout."""
        self.error = None
        self.button.disabled = True
        if self.waiting:
            self.readout.value = "Running. To stop, interrupt the kernel."
        try:
            with reporting_to(lambda share: setattr(self.bar, "value", share)):
                self._render()
        except (Exception, KeyboardInterrupt) as error:
            self.error = error
            cause = "Interrupted." if isinstance(error, KeyboardInterrupt) else f"{type(error).__name__}: {error}"
            self.readout.value = f'<span role="alert" style="color:#c0392b"><b>Not redrawn.</b> {escape(cause)}</span>'
        finally:
            self.button.disabled = False

    def _render(self) -> None:
        """Show the picture and the text for the controls' present values."""
        figure, text = self.figure_at(self.values)
        self.picture.value = self._layouts.to_png(figure)
        self.text = text
        self._shown = self.values
        self.readout.value = f"<b>{escape(text)}</b>"
        self._run_row.layout.display = "none"
        leave_still(self.widget.model_id, picture_bundle(bytes(self.picture.value), text), self.settings)


def _page_control(control: Control) -> dict[str, Any]:
    """Return what a web page needs to draw a control."""
    labels, values = zip(*page_options(control), strict=True)
    is_menu = isinstance(control, widgets.Dropdown)
    return {"name": control.description, "labels": list(labels), "start": values.index(control.value), "menu": is_menu}


def _as_webp(png: bytes) -> str:
    """Return a picture as lossless WebP, which is smaller, in base64."""
    packed = io.BytesIO()
    Image.open(io.BytesIO(png)).save(packed, "webp", lossless=True, method=2)
    return base64.b64encode(packed.getvalue()).decode()


class Layouts:
    """A cache of where the axes of figures stand, as working that out takes longer than drawing them.

    A figure gets the layout of an earlier one that has the same lettering around its axes.
    """

    def __init__(self) -> None:
        self._positions: dict[Hashable, list[Bbox]] = {}

    def to_png(self, figure: Figure) -> bytes:
        """Return the picture of a new figure."""
        if figure.texts or figure.subfigs:  # The layout moves those too.
            return to_png(figure)
        legends = [text.get_text() for legend in figure.legends for text in legend.get_texts()]
        key = (*figure.get_size_inches(), *legends, *map(_lettering, figure.axes))
        if positions := self._positions.get(key):
            figure.set_layout_engine(None)
            for axes, position in zip(figure.axes, positions, strict=True):
                axes.set_position(position)
        picture = to_png(figure)
        self._positions[key] = [axes.get_position(original=True) for axes in figure.axes]
        return picture


@course_style()  # How many ticks an axis has depends on the size of the font.
def _lettering(axes: Axes) -> str:
    """Return the texts that need room around some axes. A legend inside them needs none."""
    texts = [axes.get_xlabel(), axes.get_ylabel()]
    legend = axes.get_legend()
    if legend and legend.get_bbox_to_anchor() is not axes.bbox:
        texts += [text.get_text() for text in legend.get_texts()]
    has_titles = [bool(axes.get_title(place)) for place in ("left", "center", "right")]
    ticks = [axis.get_major_formatter().format_ticks([*axis.get_majorticklocs()]) for axis in (axes.xaxis, axes.yaxis)]
    return repr([texts, has_titles, ticks])
