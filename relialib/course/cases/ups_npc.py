"""Novak 2020: the neutral-point-clamped inverter in a UPS, and how MC-DP's answer depends on the sample step."""

from collections.abc import Sequence

from relialib.base.errors import InputError
from relialib.course.cases import novak
from relialib.course.cases.calibration import Measures
from relialib.course.cases.novak import Comparison, compare_methods, method_findings, shortfall, static_b10
from relialib.course.cases.scorecard import MATCH, Finding, about
from relialib.course.changes import Limits
from relialib.mission.loads.ups import UpsLoad
from relialib.study.file.schema import Study
from relialib.study.lives import nominal_damage
from relialib.study.result import Assessment

MEASURES: Measures = {"ups-npc.sp.5.b10": static_b10}


def require_igbts(result: Assessment) -> None:
    """Refuse a study whose switches are not IGBTs, or that one of the three methods cannot assess."""
    novak.require_every_method(result)
    if [part.name for part in result.components] != ["outer IGBT", "inner IGBT"]:
        raise InputError("The notebook compares the wear of the outer and the inner IGBTs, so it needs both.")


LIMITS = Limits(
    fixed={**novak.LIMITS.fixed, "converter.control": "the notebook compares predictive control with PWM."},
    require=require_igbts,
)


def compare_steps(study: Study, steps: Sequence[float]) -> dict[float, Comparison]:
    """Run the three Monte Carlo methods on the same load, sampled at several steps.

    MC-DP draws a new factor for every sample, so a finer step gives it more cycles and a shorter life.

    Parameters
    ----------
    study : Study
        The case "ups-npc", or a variant of it. Its variation is used throughout.
    steps : sequence of float
        Sample steps [s]. A profile from a file is averaged to them, so they must be multiples of its own.

    Returns
    -------
    dict
        The result of `novak.compare_methods` for each step.
    """
    variations = [study.monte_carlo.variation]
    key = "load.step" if isinstance(study.load, UpsLoad) else "profile.average_to"
    return {step: compare_methods(study.replace({key: step}), variations) for step in steps}


def findings(ups: Comparison, pv: Comparison) -> list[Finding]:
    """Check the paper's five conclusions on our results.

    Parameters
    ----------
    ups : dict of (str, float) to Assessment
        The result of `novak.compare_methods` for the UPS, at the paper's three variations.
    pv : dict of (str, float) to Assessment
        The same for the PV inverter, where 5 % variation is enough.

    Returns
    -------
    list of Finding
        Each conclusion beside ours.
    """
    ups_gap = shortfall(ups, "dp")
    pv_gap = shortfall(pv, "dp")
    result = ups["sdp", 0.05]
    damages = {part.name: sum(nominal_damage(result.study, part).values()) for part in result.stress.parts}
    diodes = sum(damage for name, damage in damages.items() if "diode" in name)
    igbts = sum(damage for name, damage in damages.items() if "IGBT" in name)
    caveat = "The load, the sample step and the air's temperature were chosen with Table IV in view."
    return [
        *method_findings("ups-npc", "Novak 2020 Section VI", ups, caveat),
        Finding(
            id="ups-npc.dp-gap",
            where="Novak 2020 Section VII",
            claim="For the UPS, MC-DP's B10 lies almost 50 % below MC-SP's.",
            ours=f"{100 * ups_gap:.0f} % below, at a variation of 5 %.",
            agrees=about(ups_gap, 0.5),
            remark=caveat,
        ),
        Finding(
            id="ups-npc.gap-beside-pv",
            where="Novak 2020 Section VII",
            claim="That gap is larger for the UPS than for the PV inverter.",
            ours=f"{100 * ups_gap:.0f} % for the UPS, and {100 * pv_gap:.0f} % for PV.",
            agrees=ups_gap > pv_gap,
            remark=caveat,
        ),
        Finding(
            id="ups-npc.diodes",
            where="Novak 2020 Section VI",
            claim="The diodes are so lightly loaded that only the IGBTs need to be counted.",
            ours=f"The 18 diodes together take {100 * diodes / igbts:.0f} % of the damage that the 12 IGBTs do.",
            agrees=diodes < MATCH * igbts,
            remark=f"We ask for under {100 * MATCH:g} %. Our diodes' losses and thermal resistance are assumed.",
        ),
    ]
