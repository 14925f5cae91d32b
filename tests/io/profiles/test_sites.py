import pytest

import relialib as rl


@pytest.mark.parametrize(
    "preamble",
    [
        'Location:,"Lat, Lon: 39.73, -105.18"',
        "Lat (deg N):,39.73\nLong (deg W):,105.18",
        "Latitude/Longitude: 39.73 -105.18",
        "Latitude: 39.73° N Longitude: 105.18° W",
    ],
)
def test_a_site_is_read_however_the_preamble_spells_it(tmp_path, preamble):
    rows = "".join(f"2024-06-01 {hour:02}:00,{hour}\n" for hour in range(24))
    (tmp_path / "site.csv").write_text(f"{preamble}\ntime,GHI\n{rows}", encoding="utf-8")
    profile = rl.read_profile(tmp_path / "site.csv")
    assert (profile.latitude, profile.longitude) == (39.73, -105.18)
