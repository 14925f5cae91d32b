"""Devices from PLECS thermal descriptions, the XML files that vendors publish."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

from relialib.base.errors import InputError, require_choice
from relialib.electrothermal.devices.device_types import (
    ASSUMED_RATING,
    Semiconductor,
    SwitchingEnergy,
    no_energy,
    shared_chain,
)
from relialib.electrothermal.thermal.foster import Foster
from relialib.io.devices.plecs.elements import read_library, read_network
from relialib.io.devices.plecs.formulas import Scope
from relialib.io.devices.plecs.losses import COLD, HOT, PROBE, PROBE_VOLTAGE, Loss

# By the first word that a type contains. Switches that conduct one way only are all treated like an IGBT.
_KINDS = {"igbt": "igbt", "fet": "mosfet", "gan": "mosfet", "hemt": "mosfet", "gct": "igbt", "gto": "igbt"}
_KINDS |= {"bjt": "igbt", "thyristor": "igbt", "diode": "diode"}
_HIGHEST_RATING = 250  # °C. A higher limit on T is only there to pad the tables.


def read_plecs(path: Path, variables: Mapping[str, float]) -> Semiconductor:
    """Return the device in a file. Where that describes a switch and its diode, the diode is the switch's `diode`."""
    try:
        scopes = {package: Scope(package, variables) for package in read_library(path).iterfind("Package")}
        for name in variables:
            require_choice("variable", name, [known for scope in scopes.values() for known in scope.variables])
        chips = []
        for package, scope in scopes.items():
            chips += [_Chip(package, data, scope, path.name) for data in package.iter("SemiconductorData")]
            scope.require_values()
        devices = [chip.device() for chip in chips]
        if len(devices) == 1:
            return devices[0]
        switches = [device for device in devices if device.kind != "diode"]
        diodes = [device for device in devices if device.kind == "diode"]
        if len(switches) == len(diodes) == 1:
            return replace(switches[0], diode=diodes[0])
        raise InputError(f"It describes {len(devices)} semiconductors. A file needs one, or a switch and its diode.")
    except InputError as error:
        raise InputError(f"{path}: {str(error).removeprefix(f'{path} ')}") from None


class _Chip:
    """One <SemiconductorData> with its thermal chain."""

    def __init__(self, package: Element, data: Element, scope: Scope, file_name: str) -> None:
        self._scope = scope
        self._file_name = file_name
        self._type = (data.get("type") or package.get("class", "")).lower()
        self._name = f"{package.get('vendor', '')} {package.get('partnumber') or Path(file_name).stem}".strip()
        self._network = _network(package, data, scope)
        by_gate = {loss.get("gate", "on").lower(): Loss(loss, scope) for loss in data.iterfind("ConductionLoss")}
        if not by_gate:
            raise InputError("<ConductionLoss> is missing.")
        for gate in by_gate:
            require_choice("gate of <ConductionLoss>", gate, ("on", "off", "both"))
        self._gate_on = by_gate.get("on") or next(iter(by_gate.values()))
        self._gate_off = by_gate.get("off") or self._gate_on
        edges = [data.find("TurnOnLoss"), data.find("TurnOffLoss")]
        self._switching = {edge.tag: Loss(edge, scope) for edge in edges if edge is not None}

    def device(self) -> Semiconductor:
        """Return the diode or the switch. A switch that conducts backwards with its gate off gets that as a diode."""
        kind = next((kind for word, kind in _KINDS.items() if word in self._type), None)
        if kind is None:
            raise InputError(f"Its type is {self._type!r}. Only IGBTs, MOSFETs, diodes and their like can be used.")
        conducts_backwards = self._gate_off.covers(-1)
        if kind == "diode":  # A body diode may be written with the signs of its MOSFET.
            direction = -1 if conducts_backwards and not self._gate_off.covers(1) else 1
            return self._one_way(kind, direction, blocking=-direction)
        switch = self._one_way(kind, direction=1, blocking=1)
        gate_matters = self._gate_off is not self._gate_on or self._gate_on.uses("g")
        if conducts_backwards and (gate_matters or "diode" in self._type or "reverse" in self._type):
            diode = self._one_way("diode", direction=-1, blocking=1)
            return replace(switch, diode=replace(diode, warnings=(*diode.warnings, shared_chain(self._name))))
        return switch

    def _one_way(self, kind: str, direction: int, blocking: int) -> Semiconductor:
        """Return the device that carries current in one direction, and blocks a voltage of one sign."""
        name = f"{self._name} diode" if kind == "diode" else self._name
        on_state = self._gate_off.on_state(direction, 0) if kind == "diode" else self._gate_on.on_state(direction, 1)
        turn_on = self._energy("TurnOnLoss", direction, blocking)
        turn_off = self._energy("TurnOffLoss", direction, blocking)

        scope = self._scope
        faults = list(scope.beyond_limits())
        if not on_state(PROBE, COLD).any():
            faults.append("the file gives it no conduction loss")
        if kind != "diode" and not (turn_on(PROBE, PROBE_VOLTAGE, HOT) + turn_off(PROBE, PROBE_VOLTAGE, HOT)).any():
            faults.append("the file gives it no switching loss")
        elif kind != "diode" and len(self._switching) < 2:
            faults.append(f"the file has only a <{next(iter(self._switching))}>, so the other edge is lossless")
        if any(loss.ignores_voltage for loss in self._switching.values()):
            faults.append("the file gives a switching energy at one voltage only, so it is the same at every other")

        _, hottest = scope.limits("T")
        is_rated = hottest <= _HIGHEST_RATING
        highest_voltage = scope.limits("v")[1] if blocking > 0 else -scope.limits("v")[0]
        settings = [f"{key} = {scope.values[key]:g}" for key in scope.variables if key in scope.used]
        assumed = f"assumed: {ASSUMED_RATING:g} °C, as the file states no rating; a study can set max_temperature"
        return Semiconductor(
            name=name,
            kind=kind,
            network=self._network,
            ends_at_case=True,
            max_temperature=hottest if is_rated else ASSUMED_RATING,
            temperature_is_rated=is_rated,
            rated_voltage=highest_voltage if 0 < highest_voltage < math.inf else None,
            sources={
                "losses and thermal": ", ".join([f"the PLECS model {self._file_name}", *settings]),
                "max_temperature": "the file's limit on T" if is_rated else assumed,
            },
            warnings=tuple(f"{name}: {fault}." for fault in faults),
            on_state_voltage=on_state,
            turn_on_energy=turn_on,
            turn_off_energy=turn_off,
        )

    def _energy(self, tag: str, direction: int, blocking: int) -> SwitchingEnergy:
        """Return the energy of one edge, which is zero if the file has none for it."""
        loss = self._switching.get(tag)
        if loss is None or (direction < 0 and not loss.covers(direction)):
            return no_energy
        return loss.energy(direction, blocking)


def _network(package: Element, data: Element, scope: Scope) -> Foster:
    """Return the chain inside the data, or else the package's, which come in the order of its semiconductors."""
    inside = list(data.iter("Branch"))
    if len(inside) == 1:
        return read_network(inside[0], scope.values)
    chips = list(package.iter("SemiconductorData"))
    branches = package.findall("ThermalModel/Branch")
    if len(branches) == len(chips):
        return read_network(branches[chips.index(data)], scope.values)
    raise InputError("Each semiconductor needs one Foster or Cauer <Branch> in <ThermalModel>; add the datasheet's.")
