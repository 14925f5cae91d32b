"""A known profile, written in a random layout, unit and clock, comes back as itself or is refused."""

import random
from datetime import datetime, timedelta

import numpy as np
import pytest

from relialib import InputError, read_profile

UNITS = {
    "junction": {"°C": (1, 0), "cel": (1, 0), "K": (1, 273.15), "°F": (1.8, 32), "0.1 °C": (10, 0)},
    "power": {"W": (1, 0), "kW": (1e-3, 0), "0.1 kW": (1e-2, 0), "Wh": None},
    "irradiance": {"W/m2": (1, 0), "kW/m²": (1e-3, 0), "Wh/m2": None},
}
NAMES = {"junction": ["Tj", "Junction temperature"], "power": ["Power", "P_ac"], "irradiance": ["GHI", "Irradiance"]}
CLOCKS = [
    {"Timestamp": "%Y-%m-%d %H:%M:%S"},
    {"Time": "%Y-%m-%d %H%M%S"},
    {"Date": "%d.%m.%Y", "Time": "%H:%M:%S"},
    {"Date": "%m/%d/%Y", "Time": "%I:%M:%S %p"},
    {"YYYYMMDD": "%Y%m%d", "hhmmss": "%H%M%S"},
    {"Date": "%Y-%m-%d", "Time": "%H%M%S"},
    {"Date": "%Y-%m-%d", "Time": lambda time: str(int(f"{time:%H%M%S}"))},
    {"Date": "%Y/%m/%d", "Hora": "%H%M%S UTC"},
    {"Year": "%Y", "Month": "%m", "Day": "%d", "Hour": "%H", "Minute": "%M", "Second": "%S"},
    {"time": lambda time: f"{(time - datetime(1970, 1, 1)).total_seconds():.0f}"},
    {"date": lambda time: f"{(time - datetime(1899, 12, 30)) / timedelta(1):.10f}"},
    {"datenum": lambda time: f"{(time - datetime(1970, 1, 1)) / timedelta(1) + 719529:.9f}"},
]
MINUTE_CLOCKS = [
    {"Date": "%Y-%m-%d", "Time": "%H%M"},
    {"Date": "%Y-%m-%d", "Time": lambda time: str(int(f"{time:%H%M}"))},
    {"Year": "%Y", "DOY": "%j", "Hour": lambda time: str(int(f"{time:%H%M}"))},
]


def written(chance, channel, start, step, values):
    """Return a file's text, and the options that pick the profile from it."""
    clock = chance.choice(CLOCKS + MINUTE_CLOCKS * (step >= 60))
    name, (unit, conversion) = chance.choice(NAMES[channel]), chance.choice([*UNITS[channel].items()])
    factor, offset = conversion or (step / 3600, 0)
    delimiter, decimal = chance.choice([(",", "."), (";", ","), (";", "."), ("\t", ".")])
    place, second = chance.choice(["name", "row", "labelled row", "above"]), chance.choice([None, None, 0, step / 2])

    def row(seconds, device, value):
        time = start + timedelta(seconds=seconds)
        cells = [form(time) if callable(form) else time.strftime(form) for form in clock.values()]
        cells = [cell.replace(".", decimal) if len(clock) == 1 else cell for cell in cells]
        return [*cells, device, f"{value * factor + offset:.7f}".replace(".", decimal)]

    rows = [row(at * step, "A", value) for at, value in enumerate(values)]
    if second is not None:
        others = [row(at * step + second, "B", value / 2) for at, value in enumerate(values)]
        rows = chance.choice([rows + others, [own for pair in zip(rows, others, strict=True) for own in pair]])
    head = [[*clock, "device", f"{name} [{unit}]" if place == "name" else name]]
    head += [[""] * (len(clock) + 1) + [f"Unit: {unit}" if "labelled" in place else unit]] * ("row" in place)
    lines = ["# Made-up log", *[f"# {name}: as logged ({unit})"] * (place == "above")]
    options = chance.choice([{}, {"where": {"device": "A"}}, {"where": {"device": "A"}}])
    return "\n".join([*lines, *map(delimiter.join, head + rows), ""]), options


@pytest.mark.parametrize("seed", range(4))
def test_the_profile_or_a_refusal_and_never_another(tmp_path, seed):
    chance, read, tries = random.Random(seed), 0, 60
    for _ in range(tries):
        channel, step = chance.choice([*UNITS]), chance.choice([2, 10, 60, 120, 600, 1800, 3600])
        start = datetime(2023, chance.choice([1, 6, 7]), chance.randint(1, 28), chance.choice([0, 0, 9, 23]))
        # Fewer rows could not tell a column of hhmm from one of hours.
        values = 100 + 40 * np.sin(np.arange(chance.randint(26, 90)) / chance.uniform(0.5, 3))
        text, options = written(chance, channel, start, step, values)
        (tmp_path / "log.csv").write_bytes(text.encode(chance.choice(["utf-8", "utf-16", "cp1252"])))
        try:
            profile = read_profile(tmp_path / "log.csv", **options)
        except InputError:
            continue
        read += 1
        assert [*profile.channels] == [channel] and profile.step == pytest.approx(step, rel=1e-4), text[:200]
        assert abs(profile.start.replace(tzinfo=None) - start) < timedelta(seconds=0.01), text[:400]
        assert profile.channels[channel] == pytest.approx(values, rel=1e-3), text[:400]
    assert read > 0.6 * tries
