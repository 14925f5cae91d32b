import base64

import pytest
from matplotlib.layout_engine import ConstrainedLayoutEngine

from relialib.base.errors import InputError, RunError
from relialib.base.keys import WIDGET_VIEW
from relialib.base.progress import progress
from relialib.course import explore
from relialib.course.widgets import controls, explorer
from relialib.course.widgets.explorer import TRY_VARIABLE, Explorer, Layouts
from relialib.plot import new_figure
from relialib.plot.style import to_png


def line(slope):
    figure, axes = new_figure(height=1)
    axes.plot([0, 1], [0, slope])
    return figure, f"slope < {slope + 1}"


def fragile(slope):
    if slope == 3:
        raise InputError("The slope <3> is too steep.")
    return line(slope)


def slope():
    return {"slope": controls.slider("Slope", [1, 2, 3], 1)}


def test_a_control_redraws_the_picture_and_the_text_on_the_same_axes():
    figures = []

    def draw(slope):
        figures.append(line(slope))
        return figures[-1]

    shown = Explorer(draw, slope())
    first = bytes(shown.picture.value)
    shown.controls["slope"].value = 3
    assert bytes(shown.picture.value) != first and first.startswith(b"\x89PNG")
    assert "slope &lt; 4" in shown.readout.value
    assert figures[1][0].axes[0].get_ylim() == figures[0][0].axes[0].get_ylim()


def test_a_page_cannot_offer_a_value_that_its_control_lacks():
    with pytest.raises(InputError, match="'Slope' has no value 5"):
        controls.slider("Slope", [1, 2], 1, on_page=[5])


def test_an_error_is_shown_and_then_cleared():
    shown = Explorer(fragile, slope())
    shown.controls["slope"].value = 3
    assert 'role="alert"' in shown.readout.value and "The slope &lt;3&gt; is too steep." in shown.readout.value
    shown.controls["slope"].value = 2
    assert shown.error is None and "alert" not in shown.readout.value


def test_an_error_in_the_first_drawing_fails_the_cell():
    with pytest.raises(InputError):
        explore(fragile, slope=controls.slider("Slope", [1, 3], 3))


def test_an_error_in_a_callback_fails_the_cell_under_test(monkeypatch):
    monkeypatch.setenv(TRY_VARIABLE, "1")
    with pytest.raises(InputError, match="too steep"):
        explore(fragile, slow=lambda slope: slope > 1, **slope())


def test_a_dead_control_fails_under_test():
    with pytest.raises(RunError, match="idle changes nothing"):
        Explorer(lambda slope, idle: line(slope), {**slope(), "idle": controls.toggle("Idle")}).try_controls()


def test_slow_settings_wait_for_the_button_and_report_progress():
    def draw(slope):
        with progress(4, "Lines") as advance:
            advance(1)
            advance(3)
        return line(slope)

    shown, shares = Explorer(draw, slope(), slow=lambda slope: slope == 3), []
    shown.controls["slope"].value = 3
    assert shown.waiting and shown.text == "slope < 2" and "Run" in shown.readout.value
    shown.bar.observe(lambda change: shares.append(change.new), "value")
    shown.button.click()
    assert not shown.waiting and shown.text == "slope < 4" and shares == [0.25, 1.0]


def test_leaving_slow_settings_redraws_at_once():
    shown = Explorer(line, slope(), slow=lambda slope: slope == 3)
    shown.controls["slope"].value = 3
    shown.controls["slope"].value = 2
    assert not shown.waiting and shown.text == "slope < 3"


def test_an_interrupted_run_can_be_started_again():
    def draw(slope):
        if slope == 3:
            raise KeyboardInterrupt
        return line(slope)

    shown = Explorer(draw, slope(), slow=lambda slope: slope == 3)
    shown.controls["slope"].value = 3
    shown.button.click()
    assert shown.waiting and not shown.button.disabled and "Not redrawn" in shown.readout.value


def test_one_output_holds_the_widget_and_a_picture_for_pages(monkeypatch):
    outputs = []
    monkeypatch.setattr(explorer, "display", lambda bundle, metadata, raw: outputs.append((bundle, metadata)))
    explore(line, **slope())
    [(bundle, metadata)] = outputs
    assert bundle[WIDGET_VIEW]["model_id"] and base64.b64decode(bundle["image/png"]).startswith(b"\x89PNG")
    assert bundle["text/plain"] == "slope < 2" and metadata == {"relialib": {"explorer": "Slope: 1"}}


@pytest.mark.parametrize(("value", "label"), [(0, "0 %"), (0.07, "7 %"), (0.025, "2.5 %"), (0.3, "30 %")])
def test_a_slider_starts_at_any_parameter(value, label):
    control = controls.variation_slider(value)
    assert control.value == value and control.options[control.index] == (label, value)


def test_the_count_of_simulations_stays_whole():
    control = controls.simulations_slider(2500, highest=3000)
    assert [value for _, value in control.options] == [100, 300, 1000, 2500, 3000]
    assert type(control.value) is int and control.label == "2,500"


def labelled(level, label):
    figure, (left, right) = new_figure(1, 2)
    left.barh([label, "other"], [level, 2], label=f"{level} W")
    left.set(xlim=(0, 9), title=f"{level} of 9")
    left.legend()
    figure.colorbar(right.imshow([[level, 1], [2, 3]], vmin=0, vmax=9), label="K")
    return figure


def test_a_layout_is_worked_out_again_only_for_other_lettering(monkeypatch):
    fresh = [to_png(labelled(*arguments)) for arguments in ((1, "a"), (5, "a"), (5, "a much longer name"))]
    runs, execute, layouts = [], ConstrainedLayoutEngine.execute, Layouts()
    monkeypatch.setattr(ConstrainedLayoutEngine, "execute", lambda *arguments: runs.append(1) or execute(*arguments))
    assert [
        layouts.to_png(labelled(*arguments)) for arguments in ((1, "a"), (5, "a"), (5, "a much longer name"))
    ] == fresh
    assert len(runs) == 2


def test_a_waiting_control_holds_the_picture_until_run_or_until_it_is_moved_back():
    quick, slow = controls.slider("Quick", [1, 2], 1), controls.waiting(controls.slider("Slow", [1, 2], 1))
    explorer = Explorer(lambda quick, slow: (new_figure()[0], f"{quick} {slow}"), {"quick": quick, "slow": slow})
    seen = []
    for control, value in ((slow, 2), (quick, 2), (slow, 1), (slow, 2), (None, None), (quick, 1)):
        setattr(control, "value", value) if control else explorer.button.click()
        seen.append((explorer.text, explorer.waiting))
    assert seen == [("1 1", True), ("1 1", True), ("2 1", False), ("2 1", True), ("2 2", False), ("1 2", False)]
