"""A study written out again, in a form that is the same on every machine."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from relialib.study.file.loading import with_paths
from relialib.study.file.schema import Study


def portable_settings(study: Study) -> dict[str, Any]:
    """Return a study's settings as plain values that are the same on every machine.

    Parameters
    ----------
    study : Study
        The study.

    Returns
    -------
    dict
        Its tables, as in a study file. Each file that it names is given without its folder. [report] is left out, as
        it decides no result.

    Examples
    --------
    >>> from relialib.study import portable_settings
    >>> study = rl.Study.parse({"profile": {"files": "logs/june.csv"}})
    >>> portable_settings(study)["profile"]["files"]
    ['june.csv']
    """
    table = with_paths(study, lambda name: Path(name).name).model_dump(mode="json", exclude={"report"})
    if study.profile.gaps is None:  # A sweep that was stored before this key existed must keep its runs' ids.
        del table["profile"]["gaps"]
    if study.target and not study.monte_carlo.sets_simulations:  # The target then decides their number.
        del table["monte_carlo"]["simulations"]
    if study.turbine and not study.turbine.sets_wind_height:  # The profile then decides it.
        del table["turbine"]["wind_height"]
    return table


def study_toml(settings: Mapping[str, Any]) -> str:
    """Return a study's tables as TOML, leaving out what is not set."""
    return "\n".join(_toml_lines(settings, ()))


def _toml_lines(table: Mapping[str, Any], path: tuple[str, ...]) -> Iterator[str]:
    """Yield the lines of the table at a path of keys, and then those of the tables within it."""
    inner_tables = {key: value for key, value in table.items() if isinstance(value, Mapping)}
    values = {key: value for key, value in table.items() if key not in inner_tables and value not in (None, [])}
    if path and values:
        yield f"\n[{'.'.join(map(_toml_key, path))}]"
    # JSON spells numbers, text and lists as TOML does.
    yield from (f"{_toml_key(key)} = {json.dumps(value, ensure_ascii=False)}" for key, value in values.items())
    for key, inner_table in inner_tables.items():
        yield from _toml_lines(inner_table, (*path, key))


def _toml_key(key: str) -> str:
    return key if key.isascii() and key.isidentifier() else json.dumps(key, ensure_ascii=False)
