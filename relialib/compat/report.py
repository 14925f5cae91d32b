"""A part of the report that a release had, and that the template does not use."""

from relialib.reporting.output import say
from relialib.reporting.report.decision import Summary, show_decision
from relialib.reporting.report.sections import show_warnings


def show_headline(summary: Summary) -> None:
    """Show the first screen, without any changes to the design, and then the warnings."""
    show_decision(summary)
    say("### Warnings")
    show_warnings(summary)
