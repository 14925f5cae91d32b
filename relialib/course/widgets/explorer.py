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
from relialib.plot.style import to_png
from relialib.reporting.figure_data import describe
from relialib.reporting.output import picture_bundle

TRY_VARIABLE = "RELIALIB_TRY_CONTROLS"  # If set, each explorer moves its own controls, and a failure fails its cell.
FRAMES_VARIABLE = "RELIALIB_FRAMES"  # If set, each explorer also draws the frames that a web page switches among.
Draw = Callable[..., tuple[Figure, str]]


class Explorer:
    """Controls, a line of text and a picture. See `explore`."""

    def __init__(self, draw: Draw, controls: dict[str, Control], slow: Callable[..., bool] | None = None) -> None:
        self._draw, self.controls, self._slow = draw, controls, slow
        self._limits: list[tuple[Any, Any]] = []
        self._layouts = Layouts()
        self.error: BaseException | None = None
        self.text = self.description = ""
        self.picture = widgets.Image(format="png", layout=widgets.Layout(max_width="100%", object_fit="contain"))
        self.readout = widgets.HTML().add_class("relialib-readout")
        self.button = widgets.Button(description="Run", button_style="primary")
        self.bar = widgets.FloatProgress(max=1.0)
        self._request = widgets.HBox([self.button, self.bar], layout=widgets.Layout(display="none"))
        panel = widgets.Box(list(controls.values()), layout=widgets.Layout(flex_flow="row wrap"))
        self.widget = widgets.VBox([panel, self._request, self.readout, self.picture]).add_class("relialib-explorer")
        self.picture.layout.align_self = "flex-start"
        self._render()  # Unguarded, so that a broken explorer fails its cell.
        self.button.on_click(lambda _: self._redraw())
        for control in controls.values():
            control.observe(lambda _: self._changed(), "value")

    @property
    def values(self) -> dict[str, Any]:
        """The value of each control."""
        return {name: control.value for name, control in self.controls.items()}

    @property
    def waiting(self) -> bool:
        """Whether the picture is out of date until Run is pressed."""
        return bool(self._request.layout.display != "none")

    def figure_at(self, values: dict[str, Any]) -> tuple[Figure, str]:
        """Return a new figure, with the axis limits of the first, and the readout at some values of the controls."""
        figure, text = self._draw(**values)
        if not self._limits:
            self._limits = [(axes.get_xlim(), axes.get_ylim()) for axes in figure.axes]
            self.description = describe(figure)
        for axes, (x_limits, y_limits) in zip(figure.axes, self._limits, strict=False):
            axes.set(xlim=x_limits, ylim=y_limits)
        return figure, text

    def try_controls(self) -> None:
        """Move each slider to its ends and each menu through its options, and raise what a callback raised."""
        for name, control in self.controls.items():
            start, options = control.value, [value for _, value in control.options]
            tried, seen = options if isinstance(control, widgets.Dropdown) else [options[0], options[-1]], set()
            for value in [*tried, start]:
                control.value = value
                if self.waiting:
                    self.button.click()
                if self.error:
                    raise self.error
                seen.add((self.text, bytes(self.picture.value)))
            if len(seen) == 1:
                raise RunError(f"The control {name} changes nothing.")

    def frames(self) -> dict[str, Any]:
        """Return the readout and the picture at every combination of the controls' values for a web page."""
        grid = {name: page_options(control) for name, control in self.controls.items()}
        states, pictures = [], dict[bytes, int]()
        for chosen in product(*grid.values()):
            png, text = self._drawn({name: value for name, (_, value) in zip(grid, chosen, strict=True)})
            states.append((text, pictures.setdefault(png, len(pictures))))
        controls = [
            {
                "name": control.description,
                "labels": [label for label, _ in options],
                "start": [value for _, value in options].index(control.value),
                "menu": isinstance(control, widgets.Dropdown),
            }
            for control, options in zip(self.controls.values(), grid.values(), strict=True)
        ]
        return {"controls": controls, "states": states, "pictures": [_as_webp(png) for png in pictures]}

    def _changed(self) -> None:
        moved = (own for name, own in self.controls.items() if own.value != self._shown[name])
        if any(getattr(own, "waits", False) for own in moved) or (self._slow and self._slow(**self.values)):
            self._request.layout.display, self.bar.value = "flex", 0.0
            self.readout.value = "These settings take longer. Press <b>Run</b>; the picture is still the last one."
        else:
            self._redraw()

    def _redraw(self) -> None:
        self.error, self.button.disabled = None, True
        if self.waiting:
            self.readout.value = "Running. To stop, interrupt the kernel."
        try:
            with reporting_to(lambda share: setattr(self.bar, "value", share)):
                self._render()
        except (Exception, KeyboardInterrupt) as error:  # A callback has no cell to fail, so it says so here.
            self.error = error
            stopped = isinstance(error, KeyboardInterrupt)
            message = "Interrupted." if stopped else escape(f"{type(error).__name__}: {error}")
            self.readout.value = f'<span role="alert" style="color:#c0392b"><b>Not redrawn.</b> {message}</span>'
        finally:
            self.button.disabled = False

    def _render(self) -> None:
        self.picture.value, self.text = self._drawn(self.values)
        self._shown = self.values
        self.readout.value = f"<b>{escape(self.text)}</b>"
        self._request.layout.display = "none"

    def _drawn(self, values: dict[str, Any]) -> tuple[bytes, str]:
        figure, text = self.figure_at(values)
        return self._layouts.to_png(figure), text


