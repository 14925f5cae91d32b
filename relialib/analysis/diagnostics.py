"""Diagnostics: the warnings and notes that tell a reader what a result rests on, and where it may be wrong."""

from collections.abc import Iterator
from contextlib import suppress

from relialib.analysis.breakdown import runs_of
from relialib.analysis.device_checks import device_diagnostics
from relialib.analysis.ratings import cosmic_ray_warnings, exceeded_ratings, unchecked_ratings
from relialib.analysis.ripple_check import ripple_diagnostics
from relialib.analysis.verdict import open_questions
from relialib.base.errors import InputError
from relialib.base.units import duration_text, years_text
from relialib.electrothermal.devices.device_types import Semiconductor
from relialib.io.profiles.description import coverage_warnings
from relialib.io.profiles.options import ReadOptions
from relialib.reliability.model_uncertainty import has_own_tests
from relialib.study.assessment import Assessment
from relialib.study.channels import could_matter
from relialib.study.lives import nominal_damage, simulations_for_target
from relialib.wearout.lifetime import TestedRange
from relialib.wearout.table_model import TableModel

LARGEST_OUTSIDE_SHARE = 0.1  # of the damage, from cycles outside the model's tested range
LARGEST_FIT_GAP = 1.2  # ratio of the B10 from the lives themselves to that from the fit


def diagnostics(result: Assessment) -> list[str]:
    """Return the warnings about a result, each once, with those on ratings first."""
    checks = (_ratings, _profile, _omissions, _extrapolation, _statistics, _converter, _materials, ripple_diagnostics)
    warnings = [warning for check in checks for warning in check(result)]
    warnings += device_diagnostics(result.study, result.stress)
    if isinstance(result.model, TableModel):
        warnings += result.model.curves.warnings
    if result.study.fides:
        warnings += result.study.fides.cautions(result.stress)
    return list(dict.fromkeys(warnings))


def notes(result: Assessment) -> list[str]:
    """Return each calibration in force, where the inputs are from, and what was not used or not checked."""
    sentences = [
        f"Calibrated: {solved.key} = {solved.value:g}, solved to hit the published {solved.target}. {solved.reason}"
        for solved in result.study.calibrations
    ]
    sentences += result.stress.profile.notes
    ignored, load = result.stress.ignored, result.stress.used[0]
    spare = [f"{name} in {column!r}" for name, column in ignored.items() if column and not could_matter(name, load)]
    if spare:
        sentences.append(f"Not needed, so not read: {', '.join(spare)}.")
    if not result.study.target:
        sentences += unchecked_ratings(result)
    return sentences


def _ratings(result: Assessment) -> Iterator[str]:
    """Warn of ratings that are exceeded, nearly reached or not known, and pass on the device files' warnings."""
    yield from exceeded_ratings(result)
    yield from open_questions(result)
    yield from cosmic_ray_warnings(result)
    if result.study.target:  # Without a target there is no verdict to rely on, and this is only a note.
        yield from unchecked_ratings(result)
    for stress in result.stress.parts:
        if stress.part:
            yield from stress.part.device.warnings


def _profile(result: Assessment) -> Iterator[str]:
    """Warn of a profile that is flawed, short or coarse, and of settings for it that have no effect."""
    stress, settings = result.stress, result.study.profile
    yield from stress.profile.warnings
    yield from stress.warnings
    yield from coverage_warnings(stress.step, None if result.study.load or stress.trips else stress.profile.duration)
    if settings.ambient is not None and all("ambient" in run.used for _, run in runs_of(stress)):
        yield "profile.ambient is not used, because the profile has its own. profile.ambient_offset shifts that."
    read_options = settings.model_dump(include=set(ReadOptions.model_fields), exclude_defaults=True)
    if read_options and not settings.files and not (stress.trips and stress.profile.hashes):
        yield f"No file is read, so profile.{', profile.'.join(read_options)} has no effect."


def _omissions(result: Assessment) -> Iterator[str]:
    """Warn of parts and cycles that the study leaves out."""
    study = result.study
    worst = max(component.damage_per_year for component in result.components)
    for part in result.stress.parts:
        if not study.lifetime.counts(part.name) and sum(nominal_damage(study, part, result.model).values()) > worst:
            yield f"{part.name} wears faster than any part that counts, but lifetime.parts leaves it out."
    if longest := study.lifetime.longest_heating:
        yield f"Cycles that heat for {duration_text(longest)} or more are left out by lifetime.longest_heating."


