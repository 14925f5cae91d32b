"""PLECS files of the shapes that vendors publish, written here with round numbers."""

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.interpolate import RegularGridInterpolator

from relialib import InputError, load_case, load_device
from relialib.base.options import naming_flags
from relialib.electrothermal.devices.tables import reads_beyond

FOSTER = '<Branch type="Foster"><RTauElement R="0.2" Tau="0.01"/><RTauElement R="0.3" Tau="0.1"/></Branch>'
RG = "<Variables><Variable><Name>Rg</Name><Description>Gate resistance</Description>{}</Variable></Variables>"


def words(values):
    return " ".join(map(str, values))


def conduction(currents=(0, 100), rows=((1, 2), (0.8, 3)), temperatures=(25, 125), head="", gate=""):
    body = "".join(f"<Temperature>{words(row)}</Temperature>" for row in rows)
    return (
        f"<ConductionLoss {gate}>{head}<CurrentAxis>{words(currents)}</CurrentAxis><TemperatureAxis>"
        f'{words(temperatures)}</TemperatureAxis><VoltageDrop scale="1">{body}</VoltageDrop></ConductionLoss>'
    )


def switching(tag, voltages=(0, 600), rows=((0, 0), (0, 10)), currents=(0, 100), scale="1e-3", head="", hot=None):
    planes = [rows] if hot is None else [rows, hot]
    body = "".join(
        "<Temperature>" + "".join(f"<Voltage>{words(row)}</Voltage>" for row in plane) + "</Temperature>"
        for plane in planes
    )
    return (
        f"<Turn{tag}Loss>{head}<CurrentAxis>{words(currents)}</CurrentAxis><VoltageAxis>{words(voltages)}</VoltageAxis>"
        f"<TemperatureAxis>{words((25, 125)[: len(planes)])}</TemperatureAxis>"
        f'<Energy scale="{scale}">{body}</Energy></Turn{tag}Loss>'
    )


def formula(text, method="Formula only"):
    escaped = text.replace("&", "&amp;").replace("<", "&lt;")
    return f"<ComputationMethod>{method}</ComputationMethod><Formula>{escaped}</Formula>"


def package(*losses, kind="IGBT", head="", branch=FOSTER):
    data = "".join(losses) + ("" if any("ConductionLoss" in loss for loss in losses) else conduction())
    return (
        f'<Package class="{kind}" vendor="Synthetic" partnumber="Ä1">{head}<SemiconductorData type="{kind}">{data}'
        f"</SemiconductorData><ThermalModel>{branch}</ThermalModel></Package>"
    )


def library(*packages):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<SemiconductorLibrary '
        f'xmlns="http://www.plexim.com/xml/semiconductors/" version="1.1">{"".join(packages)}</SemiconductorLibrary>\n'
    )


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("plecs") / "part.xml"


@pytest.fixture(scope="module")
def load(path):
    def load(*packages, **variables):
        path.write_text(library(*packages), encoding="utf-8")
        return load_device(path, variables)

    return load


def test_tables_are_read_each_with_its_own_scale(load):
    device = load(package(switching("On"), switching("Off", scale="1e-6")))
    assert (device.name, device.kind, device.warnings, device.diode) == ("Synthetic Ä1", "igbt", (), None)
    assert device.on_state_voltage(50, 75) == pytest.approx((1.5 + 1.9) / 2)
    assert device.turn_on_energy(50, 300, 25) == pytest.approx(2.5e-3)
    assert device.turn_off_energy(200, 600, 25) == pytest.approx(20e-6)
    assert device.network.impedance(0.1) == pytest.approx(0.2 * (1 - np.exp(-10)) + 0.3 * (1 - np.exp(-1)))


