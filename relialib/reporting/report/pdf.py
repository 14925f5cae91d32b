"""A report's page as a PDF, set by typst. Text reaches typst as data, so none of it is ever read as markup."""

import json
import shutil
from collections.abc import Iterator
from html.parser import HTMLParser
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from relialib.base.errors import InputError

_WITHOUT_END_TAG = ("br", "img")


def require_typst() -> None:
    """Refuse a PDF if its extra is not installed."""
    if find_spec("typst") is None:
        raise InputError('A PDF needs typst. Run: pip install "relialib[pdf]". Or write an .html file, and print it.')


def to_pdf(title: str, body: str, folder: Path, pictures: list[str]) -> bytes:
    """Return the PDF of some HTML. Its images are replaced, in order, by the named files in a scratch folder."""
    import typst

    parser = _TreeParser(iter(pictures))
    parser.feed(body)
    (folder / "report.json").write_text(json.dumps({"title": title, **parser.open_nodes[0]}), encoding="utf-8")
    source = shutil.copy(Path(__file__).with_name("report.typ"), folder)
    return bytes(typst.compile(str(source), root=str(folder)))


class _TreeParser(HTMLParser):
    """Turns HTML into nested dictionaries of `tag`, `attributes` and `children`. The first open node is the root."""

    def __init__(self, pictures: Iterator[str]) -> None:
        super().__init__()
        self._pictures = pictures
        self.open_nodes: list[dict[str, Any]] = [{"tag": "body", "attributes": {}, "children": []}]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs, src=next(self._pictures)) if tag == "img" else dict(attrs)
        node = {"tag": tag, "attributes": attributes, "children": []}
        self.open_nodes[-1]["children"].append(node)
        if tag not in _WITHOUT_END_TAG:
            self.open_nodes.append(node)

    def handle_endtag(self, tag: str) -> None:
        if tag not in _WITHOUT_END_TAG:
            self.open_nodes.pop()

    def handle_data(self, data: str) -> None:
        if self.open_nodes[-1]["tag"] == "pre":
            self.open_nodes[-1]["children"].append(data)
        elif data.strip() or "\n" not in data:  # A bare line break between two tags is no text.
            self.open_nodes[-1]["children"].append(data.replace("\n", " "))
