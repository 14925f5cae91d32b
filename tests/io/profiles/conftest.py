"""The small synthetic files beside these tests, and files written on the spot."""

from pathlib import Path

import pytest

from relialib.io.profiles.reading import read_profile


@pytest.fixture
def files():
    return Path(__file__).parent / "files"


@pytest.fixture
def read_lines(tmp_path):
    """Return a function that saves lines as log.csv and reads them."""

    def read(*lines, **options):
        path = tmp_path / "log.csv"
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return read_profile(path, **options)

    return read
