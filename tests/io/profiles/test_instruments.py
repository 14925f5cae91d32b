"""The exports of oscilloscopes, loggers and circuit simulators."""

import pytest
from numpy.testing import assert_allclose

from relialib import InputError

VOLTS = [400 + row % 3 for row in range(30)]


@pytest.mark.parametrize("time", [{}, {"time": "1"}])
@pytest.mark.parametrize(
    ("head", "row"),
    [
        (["X,CH1,CH2,Start,Increment,", "Sequence,Volt,Volt,-1.000000e-03,2.000000e-06,"], "{},{},1.0,"),
        (["X,CH1,Start,Increment", "Sequence,VOLT,0,2e-06"], "{},{}"),
        (["X;CH1;Start;Increment", "Sequence;Volt;-0,001;0,000002"], "{};{};;"),
        (["Channel:,CH1", "Time interval:,2.00000uS", "", "index,CH1"], "{},{}"),
        (["#timebase=2(us)", "Sample Rate: 500 kSa/s", "No.,CH1"], "{},{}"),
        (["Sample Rate,1e9", "Sample Interval,2e-6", "Point,CH1"], "{},{}"),
        (["Sampling period (ms)\t0.002", "Sample\tCH1"], "{}\t{}"),
        (["Sample Interval,2,us", "Sample,CH1"], "{},{}"),
    ],
)
def test_a_stated_step_times_numbered_rows(read_lines, head, row, time):
    rows = [row.format(*cells) for cells in enumerate(VOLTS)]
    profile = read_lines(*head, *rows, columns={"dc_voltage": "CH1"} | time, units={"dc_voltage": "V"})
    assert (profile.step, profile.warnings) == (pytest.approx(2e-6), ())
    assert_allclose(profile.channels["dc_voltage"], VOLTS)


@pytest.mark.parametrize(
    ("head", "row", "column"),
    [
        (["CH1V,CH2V,t0 =-1.000000e-03, tInc = 2.000000e-06,"], "{}.0,1.0,,", "CH1V"),
        (["CH1V,t0 =-1.000000e-03, tInc = 2.000000e-06,"], "{}.0,,", "CH1V"),
        (["Revision:,0", "Points:,30", "XInc:,2E-06", "XOrg:,-1E-03", "YInc:,0.01", "Data:,"], ",{}", "2"),
        (['"TraceName","CH1","CH2"', '"HResolution",2.0E-06,2.0E-06', '"HUnit","s","s"'], ",{},1", "2"),
        (["Version\t2", "Channels\t1", "Samples\t30", "Delta_X\t0.000002", "X_Value\tCH1\tComment"], "\t{}", "CH1"),
        (["Time interval :,2.00000uS", "CH1,CH2"], "1,{}", "2"),
    ],
)
def test_a_stated_step_times_rows_without_a_number(read_lines, head, row, column):
    profile = read_lines(*head, *map(row.format, VOLTS), columns={"dc_voltage": column}, units={"dc_voltage": "V"})
    assert profile.step == 2e-6
    assert_allclose(profile.channels["dc_voltage"], VOLTS)


@pytest.mark.parametrize(
    "setting",
    ["Interval;10", "Sample rate;10", "Sample rate;10 /s", "Sample rate;1,000 Hz", "Interval;0 s", "XInc=1 s;tInc=2 s"],
)
def test_a_step_in_doubt_is_asked_for(read_lines, setting):
    with pytest.raises(InputError, match="step=SECONDS"):
        read_lines(setting, "Tj;power", *(f"{80 + row % 3};5" for row in range(20)))


def test_times_and_the_users_step_go_before_a_stated_step(read_lines):
    rows = [f"{row},{80 + row % 3}" for row in range(20)]
    assert read_lines("Time step: 0.1 ms", "time,Tj", *rows).step == 1
    profile = read_lines("Time step: 0.1 ms", "No.,Tj", *rows, step=2)
    assert profile.step == 2 and "states a step" in profile.warnings[0]


@pytest.mark.parametrize("end", ["", ","])
@pytest.mark.parametrize("name", ["V(p,n)", "max(V(a,b),V(d))", "U [V, rms]", "x{1,2,3}", "Voltage, total", '"U,1"'])
def test_a_comma_within_a_name(read_lines, name, end):
    profile = read_lines(f"time,{name},V(tj),V(sink){end}", *(f"{row},400,85,50{end}" for row in range(20)))
    assert_allclose(profile.channels["junction"], 85)


def test_a_voltage_between_two_nodes_is_no_power(read_lines):
    profile = read_lines("time,V(p,n),V(tj,0)", *(f"{row},400,85" for row in range(20)))
    assert list(profile.channels) == ["junction"]


@pytest.mark.parametrize("end", ["", ","])
def test_more_names_than_cells(read_lines, end):
    lines = [f"time (s),U1,2,Tj,Tsink{end}", *(f"{row},400,85,50{end}" for row in range(20))]
    with pytest.raises(InputError, match=r"header in row 1 has 5 names, but the rows have 4.*NUMBER"):
        read_lines(*lines)
    profile = read_lines(*lines, columns={"junction": "3"})
    assert profile.channels["junction"][0] == 85 and "holds a comma" in " ".join(profile.warnings)


@pytest.mark.parametrize(("name", "end"), [("Comment", ""), ("Spare", ",")])
def test_a_last_column_may_be_empty(read_lines, name, end):
    profile = read_lines(f"time (s),Tj,{name}", *(f"{row},85{end}" for row in range(20)))
    assert (profile.channels["junction"][0], profile.warnings) == (85, ())


@pytest.mark.parametrize("options", [{}, {"step": 1, "columns": {"time": "none"}}])
@pytest.mark.parametrize("piece", [200, 4_000_000])
def test_a_stepped_simulation(read_lines, monkeypatch, options, piece):
    monkeypatch.setattr("relialib.io.profiles.formats.opening._PIECE", piece)
    rows = [f"{row}\t{80 + row % 7}" for row in range(500)]
    first, second = ([f"Step Information: Rth={run}  (Run: {run}/2)", *rows] for run in (1, 2))
    assert read_lines("time\tV(tj)", *second, **options).samples == 500
    with pytest.raises(InputError, match="stepped"):
        read_lines("time\tV(tj)", *first, *second, **options)


@pytest.mark.parametrize(
    "head",
    [
        ["Name;a;Name;b", "Offset;1;Offset;1"],
        ["Name;a;Name;b", "Gain;2;Offset;1"],
        ["Gain;2;Offset;1"],
        ["Name;a;b;c", "Scale;1;1;1"],
        ["Name;a;b;c", "Scale;1;0,5;2"],
    ],
)
def test_settings_under_the_names_are_no_names(read_lines, head):
    rows = [f"{row};{50 + row % 7};{row};{3 * row}" for row in range(20)]
    profile = read_lines(*head, *rows, columns={"time": "1", "junction": "2"})
    assert_allclose(profile.channels["junction"], [50 + row % 7 for row in range(20)])


def test_numbers_may_name_channels(read_lines):
    profile = read_lines("Scan,101,102", *(f"{row},20,85" for row in range(20)), step=1, columns={"junction": "102"})
    assert_allclose(profile.channels["junction"], 85)
