"""A report's first screen, for someone who must decide."""

from collections.abc import Mapping
from html import escape
from typing import Any

import pandas as pd
from IPython.display import display

from relialib.analysis.summary import b10_texts
from relialib.analysis.verdict import range_texts, verdict_text
from relialib.reporting.formatting import bullets, literal
from relialib.reporting.output import say, table

Summary = dict[str, Any]
MOST_CHANGES = MOST_WARNINGS = 3
# Each verdict's words, and its pale and dark colour.
VERDICTS = {
    "meets": ("Meets the target", "#e3f4ee", "#00694d"),
    "fails": ("Fails the target", "#fbe7da", "#a34800"),
    "uncertain": ("Uncertain", "#fdf3d9", "#7d5700"),
    None: ("No target", "#eeeeee", "#444444"),
}


def show_decision(summary: Summary, gains: Mapping[str, float] | None = None) -> None:
    """Show a report's first screen: the verdict, the life, the weakest part, and what to change and to test.

    The summary is also stored in the output's metadata, from where `write_report` returns it.

    Parameters
    ----------
    summary : dict
        What `relialib.summary` returned.
    gains : dict, optional
        The factor by which each change to the design lengthens the life, by its description, with the best first.
        `relialib.analysis.design_improvements` returns them. Without them, that section is left out.
    """
    verdict, pale, dark = VERDICTS[summary["verdict"]]
    if any(check["exceeded"] for check in summary.get("ratings", ())):
        verdict = "Fails: a rating is exceeded"
    say(f"# {literal(summary['name'])}")
    _show_panels([("Verdict", verdict, verdict_text(summary))], pale, dark, metadata={"summary": dict(summary)})

    life, low, high = b10_texts(summary)
    plausible = f"Plausibly {low} to {high} years.{_b10_in_other_units(summary)}"
    life_panel = ("B10: one in ten has worn out after", f"about {life} years", plausible)
    weakest_panel = ("Weakest part", summary["weakest"], summary["weakest_reason"])
    _show_panels([life_panel, weakest_panel], pale="#f4f8fb", dark="#1c1c1c", metadata={})

    if gains is not None:
        say("### The changes that help most")
        if gains:
            rows = [(change, _gain_text(gain)) for change, gain in gains.items()]
            table(pd.DataFrame(rows[:MOST_CHANGES], columns=["Each on its own", "Life"]))
        else:
            say("None of the usual changes lengthens this life.")
    say(f"### The test that would narrow the range most\n\n{literal(summary['best_test'])}")
    say(f"### Before you rely on it\n\n{bullets(_caveats(summary))}")


def _show_panels(panels: list[tuple[str, str, str]], pale: str, dark: str, metadata: dict[str, Any]) -> None:
    """Show panels side by side on a pale ground. Each is a label, a value in large dark type, and a detail."""
    large = f"font-size:1.7em;font-weight:bold;line-height:1.25;color:{dark}"
    cells = "".join(
        f'<td style="text-align:left;vertical-align:top;border:0;width:{100 // len(panels)}%">{escape(label)}<br>'
        f'<big style="{large}">{escape(value)}</big><br>{escape(detail)}</td>'
        for label, value, detail in panels
    )
    style = f"width:100%;margin:0;font-size:1em;background:{pale};color:#1c1c1c"
    html = f'<table class="panels" data-pale="{pale}" data-dark="{dark}" style="{style}"><tr>{cells}</tr></table>'
    text = "\n".join(f"{label}: {value}. {detail}" for label, value, detail in panels)
    display({"text/html": html, "text/plain": text}, metadata={"relialib": metadata}, raw=True)


def _b10_in_other_units(summary: Summary) -> str:
    """Return a sentence on B10 in kilometres and operating hours, or nothing if neither is known."""
    life = summary["empirical_b10_years"]
    low, high = summary["plausible_b10_years"]
    amounts = []
    for key, unit in (("kilometres_per_year", "km"), ("operating_hours_per_year", "operating hours")):
        if yearly := summary.get(key):
            amounts.append(f"{range_texts(yearly * life, yearly * low, yearly * high)[0]} {unit}")
    return f" That is about {' or '.join(amounts)}." if amounts else ""


def _gain_text(gain: float) -> str:
    """Return a factor on the life in words: with two digits if it rounds to 2 or more, else as one digit in percent."""
    if gain >= 1.95:
        return f"{float(f'{gain:.2g}'):,g} times as long"
    return f"{float(f'{100 * (gain - 1):.1g}'):g} % longer"


def _caveats(summary: Summary) -> list[str]:
    """Return what a reader should know before relying on the result, with the first few warnings."""
    caveats = [
        "The range covers doubt about the lifetime model's coefficients and about long heating times. "
        "It leaves out the model's form, errors in the inputs, and failures other than wear-out. "
        "Measured lives have often fallen outside it, so it is the least that you should doubt."
    ]
    weakest = summary["weakest"]
    outside = next(part["extrapolation"] for part in summary["components"] if part["name"] == weakest)
    if outside and outside["share_outside"] > 0.5:
        caveats.append(f"Most of the {weakest}'s wear comes from cycles unlike those that the model was tested with.")
    if summary["calibrations"]:
        caveats.append("This case is calibrated to its paper, so it reproduces a life and does not predict one.")
    if count := len(summary["shortcuts"]):
        caveats.append(f"The study takes {count} shortcut{'s' if count > 1 else ''} that a design should not rest on.")
    # A warning that quotes another B10 would compete with the one above, and the verdict's reasons stand there already.
    warnings = [text for text in summary["warnings"] if "B10" not in text and not text.startswith("Extrapolation")]
    warnings = [text for text in warnings if text not in summary.get("verdict_reasons", ())][:MOST_WARNINGS]
    caveats += warnings
    if summary["repairs"]:
        caveats.append("The profile was repaired; the inputs below list each change.")
    if len(warnings) < len(summary["warnings"]) or summary["shortcuts"]:
        caveats[-1] += " See the warnings below."
    return caveats
