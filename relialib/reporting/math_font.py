"""A font for formulas, inside the page. Without one, a browser cannot stretch a bracket or a root."""

import base64
import io
import logging
from functools import cache
from importlib.metadata import distribution

from fontTools import subset
from fontTools.ttLib import TTFont

FONT = "ziamath/fonts/STIXTwoMath-Regular.ttf"  # under the SIL Open Font License, which allows embedding
_RANGES = (
    (0x20, 0x7E),  # ASCII
    (0xA0, 0xB7),  # degrees, plus-minus and the middle dot
    (0xD7, 0xD7),  # times
    (0x2C6, 0x2DC),  # accents
    (0x300, 0x307),
    (0x391, 0x3D5),  # Greek
    (0x2009, 0x203E),  # spaces, dots and the overline
    (0x20AC, 0x20AC),  # euro
    (0x210E, 0x210E),  # the italic h
    (0x2190, 0x2192),  # arrows
    (0x21D2, 0x21D2),
    (0x2202, 0x222B),  # operators
    (0x2248, 0x2265),
    (0x22C5, 0x22C5),
    (0x23DE, 0x23DF),  # braces above and below
    (0x1D400, 0x1D467),  # bold and italic Latin
    (0x1D6E2, 0x1D71B),  # italic Greek
)
CHARACTERS = frozenset(code for first, last in _RANGES for code in range(first, last + 1))


@cache
def math_font_css() -> str:
    """Return the CSS that sets MathML in STIX Two Math, cut down to `CHARACTERS`."""
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    font = TTFont(str(distribution("ziamath").locate_file(FONT)), recalcTimestamp=False)
    subsetter = subset.Subsetter(subset.Options(layout_features=["ssty"], hinting=False, name_IDs=["*"]))
    subsetter.populate(unicodes=CHARACTERS)
    subsetter.subset(font)
    font.flavor = "woff"
    woff = io.BytesIO()
    font.save(woff)
    source = f"url(data:font/woff;base64,{base64.b64encode(woff.getvalue()).decode()})"
    family = 'font-family: "Course Math"'
    return f"@font-face {{ {family}; src: {source}; }}\nmath {{ {family}, math; }}\n"