def _as_webp(png: bytes) -> str:
    packed = io.BytesIO()
    Image.open(io.BytesIO(png)).save(packed, "webp", lossless=True, method=2)
    return base64.b64encode(packed.getvalue()).decode()


def explore(draw: Draw, *, slow: Callable[..., bool] | None = None, **controls: Control) -> None:
    """Show controls above a figure, which keeps the axis limits of its first drawing.

    draw: takes each control's value by its name, and returns a new figure and a line of text.
    slow: takes the same, and says whether to wait for the Run button and show a progress bar.
    """
    explorer = Explorer(draw, controls, slow)
    if os.environ.get(TRY_VARIABLE):
        explorer.try_controls()
    view = {"version_major": 2, "version_minor": 0, "model_id": explorer.widget.model_id}
    bundle = {**picture_bundle(bytes(explorer.picture.value), explorer.text), WIDGET_VIEW: view}
    settings = ", ".join(f"{control.description}: {control.options[control.index][0]}" for control in controls.values())
    notes: dict[str, Any] = {"explorer": settings}
    if os.environ.get(FRAMES_VARIABLE):
        notes |= {"frames": explorer.frames(), "description": explorer.description}
    display(bundle, metadata={"relialib": notes}, raw=True)


class Layouts:
    """Draws figures, and gives each the layout of an earlier one that has the same lettering around its axes."""

    def __init__(self) -> None:
        self._known: dict[Hashable, list[Bbox]] = {}

    def to_png(self, figure: Figure) -> bytes:
        """Return the picture of a new figure."""
        if figure.texts or figure.subfigs:  # The layout moves those too.
            return to_png(figure)
        legends = [text.get_text() for legend in figure.legends for text in legend.get_texts()]
        lettering = (*figure.get_size_inches(), *legends, *map(_lettering, figure.axes))
        if positions := self._known.get(lettering):
            figure.set_layout_engine(None)
            for axes, position in zip(figure.axes, positions, strict=True):
                axes.set_position(position)
        picture = to_png(figure)
        self._known[lettering] = [axes.get_position(original=True) for axes in figure.axes]
        return picture


def _lettering(axes: Axes) -> Hashable:
    """Return the texts that need room. Inside the axes, a legend needs none."""
    legend = axes.get_legend()
    beside = legend.get_texts() if legend and legend.get_bbox_to_anchor() is not axes.bbox else []
    titles = (axes.get_title("left"), axes.get_title("center"), axes.get_title("right"))
    ticks = (
        tuple(own.get_major_formatter().format_ticks([*own.get_majorticklocs()])) for own in (axes.xaxis, axes.yaxis)
    )
    return axes.get_xlabel(), axes.get_ylabel(), *map(bool, titles), *ticks, *(text.get_text() for text in beside)