def _extrapolation(result: Assessment) -> Iterator[str]:
    """Warn if the lifetime model is used beyond its tests, for the weakest part or else the most damaged chip."""
    chips = [component for component in result.components if component.extrapolation]
    worst = max(chips, key=lambda chip: (chip is result.weakest, chip.damage_per_year), default=None)
    if worst is None or worst.extrapolation is None:
        return
    outside = worst.extrapolation
    with suppress(InputError):  # A formula may have no value at these swings.
        if worst.model.log_life(60.0, 60.0, 2.0) >= worst.model.log_life(30.0, 60.0, 2.0):
            yield "The lifetime model does not give a larger swing a shorter life. Check the sign of its exponent."
    if outside.tested == TestedRange():
        yield "The lifetime model states no tested range, so its extrapolation is not known. Set lifetime.tested."
    elif outside.share_not_known > LARGEST_OUTSIDE_SHARE:
        yield (
            f"The lifetime model states no tested range of {' or '.join(outside.tested.not_known)}, so it is not known "
            f"whether {outside.share_not_known:.0%} of the damage to {worst.name} is extrapolated."
        )
    if outside.share_outside > LARGEST_OUTSIDE_SHARE:
        causes = ", ".join(f"{cause}: {share:.0%}" for cause, share in outside.share_by_cause.items() if share >= 0.005)
        warning = (
            f"Extrapolation: {outside.share_outside:.0%} of the damage to {worst.name} comes from cycles outside the "
            f"range in which the model was tested ({causes})."
        )
        if outside.held_life_ratio > 1.05:
            held = years_text(result.with_heating_held.b_life(10, empirical=True))
            method = " by MC-SDP" if result.study.monte_carlo.method == "dp" else ""
            warning += f" With heating time held at {outside.tested.heating_time[1]:g} s, B10 is {held} years{method}."
        yield warning


def _statistics(result: Assessment) -> Iterator[str]:
    """Warn of a poor Weibull fit, of too few simulations, and of lives with too little scatter."""
    fitted, sampled = result.b_life(10), result.b_life(10, empirical=True)
    if max(fitted / sampled, sampled / fitted) > LARGEST_FIT_GAP:
        yield (
            f"The Weibull fit misses the simulated lives in the early tail: B10 is {years_text(fitted)} years from the "
            f"fit and {years_text(sampled)} from the lives themselves."
        )
    study, simulations, devices = result.study, result.simulations, result.weakest.count
    needed = simulations_for_target(study, result.stress)
    if study.target and simulations < needed:
        low, high = map(years_text, result.interval(study.target.percent, empirical=True))
        yield (
            f"{simulations:,} simulations are too few for a target of {study.target.percent:g} %: with another seed, "
            f"the life could be anywhere from {low} to {high} years. Set monte_carlo.simulations to {needed:,} or more."
        )
    elif simulations < 100 * devices:
        yield (
            f"{simulations} simulations are few for {devices} devices in series: the confidence intervals are too "
            f"narrow, and B lives from the lives themselves rest on the shortest few. Run at least {100 * devices}."
        )
    if not study.lifetime.weibull_shape and not any(component.model.uncertain for component in result.components):
        yield "The lifetime model's coefficients have no spread, so the lives scatter too little. Set lifetime.spreads."


def _converter(result: Assessment) -> Iterator[str]:
    """Pass on the topology's own warnings about the power that it carries."""
    if result.study.converter and result.stress.given == "load":
        devices = result.inputs.devices()
        for _, run in runs_of(result.stress):
            yield from result.study.converter.cautions(devices, run.series["power"])


def _materials(result: Assessment) -> Iterator[str]:
    """Warn of SiC chips under a model for silicon, unless it was fitted to the user's own tests."""
    if not result.model.only_for_silicon or has_own_tests(result.model):
        return
    for component in result.components:
        device = component.stress.part.device if component.stress.part else None
        if isinstance(device, Semiconductor) and device.may_be_sic:
            yield (
                f"{component.name} {'is' if device.material else 'may be'} SiC, but the lifetime model is for silicon, "
                "so the life may be three times too long. Use a vendor's curve, or a Semikron model with "
                "lifetime.coefficients.chip_factor = 0.33."
            )
