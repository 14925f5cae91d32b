"""A message names an argument in Python, and a flag under a command."""

import numpy as np
import pytest

import relialib as rl
from relialib.base.options import naming_flags
from relialib.study.channels import channel_warnings
from relialib.study.request import outline_request

GRID = rl.load_case("bond-wire")
CONTRADICTING = {"power": np.full(4, 4000), "reactive_power": np.full(4, 3000), "power_factor": np.ones(4)}


@pytest.mark.parametrize(
    ("call", "in_python", "in_command"),
    [
        (lambda: outline_request("a.toml", "dab", {}), "file or `case`, not both", "file or --case, not both"),
        (lambda: outline_request(None, None, {}), "`case` or `profile`", "file, --case NAME or --profile FILE. Try"),
        (lambda: rl.assess(rl.Study()), "files (or pass `profile`)", "files (--profile)"),
        (
            lambda: rl.assess(GRID, rl.Profile(1.0, {"ambient": [20, 20]})),
            "with columns={CHANNEL: NAME}.",
            "with --column CHANNEL=NAME.",
        ),
        (
            lambda: rl.assess(GRID, rl.Profile(1.0, CONTRADICTING)),
            'with columns={"power_factor": "none"}.',
            "with --column power_factor=none.",
        ),
        (
            lambda: rl.Study().replace({"lifetime.weibull_shape": 3}),
            '({"lifetime.weibull_shape": None})',
            "(--set lifetime.weibull_shape=none)",
        ),
    ],
)
def test_an_error_names_the_remedy_as_its_reader_would_type_it(call, in_python, in_command):
    with pytest.raises(rl.InputError) as from_python:
        call()
    with naming_flags(), pytest.raises(rl.InputError) as from_command:
        call()
    assert in_python in str(from_python.value) and "--" not in str(from_python.value)
    assert in_command in str(from_command.value)


@pytest.mark.parametrize(
    ("load", "in_python", "in_command"),
    [
        ("junction", 'columns={"dc_voltage": NAME} reads it.', "--column dc_voltage=NAME reads it."),
        ("power", "profile.channels or `columns` reads them.", "profile.channels or --column reads them."),
    ],
)
def test_a_warning_does_too(load, in_python, in_command):
    assert next(channel_warnings(GRID, (load,), {"dc_voltage": "Vdc"})).endswith(in_python)
    with naming_flags():
        assert next(channel_warnings(GRID, (load,), {"dc_voltage": "Vdc"})).endswith(in_command)
