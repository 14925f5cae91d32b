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
    """Show the verdict, the life, the weakest part, and what to change and to test. The output carries the summary."""
    words, pale, dark = VERDICTS[summary["verdict"]]
    if any(check["exceeded"] for check in summary.get("ratings", ())):
        words = "Fails: a rating is exceeded"
    say(f"# {literal(summary['name'])}")
    _panels([("Verdict", words, verdict_text(summary))], pale, dark, {"summary": dict(summary)})
    life, low, high = b10_texts(summary)
    panels = [
        (
            "B10: one in ten has worn out after",
            f"about {life} years",
            f"Plausibly {low} to {high} years.{_use(summary)}",
        ),
        ("Weakest part", summary["weakest"], summary["weakest_reason"]),
    ]
    _panels(panels, "#f4f8fb", "#1c1c1c")
    if gains is not None:
        say("### The changes that help most")
        best = list(gains.items())[:MOST_CHANGES]
        rows = [(words, _gain_text(gain)) for words, gain in best]
        if rows:
            table(pd.DataFrame(rows, columns=["Each on its own", "Life"]))
        else:
            say("None of the usual changes lengthens this life.")
    say(f"### The test that would narrow the range most\n\n{literal(summary['best_test'])}")
    say(f"### Before you rely on it\n\n{bullets(_reservations(summary))}")


def _panels(panels: list[tuple[str, str, str]], pale: str, dark: str, carried: Summary | None = None) -> None:
    large = f"font-size:1.7em;font-weight:bold;line-height:1.25;color:{dark}"
    cells = "".join(
        f'<td style="text-align:left;vertical-align:top;border:0;width:{100 // len(panels)}%">{escape(label)}<br>'
        f'<big style="{large}">{escape(value)}</big><br>{escape(detail)}</td>'
        for label, value, detail in panels
    )
    style = f"width:100%;margin:0;font-size:1em;background:{pale};color:#1c1c1c"
    attributes = f'class="panels" data-pale="{pale}" data-dark="{dark}" style="{style}"'
    bundle = {
        "text/html": f"<table {attributes}><tr>{cells}</tr></table>",
        "text/plain": "\n".join(f"{label}: {value}. {detail}" for label, value, detail in panels),
    }
    display(bundle, metadata={"relialib": carried or {}}, raw=True)


def _gain_text(gain: float) -> str:
    if gain >= 1.95:
        return f"{float(f'{gain:.2g}'):,g} times as long"
    return f"{float(f'{100 * (gain - 1):.1g}'):g} % longer"


def _use(summary: Summary) -> str:
    """Return the B10 in the other units that are known."""
    years, amounts = (summary["empirical_b10_years"], *summary["plausible_b10_years"]), []
    for key, unit in (("kilometres_per_year", "km"), ("operating_hours_per_year", "operating hours")):
        if yearly := summary.get(key):
            life, low, high = (yearly * own for own in years)
            amounts.append(f"{range_texts(life, low, high)[0]} {unit}")
    return f" That is about {' or '.join(amounts)}." if amounts else ""


def _reservations(summary: Summary) -> list[str]:
    weakest = next(part for part in summary["components"] if part["name"] == summary["weakest"])
    found = ["The range covers doubt about the lifetime model's coefficients and about long heating times."]
    found[0] += " It leaves out the model's form, errors in the inputs, and failures other than wear-out."
    found[0] += " Measured lives have often fallen outside it, so it is the least that you should doubt."
    if (outside := weakest["extrapolation"]) and outside["share_outside"] > 0.5:
        found.append(
            f"Most of the {weakest['name']}'s wear comes from cycles unlike those that the model was tested with."
        )
    if summary["calibrations"]:
        found.append("This case is calibrated to its paper, so it reproduces a life and does not predict one.")
    if count := len(summary["shortcuts"]):
        found.append(f"The study takes {count} shortcut{'s' * (count > 1)} that a design should not rest on.")
    # Those that quote another B10 would compete with the one above, so they wait for their section.
    plain = [own for own in summary["warnings"] if "B10" not in own and not own.startswith("Extrapolation")]
    plain = [warning for warning in plain if warning not in summary.get("verdict_reasons", ())]  # Those stand above.
    found += plain[:MOST_WARNINGS]
    if summary["repairs"]:
        found.append("The profile was repaired; the inputs below list each change.")
    if len(summary["warnings"]) > len(plain[:MOST_WARNINGS]) or count:
        found[-1] += " See the warnings below."
    return found
