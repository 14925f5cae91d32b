"""A user's own weather file, for the notebooks that take `changes`."""

import pandas as pd

import relialib as rl


def write_weather(folder, site="rostock", days=60):
    """Write some summer days of a shipped year as a logger's file, from six in the morning, and return its name."""
    year = rl.load_weather(site)
    hours = slice(150 * 24 + 6, (150 + days) * 24 + 6)
    times = pd.date_range(year.start, periods=year.samples, freq="h")
    columns = {"GHI (W/m2)": year.channels["irradiance"], "Air temperature (C)": year.channels["ambient"]}
    path = folder / "my_site.csv"
    pd.DataFrame(columns, index=times)[hours].to_csv(path, index_label="Time")
    return str(path)
