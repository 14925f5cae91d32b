"""Peyghami: the double-stage PV inverter.

Its parts are the switch, diode and capacitor of the boost stage (Qb, Db, Cb) and of the inverter (Qi, Di, Ci). As in
the paper, their lives come from the stress-strength method, SSAM, with a first-order Taylor expansion of the life
itself and not of its logarithm.
"""

from collections.abc import Mapping

from numpy.typing import ArrayLike

from relialib.analysis.stress_strength import ssam_lives, ssam_wear_out
from relialib.base.errors import InputError, listed
from relialib.base.units import YEAR, FloatArray
from relialib.course.cases.calibration import Measures
from relialib.course.cases.scorecard import Finding
from relialib.course.changes import Limits
from relialib.electrothermal.thermal.coupled import junction_temperatures
from relialib.reliability.systems import Series
from relialib.study.assessment import Assessment, assess
from relialib.study.file.schema import Study
from relialib.wearout.models.bayerer import BAYERER

LOCATIONS = {"A": "rostock", "B": "tucson"}  # the weather that stands in for each of the paper's
PROTOTYPE_POWERS = (800.0, 1800.0, 3200.0)  # W: the loads of Fig. 14(a)
_PROTOTYPE_AMBIENT = 25.0  # °C
Results = Mapping[str, Assessment]  # by location

MEASURES: Measures = {
    "pv-double-stage.b.switch.b10": lambda study: printed_b10(assess(study), "Qi"),
    "pv-double-stage.b.capacitor.b10": lambda study: printed_b10(assess(study), "Ci"),
}


def require_the_whole_bathtub(result: Assessment) -> None:
    """Refuse a study that lacks the random failures or the wear of some part, or that cannot run at location A."""
    if result.study.fides is None:
        raise InputError("The notebook adds random failures to wear-out, so it needs the [fides] table.")
    wearing = [part.name for part in result.components]
    if lacking := [name for name in ("Qb", "Db", "Cb", "Qi", "Di", "Ci") if name not in wearing]:
        raise InputError(
            f"The notebook follows the wear of all six parts, and this study has none in {listed(lacking)}."
        )
    assess(at_location(result.study, "A"))
    steady_temperatures(result.study, PROTOTYPE_POWERS)


LIMITS = Limits(
    fixed={
        "monte_carlo.method": "the notebook compares SSAM with a simulation of the same static cycles.",
        "monte_carlo.independent_classes": "all the cycles of a switch share its coefficients here.",
        "lifetime.weibull_shape": "SSAM cannot follow a Weibull scatter among devices.",
        "lifetime.parts": "the notebook follows every part.",
    },
    require=require_the_whole_bathtub,
)


def at_location(study: Study, location: str) -> Study:
    """Return the study at one of the two locations.

    Parameters
    ----------
    study : Study
        The case "pv-double-stage", or a variant of it.
    location : {"A", "B"}
        B is wherever the study's own profile is from, and A is always Rostock.

    Returns
    -------
    Study
    """
    if location == "B":
        return study
    return study.replace({"profile.weather": LOCATIONS["A"], "profile.latitude": None, "profile.longitude": None})


def assess_locations(study: Study, *, own_b: bool = False) -> dict[str, Assessment]:
    """Assess the inverter at the paper's two locations.

    Parameters
    ----------
    study : Study
        The case "pv-double-stage", or a variant of it.
    own_b : bool
        Whether B keeps the study's own profile. Otherwise it is Tucson.

    Returns
    -------
    dict of str to Assessment
        The result at "A", which is cool, and at "B", which is hot.
    """
    if not own_b:
        study = study.replace({"profile.weather": LOCATIONS["B"]})
    return {location: assess(at_location(study, location)) for location in LOCATIONS}


def printed_b10(result: Assessment, part: str) -> float:
    """Return the B10 of one device, by linear SSAM, which is the paper's form.

    Parameters
    ----------
    result : Assessment
        The inverter at one location.
    part : str
        The part's name, such as "Qi".

    Returns
    -------
    float
        The age by which a tenth of such devices has worn out [years].

    References
    ----------
    Peyghami, Wang and Blaabjerg, eqs. (25) to (27).
    """
    return ssam_lives(result, logarithmic=False)[part].b_life(10)


def with_bayerers_terms(study: Study) -> Study:
    """Return the study with the factors of Bayerer's model that the paper's lifetime model leaves out.

    The paper keeps Bayerer's constant A, but not his terms for the current I in a bond wire, the wire's diameter D and
    the voltage class V. Here they are multiplied into A, for a device of 600 V and a heating time of 1.5 s::

        A · I^β4 · D^β6 · V^β5 · 1.5^β3

    Parameters
    ----------
    study : Study
        The case "pv-double-stage", or a variant of it.

    Returns
    -------
    Study
        A copy with that product as its `lifetime.coefficients.a`.

    References
    ----------
    Peyghami, Wang and Blaabjerg, eq. (14).
    """
    bond_terms = BAYERER.bond_current**BAYERER.beta4 * BAYERER.bond_diameter**BAYERER.beta6
    voltage_term = 6**BAYERER.beta5  # The class is in hundreds of volts.
    heating_term = 1.5**BAYERER.beta3
    return study.replace({"lifetime.coefficients.a": BAYERER.a * bond_terms * voltage_term * heating_term})


