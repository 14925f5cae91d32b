"""Functions as a release had them, where today's take other arguments."""

from functools import partial
from pathlib import Path

from relialib.course import pages
from relialib.reporting import html

page = partial(html.page, folder=Path(pages.__file__).parent)
