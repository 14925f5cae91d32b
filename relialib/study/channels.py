"""Which of a profile's channels a study uses, and whether those that overlap agree."""

from collections.abc import Iterator, Mapping

import numpy as np

from relialib.base.errors import InputError, listed, refuse_where
from relialib.electrothermal.inverter import Inverter
from relialib.electrothermal.topologies.external import External
from relialib.io.profiles.options import ReadOptions
from relialib.mission.profile import Profile, quantity_of
from relialib.study.file.schema import Study

LOAD_CHANNELS = ("junction", "power", "irradiance", "current", "torque", "vehicle_speed", "wind_speed")
BY_MACHINE = ("vehicle_speed", "wind_speed", "torque")  # loads that a [machine] turns into current
_NEEDS = {
    "current": 'the topology "two-level", or "npc" with control = "pwm"',
    "torque": "a speed channel and a [machine] table",
    "vehicle_speed": "a [vehicle] and a [machine] table",
    "wind_speed": "a [turbine] table",
}
SMALL = 0.05  # of a channel's largest value: a smaller disagreement may be noise or timing


def driver(profile: Profile) -> str:
    """Return the channel of load that is nearest to the junction, whatever the study."""
    for channel in LOAD_CHANNELS:
        if channel in profile.channels:
            return channel
    if any(quantity_of(channel) != channel for channel in profile.channels):
        raise InputError('The profile has channels of single parts, for which the study needs the topology "external".')
    raise InputError(
        "The profile has no irradiance, power, current or junction channel, nor another load. Name one with --column "
        "CHANNEL=NAME."
    )


def inverter_of(study: Study) -> Inverter | None:
    """Return the study's converter if it takes more than a power."""
    converter = study.converter
    return converter if isinstance(converter, Inverter) and converter.takes_operating_points else None


def wanted_channels(study: Study) -> list[str]:
    """Return the further channels that a study cannot do without, and so looks for in its files."""
    if isinstance(study.converter, External):
        return ["case"] if study.converter.channels("loss") and not study.cooling else []
    wanted, inverter = ["case"] if study.converter and not study.cooling else [], inverter_of(study)
    if study.vehicle or study.turbine:
        return [*wanted, "vehicle_speed" if study.vehicle else "wind_speed"]
    if study.machine:
        return [*wanted, "torque", "speed"]
    if inverter and (not inverter.follows_power or "current" in (*study.profile.columns, *study.profile.channels)):
        wanted += ["current", "modulation", "power_factor", "frequency", "dc_voltage"]
    return [*wanted, *["speed"] * bool(inverter and inverter.pole_pairs)]


def reading_options(study: Study) -> ReadOptions:
    """Return how a study's files are to be read."""
    options = study.profile.model_dump(include=set(ReadOptions.model_fields))
    options["channels"] = (*study.profile.channels, *wanted_channels(study))
    if isinstance(study.converter, External):  # Its file has many columns that only look like a load.
        no_load = dict.fromkeys(("junction", "power", "irradiance"), "none")
        options["columns"] = no_load | study.converter.columns() | options["columns"]
    return ReadOptions.parse(options)


def used_channels(study: Study, profile: Profile) -> tuple[str, ...]:
    """Return the channels that decide the result. The chain starts from the first."""
    if isinstance(study.converter, External):
        return _used_by_parts(study.converter, profile)
    has, inverter = set(profile.channels), inverter_of(study)
    timing = "frequency" if "frequency" in has or not (inverter and inverter.pole_pairs) else "speed"
    circuit = (
        ("reactive_power" if "reactive_power" in has else "power_factor", "dc_voltage", timing) if inverter else ()
    )
    routes = {
        "junction": (True, ("dc_voltage",) if inverter else ()),
        "vehicle_speed": (study.vehicle, ("dc_voltage",)),
        "wind_speed": (study.turbine, () if study.machine else circuit),
        "torque": (study.machine and "speed" in has, ("speed", "dc_voltage", "vehicle_speed")),
        "current": (inverter, ("modulation", "power_factor", "dc_voltage", timing, "vehicle_speed")),
        "power": (True, (*circuit, "vehicle_speed")),
        "irradiance": (True, circuit),
    }
    for first, (possible, others) in routes.items():
        if possible and first in has:
            return first, *(name for name in (*others, "ambient", *["case"] * (first != "junction")) if name in has)
    first = driver(profile)
    raise InputError(f"The profile's load is its {first}, for which the study needs {_NEEDS[first]}.")


def _used_by_parts(converter: External, profile: Profile) -> tuple[str, ...]:
    for channel, column in converter.columns().items():
        if channel not in profile.channels:
            raise InputError(f"The profile has no channel {channel!r}, which a file would give in column {column!r}.")
    surroundings = ("ambient", "case") if converter.channels("loss") else ("ambient",)
    return *converter.columns(), *(name for name in (*surroundings, "power") if name in profile.channels)