@given(st.integers(0, 10**6), st.floats(0.01, 120), st.floats(0, 800), st.floats(25, 125))
def test_agrees_with_scipy_whatever_the_order_of_the_axes(load, seed, current, voltage, temperature):
    random = np.random.default_rng(seed)
    currents, voltages = np.array([-1, 0, 20, 50, 120]), np.array([-10, 0, 400, 800])
    values = random.uniform(1, 9, (2, 4, 5))
    across, down = random.permutation(5), random.permutation(4)
    cold, hot = values[:, down][..., across]
    device = load(package(switching("On", voltages[down], cold, currents[across], hot=hot)))
    expected = RegularGridInterpolator(((25, 125), voltages, currents), values, bounds_error=False, fill_value=None)
    wanted = max(0, 1e-3 * expected((temperature, voltage, current)))
    assert device.turn_on_energy(current, voltage, temperature) == pytest.approx(wanted, abs=1e-12)


@pytest.mark.parametrize(
    "recovery",
    [
        switching("Off", (-600, 0), ((0, 10), (0, 0))),
        switching("Off", (0, -600)),
        switching("Off", (-600, 0, 10), ((0, 10), (0, 0), (0, 0))),
        switching("Off", (-10, 0, 600), ((0, 0), (0, 0), (0, 10))),
        switching("Off", (200, 600), ((0, 10 / 3), (0, 10))),
        switching("Off", head=formula("-v/600*i*1e-4")),
        switching("Off", head=formula("v/600*i*1e-4")),
        switching("Off", head=formula("sqrt(v*300)/600*i*1e-4")),
    ],
)
def test_a_diode_recovers_whichever_sign_its_voltage_has(load, recovery):
    diode = load(package(recovery, kind="Diode"))
    assert diode.turn_off_energy(50, 300, 25) == pytest.approx(2.5e-3)
    assert diode.turn_on_energy(50, 300, 25) == 0


@pytest.mark.parametrize(
    ("method", "rows", "expected"),
    [("Table only", (0, 10), 5e-3), ("Table and formula", (0, 10), 11e-3), ("Formula only", (0, 0), 1e-3)],
)
def test_the_computation_method_decides_whether_a_formula_applies(load, method, rows, expected):
    loss = switching("On", rows=((0, 0), rows), head=formula("E*Rg/5 + 1e-3", method))
    device = load(package(loss, head=RG.format("")), Rg=10)
    assert device.turn_on_energy(50, 600, 25) == pytest.approx(expected)


def test_a_conduction_formula_takes_the_table_as_v(load):
    device = load(package(conduction(head=formula("v*1.2", "Table and formula"))))
    assert device.on_state_voltage(100, 25) == pytest.approx(2.4)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2^2 + 3*i.^2./i", 26),
        ("(i>5 && T<50) + 2*(i<5 || g~=1)", 1),
        ("3*!g + 2*!(i<5)", 2),
        ("i>20 ? 1 : i>5 ? max(2, T<0 ? 9 : 3) : 4", 3),
        ("1 + (g ? (i<5 ? 7 : 8) : 9)", 9),
        ("sgn(i)*ln(exp(2))*cos(2*pi);", 2),
    ],
)
def test_operators(load, text, expected):
    assert load(package(conduction(head=formula(text)))).on_state_voltage(10, 25) == pytest.approx(expected)


def test_custom_tables_take_their_axes_in_the_order_x_y_z(load):
    def plane(z):
        return "".join(f"<YDimension>{z + y} {z + y + 1}</YDimension>" for y in (0, 10))

    x, y, z = (f"<{name}Axis>0 1</{name}Axis>" for name in "XYZ")
    tables = (
        "<Constants><Constant><Name>k</Name><Value>2</Value></Constant></Constants><CustomTables>"
        f'<Table1D><Name>a^b (x?)</Name>{x}<FunctionValues scale="0.5">0 2</FunctionValues></Table1D>'
        f"<Table2D><Name>two</Name>{x}{y}<FunctionValues>{plane(0)}</FunctionValues></Table2D>"
        f"<Table3D><Name>three</Name>{x}{y}{z}<FunctionValues><ZDimension>{plane(0)}</ZDimension>"
        f"<ZDimension>{plane(100)}</ZDimension></FunctionValues></Table3D></CustomTables>"
    )
    for text, expected in (("lookup('a^b (x?)', i)", 3), ('lookup("two", i, k)', 23), ("lookup('three',k,i,T)", 432)):
        device = load(package(conduction(head=formula(text)), head=tables))
        assert device.on_state_voltage(np.array([3.0, 3.0]), 4) == pytest.approx([expected] * 2)


