"""What a reader must know before trusting a result."""

from collections.abc import Iterator

from relialib.analysis.device_checks import device_diagnostics
from relialib.analysis.ratings import cosmic_ray_warnings, exceeded_ratings, unchecked_ratings
from relialib.analysis.ripple_check import ripple_diagnostics
from relialib.analysis.verdict import left_open
from relialib.base.units import duration_text, years_text
from relialib.electrothermal.devices.records import Semiconductor
from relialib.io.profiles.coverage import coverage_warnings
from relialib.io.profiles.options import ReadOptions
from relialib.study.assessment import Assessment
from relialib.study.channels import could_matter
from relialib.study.lives import nominal_damage, simulations_for_target
from relialib.wearout.lifetime import TestedRange

LARGEST_OUTSIDE_SHARE = 0.1
LARGEST_FIT_GAP = 1.2  # ratio of the B10 from the lives themselves to that from the fit


def diagnostics(result: Assessment) -> list[str]:
    """Return the warnings about a result, those on ratings first."""
    found = [*_ratings(result), *_profile(result), *_omissions(result), *_extrapolation(result), *_statistics(result)]
    found += [*_converter(result), *_materials(result), *ripple_diagnostics(result)]
    found += device_diagnostics(result.study, result.stress)
    found += result.study.fides.cautions(result.stress) if result.study.fides else []
    return list(dict.fromkeys(found))


def notes(result: Assessment) -> list[str]:
    """Return where the inputs are from, and each calibration in force."""
    calibrations = [
        f"Calibrated: {one.key} = {one.value:g}, solved to hit the published {one.target}. {one.reason}"
        for one in result.study.calibrations
    ]
    ignored, load = result.stress.ignored, result.stress.used[0]
    spare = [f"{name} in {column!r}" for name, column in ignored.items() if column and not could_matter(name, load)]
    found = [*calibrations, *result.stress.profile.notes]
    if spare:
        found.append(f"Not needed, so not read: {', '.join(spare)}.")
    if not result.study.target:
        found += unchecked_ratings(result)
    return found


def _ratings(result: Assessment) -> Iterator[str]:
    yield from (*exceeded_ratings(result), *left_open(result), *cosmic_ray_warnings(result))
    if result.study.target:  # Without a verdict to rely on, this is only a note.
        yield from unchecked_ratings(result)
    for stress in result.stress.parts:
        yield from stress.part.device.warnings if stress.part else ()


def _profile(result: Assessment) -> Iterator[str]:
    stress, profile = result.stress, result.stress.profile
    yield from (*profile.warnings, *stress.warnings)
    yield from coverage_warnings(stress.step, None if result.study.load or stress.trips else profile.duration)
    runs = [trip.stress for trip in stress.trips] or [stress]
    if all("ambient" in run.used for run in runs) and result.study.profile.ambient is not None:
        yield "profile.ambient is not used, because the profile has its own. profile.ambient_offset shifts that."
    options = result.study.profile.model_dump(include=set(ReadOptions.model_fields), exclude_defaults=True)
    if options and not result.study.profile.files and not (stress.trips and stress.profile.hashes):
        yield f"No file is read, so profile.{', profile.'.join(options)} has no effect."


def _converter(result: Assessment) -> Iterator[str]:
    study, stress = result.study, result.stress
    if study.converter and stress.given == "load":
        devices = result.inputs.devices()
        for run in [trip.stress for trip in stress.trips] or [stress]:
            yield from study.converter.cautions(devices, run.series["power"])


def _materials(result: Assessment) -> Iterator[str]:
    if not result.model.only_for_silicon or result.model.doubt or result.model.covariance:
        return
    for component in result.components:
        device = component.stress.part.device if component.stress.part else None
        if isinstance(device, Semiconductor) and device.may_be_sic:
            yield (
                f"{component.name} {'is' if device.material else 'may be'} SiC, but the lifetime model is for silicon, "
                "so the life may be three times too long. Use a vendor's curve, or a Semikron model with "
                "lifetime.coefficients.chip_factor = 0.33."
            )


def _omissions(result: Assessment) -> Iterator[str]:
    worst = max(component.damage_per_year for component in result.components)
    for part in (part for part in result.stress.parts if not result.study.lifetime.counts(part.name)):
        if sum(nominal_damage(result.study, part, result.model).values()) > worst:
            yield f"{part.name} wears faster than any part that counts, but lifetime.parts leaves it out."
    if result.study.lifetime.longest_heating:
        longest = duration_text(result.study.lifetime.longest_heating)
        yield f"Cycles that heat for {longest} or more are left out by lifetime.longest_heating."


def _extrapolation(result: Assessment) -> Iterator[str]:
    weakest = result.weakest
    cycled = [component for component in result.components if component.extrapolation]
    worst = max(cycled, key=lambda component: (component is weakest, component.damage_per_year), default=None)
    if worst is None or (outside := worst.extrapolation) is None:
        return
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
            held = result.with_heating_held.b_life(10, empirical=True)
            warning += (
                f" With heating time held at {outside.tested.heating_time[1]:g} s, B10 is {years_text(held)} years"
            )
            warning += " by MC-SDP." if result.study.monte_carlo.method == "dp" else "."
        yield warning


def _statistics(result: Assessment) -> Iterator[str]:
    fitted, sampled = result.b_life(10), result.b_life(10, empirical=True)
    if max(fitted / sampled, sampled / fitted) > LARGEST_FIT_GAP:
        yield (
            f"The Weibull fit misses the simulated lives in the early tail: B10 is {years_text(fitted)} years from the "
            f"fit and {years_text(sampled)} from the lives themselves."
        )
    simulations, devices = result.simulations, result.weakest.count
    needed, target = simulations_for_target(result.study, result.stress), result.study.target
    if target and simulations < needed:
        low, high = (years_text(end) for end in result.interval(target.percent, empirical=True))
        yield (
            f"{simulations:,} simulations are too few for a target of {target.percent:g} %: with another seed, the "
            f"life could be anywhere from {low} to {high} years. Set monte_carlo.simulations to {needed:,} or more."
        )
    elif simulations < 100 * devices:
        yield (
            f"{simulations} simulations are few for {devices} devices in series: the intervals are too narrow, and B "
            f"lives from the lives themselves rest on the shortest few. Run at least {100 * devices}."
        )
    if (
        not any(component.model.uncertain for component in result.components)
        and not result.study.lifetime.weibull_shape
    ):
        yield "The lifetime model's coefficients have no spread, so the lives scatter too little. Set lifetime.spreads."