def steady_temperatures(study: Study, powers: ArrayLike) -> dict[str, FloatArray]:
    """Return the temperatures at which the parts settle in air at 25 °C, as in the paper's Fig. 14(a).

    Parameters
    ----------
    study : Study
        The case "pv-double-stage", or a variant of it.
    powers : array
        Constant loads [W].

    Returns
    -------
    dict of str to array
        Each part's temperature at each load [°C].
    """
    # Each load is held for a year, so everything has settled.
    return junction_temperatures(study.parts(), study.heat_sink(), powers, _PROTOTYPE_AMBIENT, YEAR).junction


def table_values(results: Results) -> dict[str, float]:
    """Return our values for the numbers that the paper prints.

    Parameters
    ----------
    results : dict of str to Assessment
        The result of `assess_locations`.

    Returns
    -------
    dict of str to float
        By their ids in the scorecard: the B10 of a switch and a capacitor [years], SSAM's error in them against Monte
        Carlo [%], and the converter's B1 without and with random failures [years].
    """
    values = {}
    for label, part in (("switch", "Qi"), ("capacitor", "Ci")):
        by_ssam = printed_b10(results["B"], part)
        by_monte_carlo = results["B"][part].lives.b_life(10, empirical=True)
        values[f"b.{label}.b10"] = by_ssam
        values[f"b.{label}.ssam-error"] = 100 * abs(by_ssam / by_monte_carlo - 1)
    for location, result in results.items():
        wear_out = ssam_wear_out(result, logarithmic=False)
        values[f"{location.lower()}.wear-out.b1"] = wear_out.b_life(1)
        values[f"{location.lower()}.total.b1"] = Series([wear_out, result.by_chance]).b_life(1)
    return {f"pv-double-stage.{name}": value for name, value in values.items()}


def by_constant_rate(result: Assessment) -> list[str]:
    """Rank the parts by the rate of random failures of one device.

    Parameters
    ----------
    result : Assessment
        The inverter at one location.

    Returns
    -------
    list of str
        The parts' names, with the highest rate first.
    """
    return sorted(result.constant_rates, key=lambda part: -sum(result.constant_rates[part].values()))


def by_wear_out(result: Assessment) -> list[str]:
    """Rank the parts by the B10 of one device.

    Parameters
    ----------
    result : Assessment
        The inverter at one location.

    Returns
    -------
    list of str
        The parts' names, with the shortest life first.
    """
    lives = ssam_lives(result, logarithmic=False)
    return sorted(lives, key=lambda part: lives[part].b_life(10))


def weakest_links(results: Results) -> dict[str, tuple[list[str], list[str]]]:
    """Return the parts that the paper's Section V singles out, beside those that we find.

    Parameters
    ----------
    results : dict of str to Assessment
        The result of `assess_locations`.

    Returns
    -------
    dict of str to (list of str, list of str)
        For each ranking, by its description: the parts that the paper names, and as many from the top of ours.
    """
    steady = steady_temperatures(results["B"].study, PROTOTYPE_POWERS)
    hottest_first = [sorted(steady, key=lambda part: -steady[part][load]) for load in range(len(PROTOTYPE_POWERS))]
    rankings = {
        "Highest constant rate at B": (["Db"], by_constant_rate(results["B"])),
        "Three highest constant rates at B": (["Db", "Qb", "Qi"], by_constant_rate(results["B"])),
        "Three highest constant rates at A": (["Cb", "Db", "Ci"], by_constant_rate(results["A"])),
        "First to wear out at B": (["Qi"], by_wear_out(results["B"])),
        "First two to wear out at A": (["Qi", "Ci"], by_wear_out(results["A"])),
        "Hottest at 1.8 kW": (["Qi"], hottest_first[1]),
        "Hottest at 3.2 kW": (["Qi"], hottest_first[2]),
        "Hotter diode at 0.8 kW": (["Di"], [part for part in hottest_first[0] if part in ("Db", "Di")]),
    }
    return {description: (paper, ours[: len(paper)]) for description, (paper, ours) in rankings.items()}


def findings(results: Results, remarks: Mapping[str, str] | None = None) -> list[Finding]:
    """Check the five rankings of the paper's Figs. 9 and 10.

    The temperatures of its Fig. 14 were measured on another prototype, so their rankings are not scored.

    Parameters
    ----------
    results : dict of str to Assessment
        The result of `assess_locations`.
    remarks : dict of str to str, optional
        A remark on a finding, by its id without the case's name, such as "first-to-wear.b".

    Returns
    -------
    list of Finding
        Each ranking beside ours.
    """
    rankings = weakest_links(results)
    scored = []
    for name, figure, description in (
        ("highest-rate.b", 9, "Highest constant rate at B"),
        ("three-highest-rates.b", 9, "Three highest constant rates at B"),
        ("three-highest-rates.a", 9, "Three highest constant rates at A"),
        ("first-to-wear.b", 10, "First to wear out at B"),
        ("first-two-to-wear.a", 10, "First two to wear out at A"),
    ):
        paper, ours = rankings[description]
        any_order = ", in any order" if len(paper) > 1 else ""
        finding = Finding(
            id=f"pv-double-stage.{name}",
            where=f"Peyghami Fig. {figure}",
            claim=f"{description}: {', '.join(paper)}{any_order}.",
            ours=", ".join(ours),
            agrees=set(paper) == set(ours),
            remark=remarks.get(name, "") if remarks else "",
        )
        scored.append(finding)
    return scored
