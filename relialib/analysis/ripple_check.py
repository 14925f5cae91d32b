"""What a study that leaves out the ripple within each period would gain by counting it."""

from collections.abc import Iterator

from relialib.analysis.perturbation import MOST_SAMPLES, excerpt
from relialib.base.errors import InputError
from relialib.study.assessment import Assessment, stress_of
from relialib.study.lives import nominal_damage
from relialib.study.mission import prepare
from relialib.study.records import Stress

NOTABLE = 1.1  # times the damage


def ripple_diagnostics(result: Assessment) -> Iterator[str]:
    """Yield a warning if line cycles are off, and with their peaks would add a tenth to the worst damage or more."""
    study, stress = result.study, result.stress
    if study.lifetime.line_cycles or not (study.converter and study.converter.line_period):
        return
    if stress.given != "load" or not any(component.stress.cycles for component in result.components):
        return

    def worst(run: Stress) -> tuple[float, float]:
        parts = [part for part in run.parts if part.cycles and study.lifetime.counts(part.name)]
        damage = max(sum(nominal_damage(study, part, result.model).values()) for part in parts)
        return damage, max(part.peak_temperature for part in parts)

    inputs = result.inputs.changed({"monte_carlo.method": "sdp"})  # MC-DP would keep every sample.
    if shortened := stress.samples > MOST_SAMPLES and not stress.trips:
        inputs = inputs.with_profile(excerpt(prepare(study, inputs.profile), MOST_SAMPLES))
        stress = stress_of(inputs)
    remedy = "Set lifetime.line_cycles and lifetime.line_peaks to true."
    try:
        rippled = stress_of(inputs.changed({"lifetime.line_cycles": True, "lifetime.line_peaks": True}))
        (before, cooler), (after, hotter) = worst(stress), worst(rippled)
    except InputError as error:
        yield f"Line cycles are off, and with them the study would fail. {error}"
        return
    if after > NOTABLE * before > 0:
        ratio = after / before
        how = f"{ratio:,.0f} times as large" if ratio >= 10 else f"{ratio:.1f} times as large"
        yield (
            f"Line cycles are off, and they matter: with the ripple within each period the damage is {how}, and the "
            f"peak {hotter - cooler:.1f} K hotter{', by twelve stretches of the profile' * shortened}. {remedy}"
        )
