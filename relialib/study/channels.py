"""A part of step 2: which of a profile's channels a study uses, and whether those that overlap agree."""

from collections.abc import Iterator, Mapping

import numpy as np

from relialib.base.errors import InputError, listed, refuse_where
from relialib.base.options import option
from relialib.base.units import FloatArray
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
NOISE_SHARE = 0.05  # of a channel's largest value: a smaller disagreement may be noise or timing
LARGEST_SLIP = 0.1  # of the frequency, by which an induction machine may lag
LARGEST_POWER_ERROR = 0.15  # between the logged power and that of the logged current, without a warning


def used_channels(study: Study, profile: Profile) -> tuple[str, ...]:
    """Return the channels that decide the result. The first is the load, from which the chain starts."""
    if isinstance(study.converter, External):
        return _used_by_parts(study.converter, profile)
    usable = _usable_channels(study, profile)
    surroundings = ("ambient",) if usable[0] == "junction" else ("ambient", "case")
    return tuple(name for name in usable + surroundings if name in profile.channels)


def _usable_channels(study: Study, profile: Profile) -> tuple[str, ...]:
    """Return the first of the profile's loads that the study can use, and the channels that may go with it."""
    channels = profile.channels
    inverter = inverter_of(study)
    timing = "speed" if inverter and inverter.pole_pairs and "frequency" not in channels else "frequency"
    phase_angle = "reactive_power" if "reactive_power" in channels else "power_factor"
    circuit = (phase_angle, "dc_voltage", timing) if inverter else ()
    if "junction" in channels:
        return ("junction", "dc_voltage") if inverter else ("junction",)
    if "vehicle_speed" in channels and study.vehicle:
        return ("vehicle_speed", "dc_voltage")
    if "wind_speed" in channels and study.turbine:
        return ("wind_speed",) if study.machine else ("wind_speed", *circuit)
    if "torque" in channels and "speed" in channels and study.machine:
        return ("torque", "speed", "dc_voltage", "vehicle_speed")
    if "current" in channels and inverter:
        return ("current", "modulation", "power_factor", "dc_voltage", timing, "vehicle_speed")
    if "power" in channels:
        return ("power", *circuit, "vehicle_speed")
    if "irradiance" in channels:
        return ("irradiance", *circuit)
    load = driver(profile)
    raise InputError(f"The profile's load is its {load}, for which the study needs {_NEEDS[load]}.")


def _used_by_parts(converter: External, profile: Profile) -> tuple[str, ...]:
    for channel, column in converter.columns().items():
        if channel not in profile.channels:
            raise InputError(f"The profile has no channel {channel!r}, which a file would give in column {column!r}.")
    others = ("ambient", "case", "power") if converter.channels("loss") else ("ambient", "power")
    return tuple(name for name in (*converter.columns(), *others) if name in profile.channels)


def driver(profile: Profile) -> str:
    """Return the profile's load, whatever the study. Of several, it is the one that is nearest to the junction."""
    for channel in LOAD_CHANNELS:
        if channel in profile.channels:
            return channel
    if any(quantity_of(channel) != channel for channel in profile.channels):
        raise InputError('The profile has channels of single parts, for which the study needs the topology "external".')
    raise InputError(
        "The profile has no irradiance, power, current or junction channel, nor another load. Name one with "
        f"{option('columns', 'NAME', key='CHANNEL')}."
    )


def inverter_of(study: Study) -> Inverter | None:
    """Return the study's converter if its operating point can be more than a power, such as a current."""
    converter = study.converter
    return converter if isinstance(converter, Inverter) and converter.takes_operating_points else None


def reading_options(study: Study) -> ReadOptions:
    """Return how a study's files are to be read."""
    options = study.profile.model_dump(include=set(ReadOptions.model_fields))
    options["channels"] = (*study.profile.channels, *wanted_channels(study))
    if isinstance(study.converter, External):  # Its file has many columns that only look like a load.
        no_load = dict.fromkeys(("junction", "power", "irradiance"), "none")
        options["columns"] = no_load | study.converter.columns() | options["columns"]
    return ReadOptions.parse(options)


def wanted_channels(study: Study) -> list[str]:
    """Return the further channels that a study cannot do without, and so looks for in its files."""
    wanted = ["case"] if study.converter and not study.cooling else []
    if isinstance(study.converter, External):
        return wanted if study.converter.channels("loss") else []
    if study.vehicle or study.turbine:
        return [*wanted, "vehicle_speed" if study.vehicle else "wind_speed"]
    if study.machine:
        return [*wanted, "torque", "speed"]
    inverter = inverter_of(study)
    if inverter and (not inverter.follows_power or "current" in (*study.profile.columns, *study.profile.channels)):
        wanted += ["current", "modulation", "power_factor", "frequency", "dc_voltage"]
    return [*wanted, "speed"] if inverter and inverter.pole_pairs else wanted