def channel_warnings(study: Study, used: tuple[str, ...], ignored: Mapping[str, str]) -> Iterator[str]:
    """Yield a warning for each channel or table that is not used, and for each that is assumed."""
    load = used[0]
    if unused := [name for name, column in ignored.items() if not column]:
        verb = "is" if len(unused) == 1 else "are"
        yield f"The {load} drives the result; the {listed(sorted(unused))} {verb} not used."
    if load == "junction" and ignored.get("dc_voltage") and inverter_of(study):
        yield (
            f"The ratings are checked at converter.dc_voltage, and column {ignored['dc_voltage']!r} is ignored. "
            "--column dc_voltage=NAME reads it."
        )
    if unread := [name for name, column in ignored.items() if column and could_matter(name, load)]:
        yield (
            f"The {load} drives the result, and these columns are ignored: "
            f"{', '.join(f'{name} in {ignored[name]!r}' for name in unread)}. profile.channels or --column reads them."
        )
    for table, needed in (("vehicle", ("vehicle_speed",)), ("turbine", ("wind_speed",)), ("machine", BY_MACHINE)):
        if getattr(study, table) and load not in needed:
            yield f"[{table}] is not used, because the {load} drives the result."
    if load == "current" and (inverter := inverter_of(study)):
        if "power_factor" not in used:
            yield f"The profile has no power_factor, so it is converter.power_factor, {inverter.power_factor:g}."
        if not {"frequency", "speed"} & set(used):
            yield (
                f"The profile's frequency is not known, so it is converter.line_frequency, {inverter.line_frequency:g} "
                "Hz. A speed needs converter.pole_pairs."
            )
    if "case" in used and (study.cooling or any(choice.interface_resistance for choice in study.devices.values())):
        yield "The case temperature is given, so [cooling] and the devices' interface resistances are not used."


def could_matter(channel: str, load: str) -> bool:
    """Return whether an unread column is worth a warning. Every weather file has a wind, and a machine has a torque."""
    if quantity_of(load) == "loss":
        return channel == "case"
    return quantity_of(load) != "junction" and channel != "wind_speed" and (channel, load) != ("torque", "current")


def cross_check(study: Study, profile: Profile, used: tuple[str, ...]) -> Iterator[str]:
    """Refuse channels that say two things of one quantity, and yield a warning where they only differ."""
    channels, inverter = profile.channels, inverter_of(study)
    if inverter and inverter.pole_pairs and "frequency" in used and "speed" in channels:
        given, turning = abs(channels["frequency"]), abs(channels["speed"]) * inverter.pole_pairs / 60
        refuse_where(
            abs(given - turning) > 0.1 * given + SMALL * given.max(),  # An induction machine slips.
            lambda at: (
                f"The channels contradict each other: the frequency is {given[at]:g} Hz, but {channels['speed'][at]:g} "
                f"rpm with converter.pole_pairs = {inverter.pole_pairs} make {turning[at]:g} Hz. {_leave_out('speed')}"
            ),
        )
    if used[0] == "power" and "reactive_power" in used and "power_factor" in channels:
        apparent, factor = np.hypot(channels["power"], channels["reactive_power"]), channels["power_factor"]
        refuse_where(
            abs(abs(factor) * apparent - abs(channels["power"])) > SMALL * apparent.max(),
            lambda at: (
                f"The channels contradict each other: the power_factor is {factor[at]:g}, but the power and the "
                f"reactive_power make it {abs(channels['power'][at]) / apparent[at]:.3f}. {_leave_out('power_factor')}"
            ),
        )
    if inverter and used[0] == "current" and "power" in channels:
        yield from _check_power(
            channels["power"], inverter.operating_points({own: channels[own] for own in used}).power
        )


def _check_power(given: np.ndarray, implied: np.ndarray) -> Iterator[str]:
    """A factor of two is allowed, since files mix peak and RMS values, and count losses on either side."""
    noise = SMALL * max(abs(given).max(), abs(implied).max())
    refuse_where(
        abs(given - implied) > noise + np.minimum(abs(given), abs(implied)),
        lambda at: (
            f"The channels contradict each other: the power is {given[at]:,.0f} W, but the current, modulation, power "
            f"factor and DC voltage make {implied[at]:,.0f} W. {_leave_out('power')}"
        ),
    )
    if abs(implied).any() and abs((ratio := abs(given).sum() / abs(implied).sum()) - 1) > 0.15:
        yield (
            f"The profile's power is {ratio:.2f} times what its current, modulation and power factor make. Check that "
            "the current is RMS, and the modulation the phase voltage's peak over half the DC link."
        )


def _leave_out(channel: str) -> str:
    return f"Correct them, or leave one out with --column {channel}=none."
