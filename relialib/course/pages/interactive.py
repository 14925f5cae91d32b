"""What a reader can work on a page: an explorer, and the check of an answer. `interactive.js` brings both to life."""

import json
from html import escape
from typing import Any

from nbformat import NotebookNode

from relialib.course.pages.lesson import notes_of
from relialib.reporting.html import image_html, markdown_html, output_html


def live_output_html(output: NotebookNode) -> str:
    """Return an output as `output_html` does, but an explorer with its frames and its controls."""
    notes = notes_of(output)
    if "frames" not in notes:
        return output_html(output)
    frames = notes["frames"]
    moving = [control for control in frames["controls"] if len(control["labels"]) > 1]
    held = [f"{control['name']}: {control['labels'][0]}" for control in frames["controls"] if control not in moving]
    remark = f'<p class="held">Only the notebook can change {escape("; ".join(held))}.</p>' * bool(held)
    return (
        f'<figure class="explorer"><div class="controls" hidden>{"".join(map(_control_html, moving))}{remark}</div>'
        f'<p class="readout" role="status">{escape(output.data["text/plain"])}</p>'
        f"{image_html(output.data['image/png'], 'The explorer. ' + notes['description'])}"
        f'<figcaption class="still">A still of the explorer, at {escape(notes["explorer"])}.</figcaption>'
        f"{_data_html({key: frames[key] for key in ('states', 'pictures')})}</figure>"
    )


def _control_html(control: dict[str, Any]) -> str:
    labels, start = control["labels"], control["start"]
    if control["menu"]:
        options = [
            f"<option{' selected' * (place == start)}>{escape(text)}</option>" for place, text in enumerate(labels)
        ]
        field = f'<select autocomplete="off">{"".join(options)}</select>'
    else:
        field = (
            f'<input type="range" min="0" max="{len(labels) - 1}" value="{start}" autocomplete="off" '
            f'data-labels="{escape(json.dumps(labels))}"><output>{escape(labels[start])}</output>'
        )
    return f"<label><span>{escape(control['name'])}</span>{field}</label>"


def answer_html(check: dict[str, Any]) -> str:
    """Return a field that checks an answer, from what `Exercise.for_page` gives."""
    hints = {
        "hint": markdown_html(check["hint"]),
        "slips": [[own, markdown_html(hint)] for own, hint in check["slips"]],
    }
    return (
        '<div class="answer" hidden><label>Your answer <input type="text" autocomplete="off" spellcheck="false">'
        f'</label> <button type="button">Check</button><div role="status"></div>{_data_html(check | hints)}</div>'
    )


def _data_html(data: dict[str, Any]) -> str:
    text = json.dumps(data, allow_nan=False).replace("<", "\\u003c")
    return f'<script type="application/json">{text}</script>'