def channel_warnings(study: Study, used: tuple[str, ...], ignored: Mapping[str, str]) -> Iterator[str]:
    """Yield a warning for each channel or table that is not used, and for each value that is assumed.

    `ignored` has the channels that are not used, each with the name of its column if that was not even read.
    """
    load = used[0]
    inverter = inverter_of(study)
    if unused := [name for name, column in ignored.items() if not column]:
        verb = "is" if len(unused) == 1 else "are"
        yield f"The {load} drives the result; the {listed(sorted(unused))} {verb} not used."
    if load == "junction" and ignored.get("dc_voltage") and inverter:
        yield (
            f"The ratings are checked at converter.dc_voltage, and column {ignored['dc_voltage']!r} is ignored. "
            f"{option('columns', 'NAME', key='dc_voltage')} reads it."
        )
    if unread := [f"{name} in {column!r}" for name, column in ignored.items() if column and could_matter(name, load)]:
        yield (
            f"The {load} drives the result, and these columns are ignored: {', '.join(unread)}. "
            f"profile.channels or {option('columns')} reads them."
        )
    for table, its_loads in {"vehicle": ["vehicle_speed"], "turbine": ["wind_speed"], "machine": BY_MACHINE}.items():
        if getattr(study, table) and load not in its_loads:
            yield f"[{table}] is not used, because the {load} drives the result."
    if load == "current" and inverter and "power_factor" not in used:
        yield f"The profile has no power_factor, so it is converter.power_factor, {inverter.power_factor:g}."
    if load == "current" and inverter and "frequency" not in used and "speed" not in used:
        yield (
            f"The profile's frequency is not known, so it is converter.line_frequency, {inverter.line_frequency:g} Hz. "
            "A speed needs converter.pole_pairs."
        )
    if "case" in used and (study.cooling or any(choice.interface_resistance for choice in study.devices.values())):
        yield "The case temperature is given, so [cooling] and the devices' interface resistances are not used."


def could_matter(channel: str, load: str) -> bool:
    """Return whether an unread column is worth a warning. Every weather file has a wind, and a machine has a torque."""
    if quantity_of(load) == "loss":
        return channel == "case"
    return quantity_of(load) != "junction" and channel != "wind_speed" and (channel, load) != ("torque", "current")


def cross_check(study: Study, profile: Profile, used: tuple[str, ...]) -> Iterator[str]:
    """Refuse channels that contradict each other, and yield a warning where they only differ."""
    channels = profile.channels
    inverter = inverter_of(study)
    if inverter and inverter.pole_pairs and "frequency" in used and "speed" in channels:
        _check_frequency(abs(channels["frequency"]), channels["speed"], inverter.pole_pairs)
    if used[0] == "power" and "reactive_power" in used and "power_factor" in channels:
        _check_power_factor(channels["power_factor"], abs(channels["power"]), channels["reactive_power"])
    if inverter and used[0] == "current" and "power" in channels:
        points = inverter.operating_points({name: channels[name] for name in used})
        yield from _check_power(channels["power"], points.power)


def _check_frequency(logged: FloatArray, speed: FloatArray, pole_pairs: int) -> None:
    implied = abs(speed) * pole_pairs / 60
    wrong = abs(logged - implied) > LARGEST_SLIP * logged + NOISE_SHARE * logged.max()
    facts = f"the frequency is {{:g}} Hz, but {{:g}} rpm with converter.pole_pairs = {pole_pairs} make {{:g}} Hz"
    refuse_where(wrong, lambda at: _contradiction(facts.format(logged[at], speed[at], implied[at]), "speed"))


def _check_power_factor(logged: FloatArray, active_power: FloatArray, reactive_power: FloatArray) -> None:
    apparent_power = np.hypot(active_power, reactive_power)
    implied = active_power / np.where(apparent_power > 0, apparent_power, 1)
    wrong = abs(abs(logged) * apparent_power - active_power) > NOISE_SHARE * apparent_power.max()
    facts = "the power_factor is {:g}, but the power and the reactive_power make it {:.3f}"
    refuse_where(wrong, lambda at: _contradiction(facts.format(logged[at], implied[at]), "power_factor"))


def _check_power(logged: FloatArray, implied: FloatArray) -> Iterator[str]:
    """A factor of two is allowed, since files mix peak and RMS values, and count losses on either side."""
    noise = NOISE_SHARE * max(abs(logged).max(), abs(implied).max())
    wrong = abs(logged - implied) > noise + np.minimum(abs(logged), abs(implied))
    facts = "the power is {:,.0f} W, but the current, modulation, power factor and DC voltage make {:,.0f} W"
    refuse_where(wrong, lambda at: _contradiction(facts.format(logged[at], implied[at]), "power"))
    ratio = abs(logged).sum() / abs(implied).sum() if implied.any() else 1.0
    if abs(ratio - 1) > LARGEST_POWER_ERROR:
        yield (
            f"The profile's power is {ratio:.2f} times what its current, modulation and power factor make. Check that "
            "the current is RMS, and the modulation the phase voltage's peak over half the DC link."
        )


def _contradiction(facts: str, channel: str) -> str:
    """Return the message about channels that disagree. It offers to leave this one out."""
    remedy = f"Correct them, or leave one out with {option('columns', 'none', key=channel)}."
    return f"The channels contradict each other: {facts}. {remedy}"
