import pytest

from relialib.base.errors import InputError
from relialib.base.settings import DEEPEST, read_toml


def nested(tmp_path, lists):
    path = tmp_path / "nested.toml"
    path.write_text(f"format = 1\nx = {'[' * lists}{']' * lists}")
    return path


def test_the_deepest_nesting_is_read(tmp_path):
    assert "x" in read_toml(nested(tmp_path, DEEPEST - 1), newest_format=1)


@pytest.mark.parametrize("lists", [DEEPEST, 5000])
def test_deeper_nesting_is_refused(tmp_path, lists):
    with pytest.raises(InputError, match="too deeply"):
        read_toml(nested(tmp_path, lists), newest_format=1)
