"""Step 2 of the chain: all decisions on how a kind of trip is simulated, so that the later steps make none."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relialib.base.errors import InputError, SampleError
from relialib.electrothermal.point_tables import PointTables
from relialib.mission.profile import Profile, require_size
from relialib.mission.refinement import StreamedProfile
from relialib.study.channels import channel_warnings, cross_check, used_channels
from relialib.study.hardware import Hardware, choose_hardware
from relialib.study.prepare import prepare_with_warnings
from relialib.study.resolve import ResolvedStudy
from relialib.study.shared_work import SharedWork
from relialib.study.sources.stretch import Surroundings
from relialib.wearout.rainflow import Counting

MOST_KEPT = 600_000  # samples that a result keeps of each series, unless MC-DP needs them all
LEAD_IN_TIME_CONSTANTS = 40  # after which a device's network has forgotten its start
LONGEST_LEAD_IN = 2**20  # samples
SHORT_PROFILE = 2**14  # samples; in a longer one, the angle at which the current starts hardly matters


def plan_route(inputs: ResolvedStudy, profile: Profile, shared: SharedWork) -> Route:
    """Decide how one kind of trip is simulated.

    Parameters
    ----------
    inputs : ResolvedStudy
        The study and its devices.
    profile : Profile
        The trip's profile, before any refinement.
    shared : SharedWork
        Lends the loss tables that an earlier run has made.

    Returns
    -------
    Route
        Where the losses come from, how the run starts, and which cycles count.
    """
    study = inputs.study
    used = used_channels(study, profile)
    with naming_rows(profile, profile.step):
        warnings = list(cross_check(study, profile, used))
    stream, refinement_warnings = prepare_with_warnings(study, profile)
    ignored = {name: "" for name in stream.source.channels if name not in used} | dict(profile.unread)

    surroundings = Surroundings.of(study, stream.step)
    with naming_rows(stream.source, stream.step):
        hardware = choose_hardware(inputs, stream, used, surroundings, shared)
    warnings += [*refinement_warnings, *hardware.warnings]
    has_ambient = surroundings.air is not None or "ambient" in stream.source.channels
    if surroundings.cold_start and hardware.given == "temperatures" and not has_ambient:
        warnings.append("No cold start was added, because the ambient temperature is not known. Set profile.ambient.")

    repeats = study.usage.repeats if study.usage else 1
    samples = stream.samples * repeats
    if repeats > 1:
        require_size(samples, f"usage.repeats = {repeats:,}")
    keeps_every_sample = repeats == 1 and (study.monte_carlo.method == "dp" or hardware.given == "temperatures")
    line_period = study.line_cycle_period if hardware.given == "load" else None
    has_periodic_ripple = line_period is not None and not surroundings.cold_start
    return Route(
        hardware=hardware,
        profile=stream.source,
        step=stream.step,
        samples=samples,
        profile_samples=stream.samples,
        cold_start=surroundings.cold_start,
        lead_in=_lead_in(hardware, stream) if has_periodic_ripple else 0,
        angle_restarts=_angle_restarts(stream, used) if has_periodic_ripple else None,
        counting=study.lifetime.counting(stream.step),
        line_period=line_period,
        line_peaks=study.lifetime.line_peaks,
        stride=1 if keeps_every_sample else math.ceil(samples / MOST_KEPT),
        used=used,
        ignored=ignored,
        warnings=(*warnings, *channel_warnings(study, used, ignored)),
    )


@dataclass(frozen=True, eq=False)
class Route:
    """All that the later steps need to know of one kind of trip."""

    hardware: Hardware  # the parts, their thermal networks, and the source of their losses
    profile: Profile  # its channels may be coarser than `step`
    step: float  # s
    samples: int  # with all the repeats within a trip
    profile_samples: int  # in one of those repeats
    cold_start: bool  # whether it starts at the ambient temperature, or else as if the profile had always repeated
    lead_in: int  # samples that are run before the first and not counted, so that the ripple is periodic too
    angle_restarts: NDArray[np.bool_] | None  # the profile's samples at which the current's angle begins anew
    counting: Counting  # the conventions of rainflow counting
    line_period: float | None  # s: the period of the alternating current, if the cycles within it count
    line_peaks: bool  # whether a slow cycle runs from a ripple's valley to a ripple's peak
    stride: int  # the result's series keep one sample in this many
    used: tuple[str, ...]  # this field and the next two go into the `Stress` as they are
    ignored: dict[str, str]
    warnings: tuple[str, ...]


@contextmanager
def naming_rows(profile: Profile, step: float, first: int = 0) -> Iterator[None]:
    """Let an error about a sample name its row in the profile. The error's index counts steps [s] from `first`."""
    try:
        yield
    except SampleError as error:
        repeat, sample = divmod(first + error.index, round(profile.duration / step))
        in_repeat = f", in repeat {repeat + 1:,} of the trip" if repeat > 0 else ""
        raise InputError(f"In {profile.place(sample * step)}{in_repeat}: {error.cause}") from None


def _lead_in(hardware: Hardware, stream: StreamedProfile) -> int:
    """Return how many samples the devices' own networks, and the angle of the current, need to become periodic."""
    if not isinstance(hardware.tables, PointTables):
        return 0
    semiconductors = [part for part in hardware.parts.values() if part and part.on_heat_sink]
    slowest = max((part.device.network.time_constants.max() for part in semiconductors), default=0.0)
    settling = min(math.ceil(LEAD_IN_TIME_CONSTANTS * slowest / stream.step), LONGEST_LEAD_IN)
    return settling + min(stream.samples, SHORT_PROFILE)


def _angle_restarts(stream: StreamedProfile, used: tuple[str, ...]) -> NDArray[np.bool_] | None:
    """Return where a short profile's load falls to its lowest.

    A profile seldom holds a whole number of the current's periods, so the angle has to jump somewhere for the run to
    repeat. At the lowest load the jump matters least, and does not depend on the row at which the file starts.
    """
    if stream.samples > SHORT_PROFILE:
        return None
    channels = stream.between(0, stream.samples)
    for name in used:
        is_lowest = abs(channels[name]) == abs(channels[name]).min()
        if not is_lowest.all():
            return np.asarray(is_lowest & ~np.roll(is_lowest, 1))
    return None
