"""The second step of the chain: how each kind of trip is to be run."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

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

MOST_KEPT = 600_000  # samples of each series, unless MC-DP needs them all
LEAD_IN_TIME_CONSTANTS = 40
LONGEST_LEAD_IN = 2**20  # samples
SHORT_PROFILE = 2**14  # samples; in a longer one, the angle at which the current starts hardly matters


@dataclass(frozen=True, eq=False)
class Route:
    """All that the later steps need to know of one kind of trip."""

    hardware: Hardware
    profile: Profile  # its channels may be coarser than `step`
    step: float  # s
    samples: int  # with all the repeats within a trip
    start: Literal["cold", "periodic"]
    lead_in: int  # samples that are run before the first, so that the ripple is periodic too
    angle_restarts: NDArray[np.bool_] | None  # the profile's samples at which the current's angle begins anew
    counting: Counting
    line_period: float | None  # s, if the cycles within it count
    line_peaks: bool
    stride: int  # the series keep every so many samples
    used: tuple[str, ...]
    ignored: dict[str, str]
    warnings: tuple[str, ...]

    @property
    def profile_samples(self) -> int:
        """The samples in one repeat of the profile."""
        return round(self.profile.duration / self.step)


def plan_route(inputs: ResolvedStudy, profile: Profile, shared: SharedWork) -> Route:
    """Return how one kind of trip is run.

    Parameters
    ----------
    inputs : ResolvedStudy
        The study and its devices.
    profile : Profile
        The trip's profile, before any refinement.
    shared : SharedWork
        Lends the loss tables that an earlier run has made.
    """
    study = inputs.study
    used = used_channels(study, profile)
    with naming_rows(profile, profile.step):
        warnings = list(cross_check(study, profile, used))
    stream, not_done = prepare_with_warnings(study, profile)
    cold = bool(study.usage and study.usage.starts_cold)
    surroundings = Surroundings(study.profile.ambient, study.profile.ambient_offset, study.cooling, stream.step, cold)
    with naming_rows(stream.source, stream.step):
        hardware = choose_hardware(inputs, stream, used, surroundings, shared)
    ignored = {name: "" for name in stream.source.channels if name not in used} | dict(profile.unread)
    repeats = study.usage.repeats if study.usage else 1
    samples = stream.samples * repeats
    if repeats > 1:
        require_size(samples, f"usage.repeats = {repeats:,}")
    line_period = study.line_cycle_period if hardware.given == "load" else None
    keeps_every_sample = repeats == 1 and (study.monte_carlo.method == "dp" or hardware.given == "temperatures")
    return Route(
        hardware=hardware,
        profile=stream.source,
        step=stream.step,
        samples=samples,
        start="cold" if cold else "periodic",
        lead_in=0 if cold or not line_period else _lead_in(hardware, stream),
        angle_restarts=None if cold or not line_period else _angle_restarts(stream, used),
        counting=study.lifetime.counting(stream.step),
        line_period=line_period,
        line_peaks=study.lifetime.line_peaks,
        stride=1 if keeps_every_sample else -(-samples // MOST_KEPT),
        used=used,
        ignored=ignored,
        warnings=(*warnings, *not_done, *hardware.warnings, *channel_warnings(study, used, ignored)),
    )


@contextmanager
def naming_rows(profile: Profile, step: float, first: int = 0) -> Iterator[None]:
    """Say where in a profile a refused sample is. The indices count steps [s] from a first sample."""
    try:
        yield
    except SampleError as error:
        repeat, sample = divmod(first + error.index, round(profile.duration / step))
        in_repeat = f", in repeat {repeat + 1:,} of the trip" if repeat > 0 else ""
        raise InputError(f"In {profile.place(sample * step)}{in_repeat}: {error.cause}") from None


def _lead_in(hardware: Hardware, stream: StreamedProfile) -> int:
    """Return how many samples let the devices' own networks, and the angle of the current, reach their rhythm."""
    if not isinstance(hardware.source.tables, PointTables):
        return 0
    chips = [part for part in hardware.parts.values() if part and part.on_heat_sink]
    slowest = max((part.device.network.time_constants.max() for part in chips), default=0.0)
    settling = min(math.ceil(LEAD_IN_TIME_CONSTANTS * slowest / stream.step), LONGEST_LEAD_IN)
    return settling + min(stream.samples, SHORT_PROFILE)


def _angle_restarts(stream: StreamedProfile, used: tuple[str, ...]) -> NDArray[np.bool_] | None:
    """Return where a short profile's load falls to its lowest.

    A profile seldom holds a whole number of the current's periods, so the angle has to jump somewhere for the run to
    repeat. There the jump matters least, and does not depend on the row at which the file starts.
    """
    if stream.samples > SHORT_PROFILE:
        return None
    channels = stream.between(0, stream.samples)
    for name in used:
        lowest = abs(channels[name]) == abs(channels[name]).min()
        if not lowest.all():
            return np.asarray(lowest & ~np.roll(lowest, 1))
    return None
