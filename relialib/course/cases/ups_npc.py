"""Novak 2020: the NPC inverter in a UPS, and what MC-DP's answer owes to the sample step."""

from collections.abc import Sequence

from relialib.course.cases.calibration import Measures
from relialib.course.cases.novak import Comparison, compare_methods, method_findings, shortfall, static_b10
from relialib.course.cases.scorecard import MATCH, Finding, about
from relialib.study.file.schema import Study
from relialib.study.lives import nominal_damage

MEASURES: Measures = {"ups-npc.sp.5.b10": static_b10}


def compare_steps(study: Study, steps: Sequence[float]) -> dict[float, Comparison]:
    """Return the three methods, at the study's variation, for each sample step [s] of the same load."""
    variations = [study.monte_carlo.variation]
    return {step: compare_methods(study.replace({"load.step": step}), variations) for step in steps}


def findings(ups: Comparison, pv: Comparison) -> list[Finding]:
    """Return the paper's findings, from the three methods on each of its inverters."""
    gap, pv_gap, result = shortfall(ups, "dp"), shortfall(pv, "dp"), ups["sdp", 0.05]
    damage = {part.name: sum(nominal_damage(result.study, part).values()) for part in result.stress.parts}
    diodes, igbts = (sum(own for name, own in damage.items() if kind in name) for kind in ("diode", "IGBT"))
    chosen = "The load, the sample step and the air's temperature were chosen with Table IV in view."
    return [
        *method_findings("ups-npc", "Novak 2020 Section VI", ups, chosen),
        Finding(
            "ups-npc.dp-gap",
            "Novak 2020 Section VII",
            "For the UPS, MC-DP's B10 lies almost 50 % below MC-SP's.",
            f"{100 * gap:.0f} % below, at a variation of 5 %.",
            about(gap, 0.5),
            chosen,
        ),
        Finding(
            "ups-npc.gap-beside-pv",
            "Novak 2020 Section VII",
            "That gap is larger for the UPS than for the PV inverter.",
            f"{100 * gap:.0f} % for the UPS, and {100 * pv_gap:.0f} % for PV.",
            gap > pv_gap,
            chosen,
        ),
        Finding(
            "ups-npc.diodes",
            "Novak 2020 Section VI",
            "The diodes are so lightly loaded that only the IGBTs need to be counted.",
            f"The 18 diodes together take {100 * diodes / igbts:.0f} % of the damage that the 12 IGBTs do.",
            diodes < MATCH * igbts,
            f"We ask for under {100 * MATCH:g} %. Our diodes' losses and thermal resistance are assumed.",
        ),
    ]