def test_variables_have_defaults_and_limits(load):
    loss = switching("On", head=formula("E*Rg", "Table and formula"))
    limited = package(loss, head=RG.format("<DefaultValue>2</DefaultValue><MinValue>1</MinValue>"))
    assert load(limited).turn_on_energy(100, 600, 25) == pytest.approx(0.02)
    assert "Rg = 0.5 is outside" in load(limited, Rg=0.5).warnings[0]
    with pytest.raises(InputError, match="Did you mean 'Rg'"):
        load(limited, rg=1)
    with pytest.raises(InputError, match=r'no default for Rg \(Gate resistance\).*variables={"Rg": VALUE}'):
        load(package(loss, head=RG.format("")))
    with naming_flags(), pytest.raises(InputError, match=r"no default for Rg \(Gate resistance\).*--set Rg="):
        load(package(loss, head=RG.format("")))
    assert load(package(switching("On"), head=RG.format(""))).kind == "igbt", "an unused variable needs no value"


def test_the_rating_is_the_files_or_is_called_assumed(load):
    plain = load(package())
    assert (plain.max_temperature, plain.sources["max_temperature"][:7]) == (150, "assumed")
    limits = "".join(
        f"<Variable><Name>{name}</Name><MaxValue>{high}</MaxValue></Variable>"
        for name, high in (("T", 175), ("v", 650))
    )
    rated = load(package(head=f"<Variables>{limits}</Variables>"))
    assert (rated.max_temperature, rated.rated_voltage) == (175, 650)


def test_a_file_without_switching_loss_or_its_voltage_is_pointed_out(load):
    assert "no switching loss" in load(package()).warnings[0]
    one_edge = " ".join(load(package(switching("On", (600,), ((0, 10),)))).warnings)
    assert "one voltage only" in one_edge and "only a <TurnOnLoss>" in one_edge


BOTH_WAYS = {"currents": (-100, 0, 100), "temperatures": (25,)}
RECOVERY = switching("Off", rows=((0, 0, 0), (4, 0, 10)), currents=(-100, 0, 100))


@pytest.mark.parametrize(
    "packages",
    [
        [package(RECOVERY, conduction(rows=[(-4, 0, 2)], **BOTH_WAYS), kind="IGBT with Diode")],
        [
            package(
                RECOVERY,
                conduction(rows=[(-4, 0, 0)], gate='gate="off"', **BOTH_WAYS),
                conduction(rows=[(-2, 0, 2)], gate='gate="on"', **BOTH_WAYS),
                kind="MOSFET with Diode",
            )
        ],
        [
            package(
                switching("Off", (-600, 0, 600), ((4, 0, 0), (0, 0, 0), (0, 1, 9)), (-100, 0, 100)),
                conduction(rows=[(4, 0, 2)], **BOTH_WAYS),
                kind="IGBT with Diode",
            )
        ],
        [package(RECOVERY, conduction(head=formula("(g==0)*i/25 + (g!=0)*i/50")), kind="MOSFET")],
        [
            package(switching("Off", (-600, 0), ((0, 4), (0, 0))), conduction(rows=[(0, 4)] * 2), kind="Diode"),
            package(switching("Off"), conduction(rows=[(0, 2)] * 2)),
        ],
    ],
)
def test_one_file_serves_as_both_switch_and_diode(load, path, packages):
    load(*packages)
    choice = {"file": str(path), "conduction_scale": 2.0, "interface_resistance": 0.1}
    switch, diode = load_case("pv-2l").replace({"devices.switch": choice, "devices.diode": choice}).parts()
    assert [part.device.on_state_voltage(50, 25) for part in (switch, diode)] == pytest.approx([2, 4])
    assert [part.device.turn_off_energy(50, 600, 25) for part in (switch, diode)] == pytest.approx([5e-3, 2e-3])
    assert (diode.device.kind, diode.device.network.resistance) == ("diode", pytest.approx(0.6))


