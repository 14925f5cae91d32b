"""Formats that are known but not read, so that a refusal can name them."""

import re

_BY_START = {
    rb"\x89HDF": "an HDF5 or NetCDF-4 file",
    rb"CDF[\x01\x02\x05]": "a NetCDF file",
    rb"GRIB": "a GRIB file",
    rb"PAR1[\x00-\x1f]": "a Parquet file",
    rb"ARROW1|FEA1": "an Arrow or Feather file",
    rb"TDS[mh][^\w ]": "a LabVIEW TDMS file",
    rb"(MDF|UnFinMF) +\d\.\d": "an ASAM MDF file",
    rb'"TOB[123]"': "a Campbell binary file",
    rb"\x93NUMPY": "a NumPy file",
    rb"\x80[\x02-\x05][\x95c}\](]": "a Python pickle",
    rb"SQLite format": "an SQLite database",
    rb"%PDF": "a PDF",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|\x28\xb5\x2f\xfd|Rar!": "a bzip2, xz, 7z, Zstandard or RAR archive",
}
_BY_TEXT = {
    r"(?s)\ATitle:.*\nPlotname:": "a SPICE raw file",
    r"(?s)\A\s*<.*<SemiconductorLibrary": "a PLECS thermal description, which `relialib device` reads",
    r"(?i)\A\s*<(\?xml|!doctype|html)": "XML or a web page",
    r"\A\*[UC]0001": "a BSRN station-to-archive file",
    r"\A.*\n\s*-?\d+\.\d+\s+-?\d+\.\d+\s+\d+ .*version \d": "a SURFRAD or SOLRAD file",
    r"\A\d{5} \d{8} \d{4} \d{8} \d{4}( +\S+){30,}": "an hourly USCRN file; the five-minute ones are read",
    r"\A\d{5} \d{8} +\d\.\d+( +\S+){20,}": "a daily USCRN file; the five-minute ones are read",
    r"\A\d{27}\w[-+]\d{5}[-+]\d{6}": "a NOAA Integrated Surface Database file",
}


def binary_format(head: bytes) -> str | None:
    """Return the name of a format that certainly holds no table of text."""
    return next((name for start, name in _BY_START.items() if re.match(start, head)), None)


def text_format(start: str) -> str | None:
    """Return the name of the format that the start of a text looks like. It may still be readable as a table."""
    return next((name for pattern, name in _BY_TEXT.items() if re.search(pattern, start)), None)
