"""A study written out again, in a form that is the same on every machine."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from relialib.study.file.schema import Study


def portable_settings(study: Study) -> dict[str, Any]:
    """Return the study's tables with its files by name alone, which is the same on every machine."""
    table = study.model_dump(mode="json")
    if study.target and not study.monte_carlo.sets_simulations:  # The target then decides their number.
        del table["monte_carlo"]["simulations"]
    table["profile"]["files"] = [Path(name).name for name in study.profile.files]
    for own in table["devices"].values():
        own["file"] = Path(own["file"]).name
    for own in (table["usage"] or {}).get("mix", {}).values():
        own["files"] = [Path(name).name for name in own["files"]]
    table["lifetime"]["table"] = study.lifetime.table and Path(study.lifetime.table).name
    return table


def study_toml(settings: Mapping[str, Any]) -> str:
    """Return a study's tables as TOML, leaving out what is not set."""
    return "\n".join(_toml_lines(settings, ()))


def _toml_lines(settings: Mapping[str, Any], names: tuple[str, ...]) -> Iterator[str]:
    def quoted(key: str) -> str:
        return key if key.isascii() and key.isidentifier() else json.dumps(key, ensure_ascii=False)

    tables = {key: own for key, own in settings.items() if isinstance(own, Mapping)}
    values = {key: own for key, own in settings.items() if key not in tables and own not in (None, [])}
    if names and values:
        yield f"\n[{'.'.join(map(quoted, names))}]"
    yield from (f"{quoted(key)} = {json.dumps(value, ensure_ascii=False)}" for key, value in values.items())
    for key, own in tables.items():
        yield from _toml_lines(own, (*names, key))