def test_a_repeated_current_is_a_step(load):
    device = load(package(conduction((-100, 0, 0, 100), [(-3, -1, 0.7, 1.7)], (25,)), kind="IGBT with Diode"))
    assert (device.on_state_voltage(10, 25), device.diode.on_state_voltage(10, 25)) == pytest.approx((0.8, 1.2))


@given(st.lists(st.tuples(st.sampled_from([0, 0.01, 0.3]), st.sampled_from([0, 1e-3, 0.5])), max_size=4))
def test_a_cauer_ladder_keeps_its_impedance(load, first):
    ladder = [*first, (0.2, 0.05)]
    branch = '<Branch type="Cauer">' + "".join(f'<RCElement R="{r}" C="{c}"/>' for r, c in ladder) + "</Branch>"
    network = load(package(branch=branch)).network
    for s in (0, 10j, 1000j):
        impedance = 0
        for resistance, capacitance in reversed(ladder):
            impedance = 1 / (s * capacitance + 1 / (resistance + impedance))
        assert sum(network.resistances / (1 + s * network.time_constants)) == pytest.approx(impedance, rel=1e-4)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_however_it_was_saved(path, encoding):
    path.write_bytes(("\n" + library(package())).replace("\n", "\r\n").encode(encoding))
    assert load_device(path).name == "Synthetic Ä1"


GOOD = library(package())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("6" + GOOD[1:], "not valid XML.*line 1"),
        ("", "not valid XML"),
        (GOOD.replace("\n", '<!DOCTYPE a [<!ENTITY b "c">]>', 1), "DOCTYPE"),
        ("<html/>", "no PLECS thermal description"),
        (library(), "0 semiconductors"),
        (library(package(), package()), "2 semiconductors"),
        (library(package(kind="Fuse")), "type is 'fuse'"),
        (library(package(branch="")), "needs one Foster or Cauer"),
        (library(package(branch='<Branch type="Foster"/>')), "chain is empty"),
        (GOOD.replace('R="0.2"', 'R="-0.2"'), "negative R"),
        (GOOD.replace("0.8", "0,8"), "'0,8'.*decimal mark"),
        (GOOD.replace("0.8 3", "0.8"), "ConductionLoss.*1 entries.*CurrentAxis"),
        (GOOD.replace("25 125", "25 25"), "only one point, but several"),
        (library(package(conduction(head=formula("open('notes.txt')")))), "Unknown custom table"),
        (library(package(conduction(head=formula("eval(1)")))), "unknown 'eval'"),
        (library(package(conduction(head=formula("i.real")))), "not plain arithmetic"),
        (library(package(conduction(head=formula("i*Rx")))), "needs 'Rx'"),
        (library(package(conduction(head=formula("i/0")))), "infinite"),
        (library(package(conduction(head=formula("i", "Spline")))), "ComputationMethod"),
    ],
)
def test_refusals_name_the_file_and_the_cause(path, text, message):
    path.write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"part.xml: .*{message}"):
        load_device(path)


@given(st.data())
def test_a_damaged_file_is_read_or_refused_but_never_crashes(path, data):
    text = library(package(switching("On", head=formula("E*max(Rg,1)", "Table and formula")), head=RG.format("")))
    start = data.draw(st.integers(0, len(text)))
    patch = data.draw(st.text('019.e-<>/"( ?', max_size=2))
    path.write_text(text[:start] + patch + text[start + data.draw(st.integers(0, 3)) :], encoding="utf-8")
    try:
        device = load_device(path, {"Rg": 2})
    except InputError as error:
        assert "part.xml" in str(error)
    else:
        assert np.isfinite(device.switching_energy(np.array([0.0, 50.0]), 600, 100)).all()


