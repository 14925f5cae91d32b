"""From a profile's load, such as sunshine, wind or a car's speed, to the converter's power or current.

Each kind of load is a function from some samples of the profile's channels to the channels that follow from them.
`scale` is the study's factor on the load.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from relialib.mission.machine import PmMachine
from relialib.mission.pv import PvArray
from relialib.mission.refinement import StreamedProfile
from relialib.mission.turbine import WindTurbine
from relialib.mission.vehicle import Vehicle
from relialib.study.channels import BY_MACHINE, inverter_of
from relialib.study.file.schema import Study
from relialib.study.shared_work import SharedWork
from relialib.study.sources.converter import LoadModel, Operation
from relialib.study.sources.stretch import Channels, Surroundings

BEYOND_POWER = {"current", "power_factor", "reactive_power", "dc_voltage", "frequency", "speed"}
WIND_STEPS = 2048  # of the table that takes a generator from the wind to its current
LARGEST_SEAM = 1.5  # from a drive cycle's last speed to its first, in units of the largest change within it


def operation_of(
    study: Study, stream: StreamedProfile, used: tuple[str, ...], around: Surroundings, shared: SharedWork
) -> Operation:
    """Return what a study's converter does under a profile whose first channel in use is a load."""
    channel = used[0]
    scale = study.profile.power_scale
    inverter = inverter_of(study)
    dc_voltage = inverter.dc_voltage if inverter else 0.0
    power_suffices = BEYOND_POWER.isdisjoint(used)  # as the operating point
    turbine = study.turbine.for_profile(stream.source) if study.turbine else None
    highest_power = None
    load: LoadModel
    if channel == "irradiance" and study.pv:
        air = around.air or 0.0
        if stream.parts == 1:  # Weather that is refined as it is read is too long to have its power computed whole.
            stream = _with_channels(stream, {"power": shared.array_power(study.pv, stream.source, air)})
        load = partial(_pv_load, array=study.pv, air=air, scale=scale)
        power_suffices &= not study.pv.night_reactive_power
    elif channel in BY_MACHINE and study.machine:
        load = partial(_machine_load, machine=study.machine, dc_voltage=dc_voltage, scale=scale)
        if channel == "wind_speed" and turbine:
            load = _generator_load(turbine, study.machine, dc_voltage, scale)
        if channel == "vehicle_speed" and study.vehicle:
            repeats = not around.cold_start or (study.usage is not None and study.usage.repeats > 1)
            stream = _with_channels(stream, _vehicle_shaft(stream, study.vehicle, repeats=repeats))
        power_suffices = False
    elif channel == "wind_speed" and turbine:
        load = partial(_grid_side_load, turbine=turbine, scale=scale)
        highest_power = float(turbine.curve[1].max()) * scale  # Gusts can reach any point of the curve.
    else:
        load = partial(_logged_load, name=channel, scale=scale)
    return Operation(stream, load, used, around, None if power_suffices else inverter, highest_power)


def _logged_load(channels: Channels, name: str, scale: float) -> Channels:
    """The profile gives the power or the current itself."""
    return {name: channels[name] * scale}


def _pv_load(channels: Channels, array: PvArray, air: float, scale: float) -> Channels:
    """The profile gives the irradiance on an array. `air` [°C] is for a profile that has no ambient temperature."""
    if "power" in channels:  # It has been computed for the whole profile.
        power = channels["power"] * scale
    else:
        power = array.power(channels["irradiance"], channels.get("ambient", air)) * scale
    if not array.night_reactive_power:
        return {"power": power}
    by_night = np.where(power == 0, array.night_reactive_power, 0.0)
    return {"power": power, "reactive_power": by_night + channels.get("reactive_power", 0.0)}


def _machine_load(channels: Channels, machine: PmMachine, dc_voltage: float, scale: float) -> Channels:
    """The profile gives the torque and the speed of a machine's shaft."""
    torque = channels["torque"] * scale
    supply = machine.checked_supply(torque, channels["speed"], channels.get("dc_voltage", dc_voltage))
    return {"torque": torque, "speed": channels["speed"], **supply}


def _grid_side_load(channels: Channels, turbine: WindTurbine, scale: float) -> Channels:
    """The profile gives the wind, and the converter feeds the turbine's power to the grid."""
    return {"power": turbine.power(channels["wind_speed"]) * scale}


def _generator_load(turbine: WindTurbine, machine: PmMachine, dc_voltage: float, scale: float) -> LoadModel:
    """Return the load of a converter that brakes a turbine's generator.

    A year has 31 million samples, so the generator's supply is tabulated over evenly spaced winds, and interpolated.
    That needs no search for each sample's place in the table, as `np.interp` does.
    """
    wind_at_full_speed = turbine.highest_speed * np.pi / 60 * turbine.rotor_diameter / turbine.tip_speed_ratio
    highest_wind = max(turbine.curve[0][-1], wind_at_full_speed) / turbine.hub_factor
    shaft = turbine.shaft(np.linspace(0, highest_wind, WIND_STEPS + 1))
    table = machine.supply(scale * shaft["torque"], shaft["speed"], dc_voltage)
    slopes = {name: np.diff(values, append=values[-1]) for name, values in table.items()}

    def load(channels: Channels) -> Channels:
        position = np.clip(channels["wind_speed"] * (WIND_STEPS / highest_wind), 0, WIND_STEPS)
        row = position.astype(np.intp)
        fraction = position - row
        supply = {name: values[row] + fraction * slopes[name][row] for name, values in table.items()}
        if np.isnan(supply["current"]).any():  # The machine cannot brake that hard. Let it say where.
            shaft = turbine.shaft(channels["wind_speed"])
            return machine.checked_supply(scale * shaft["torque"], shaft["speed"], dc_voltage)
        return supply

    return load


def _vehicle_shaft(stream: StreamedProfile, vehicle: Vehicle, *, repeats: bool) -> Channels:
    """Return the `torque` and the `speed` of a vehicle's machine, from a profile of the vehicle's speed.

    If the profile repeats, the vehicle goes from its last speed to its first, unless that is a jump in the record.
    """
    speed = stream.source.channels["vehicle_speed"]
    changes = np.diff(speed)
    joins = repeats and LARGEST_SEAM * changes.min() <= speed[0] - speed[-1] <= LARGEST_SEAM * changes.max()
    shaft = vehicle.shaft(np.append(speed, speed[0] if joins else speed[-1]), stream.source.step)
    return {name: values[:-1] for name, values in shaft.items()}


def _with_channels(stream: StreamedProfile, channels: Channels) -> StreamedProfile:
    return StreamedProfile(replace(stream.source, channels={**stream.source.channels, **channels}))
