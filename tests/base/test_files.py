import os
from pathlib import Path

import pytest

from relialib.base.errors import InputError
from relialib.base.files import read_text, require_writable, write_whole


def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    write_whole(tmp_path / "report.html", "old")

    def full_disk(path, content):
        path.write_text("par")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full_disk)
    with pytest.raises(InputError, match=r"report\.html: No space"):
        write_whole(tmp_path / "report.html", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("report.html", "old")]


def test_a_write_outlasts_a_reader_who_soon_leaves(tmp_path, monkeypatch):
    refusals = [PermissionError(13, "Access is denied")] * 2
    replace = Path.replace

    def as_on_windows(source, target):
        if refusals:
            raise refusals.pop()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    write_whole(tmp_path / "sweep.json", "new")
    assert (tmp_path / "sweep.json").read_text() == "new"


@pytest.mark.skipif(os.name != "nt", reason="Only Windows guards a file that is open.")
def test_a_file_that_stays_open_is_refused_before_the_work_and_is_kept(tmp_path):
    write_whole(marks := tmp_path / "marks.csv", "old")
    with marks.open():
        with pytest.raises(InputError, match=r"marks\.csv: .* open in another program"):
            require_writable(marks)
        with pytest.raises(InputError, match="open in another program"):
            write_whole(marks, "new")
    require_writable(marks)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("marks.csv", "old")]


def test_a_missing_or_huge_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"none\.toml"):
        read_text(tmp_path / "none.toml")
    (tmp_path / "big.toml").write_text("x" * 11)
    with pytest.raises(InputError, match=r"big\.toml is larger"):
        read_text(tmp_path / "big.toml", largest=10)