def custom_table(name, axes, values):
    def nested(rows):
        return words(rows) if rows.ndim == 1 else "".join(f"<Dimension>{nested(row)}</Dimension>" for row in rows)

    points = "".join(f"<Axis>{words(axis)}</Axis>" for axis in axes)
    return (
        f'<CustomTables><Table numDimensions="{len(axes)}"><Name>{name}</Name>{points}'
        f'<FunctionValues scale="1e-3">{nested(np.transpose(values))}</FunctionValues></Table></CustomTables>'
    )


@given(st.integers(0, 10**6), st.floats(0.01, 100), st.floats(0, 800), st.floats(25, 1000), st.floats(1, 10))
def test_a_table_of_four_dimensions_with_a_repeated_point(load, seed, current, voltage, temperature, gate):
    axes = [(0, 50, 100), (0, 800), (25, 200, 1000), (1, 2, 5, 10)]
    values = np.random.default_rng(seed).uniform(1, 9, [len(axis) for axis in axes])
    head = RG.format("") + custom_table("E(Rg)", [*axes[:2], (25, 200, 200, 1000), axes[3]], values[:, :, [0, 1, 1, 2]])
    device = load(package(switching("On", head=formula("lookup('E(Rg)', i, v, T, Rg)")), head=head), Rg=gate)
    expected = 1e-3 * RegularGridInterpolator(axes, values)((current, voltage, temperature, gate))
    assert device.turn_on_energy(current, voltage, temperature) == pytest.approx(expected)


def test_a_step_at_an_axis_end_is_not_extrapolated(load):
    device = load(package(conduction((0, 0, 100, 100), ((0, 1, 2, 3), (0, 1, 2, 3)))))
    assert device.on_state_voltage([1e-6, 50, 500], 25) == pytest.approx([1, 1.5, 3])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 + !abs(i)", 2),
        ("!(i > 9) * 3 + !!i", 4),
        ("(i != 4) + 2 * (i ~= 5) + !fabs(i - 5) * 4", 5),
        ("i % 3 + power(2, 3) * (i > 1 & T > 1)", 10),
    ],
)
def test_c_operators_bind_as_in_c(load, text, expected):
    assert load(package(conduction(head=formula(text)))).on_state_voltage(5, 25) == pytest.approx(expected)


def test_a_custom_table_is_known_by_what_it_is_looked_up_with(load):
    head = custom_table("Eon", [(0, 100), (125, 150, 1000)], np.array([[0, 0, 0], [2, 3, 3]]))
    device = load(package(switching("On", head=formula("lookup('Eon', abs(i), T)")), head=head))
    with reads_beyond() as clauses:
        assert device.turn_on_energy(100, 600, 25) == pytest.approx(1e-3)
    assert clauses == ["the table 'Eon' is given only from 125 to 1000 °C, but read at 25 °C"]


def test_no_energy_vanishes_below_the_voltages_and_currents_given(load):
    device = load(package(switching("On", (600, 800), ((1, 8), (2, 16)), (50, 100))))
    assert device.turn_on_energy(100, 300, 25) == pytest.approx(8e-3 / 2 / 2)
    assert device.turn_on_energy(10, 600, 25) == pytest.approx(1e-3 / 5 / 2)


@given(st.integers(0, 10**6), st.floats(0.01, 300), st.floats(0, 900), st.floats(-40, 200))
def test_extrapolates_as_scipy_does_while_over_half_is_left(load, seed, current, voltage, temperature):
    currents, voltages = (-1, 0, 20, 50, 120), (-10, 0, 400, 800)
    values = np.random.default_rng(seed).uniform(8.9, 9, (2, 4, 5))
    device = load(package(switching("On", voltages, values[0], currents, hot=values[1])))
    expected = RegularGridInterpolator(((25, 125), voltages, currents), values, bounds_error=False, fill_value=None)
    wanted = 1e-3 * expected((temperature, voltage, current))
    assert device.turn_on_energy(current, voltage, temperature) == pytest.approx(wanted, abs=1e-12)
