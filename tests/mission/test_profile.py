from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

import relialib as rl


def test_a_long_profile_shows_a_few_facts():
    profile = rl.Profile(1.0, {"power": np.zeros(86_400), "loss of T1": np.zeros(86_400)})
    assert repr(profile) == "<Profile: duration: 24 h; step: 1 s; samples: 86,400; channels: power [W], loss of T1 [W]>"
    assert "86,400" in profile._repr_html_()


def test_a_moment_follows_a_change_of_the_clocks():
    start = datetime(2024, 3, 31, 1, tzinfo=ZoneInfo("Europe/Berlin"))
    assert rl.Profile(rl.HOUR, {"power": [0, 1, 2]}, start).moment(2 * rl.HOUR) == "on 31 March 2024 at 04:00"
