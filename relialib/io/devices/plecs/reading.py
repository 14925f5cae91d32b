"""Devices from PLECS thermal descriptions, the XML files that vendors publish."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

from relialib.base.errors import InputError, require_choice
from relialib.electrothermal.devices.records import (
    ASSUMED_RATING,
    Semiconductor,
    SwitchingEnergy,
    no_energy,
    shared_chain,
)
from relialib.electrothermal.thermal.foster import Foster
from relialib.io.devices.plecs.elements import read_library, read_network
from relialib.io.devices.plecs.formulas import Scope
from relialib.io.devices.plecs.losses import PROBE, Loss

# By the first word that a type contains. Switches that conduct one way only are all treated like an IGBT.
_KINDS = {"igbt": "igbt", "fet": "mosfet", "gan": "mosfet", "hemt": "mosfet", "gct": "igbt", "gto": "igbt"}
_KINDS |= {"bjt": "igbt", "thyristor": "igbt", "diode": "diode"}


def read_plecs(path: Path, variables: Mapping[str, float]) -> Semiconductor:
    """Return the device in a file. Where that describes a switch and its diode, the diode is the switch's `diode`."""
    try:
        scopes = {package: Scope(package, variables) for package in read_library(path).iterfind("Package")}
        for name in variables:
            require_choice("variable", name, [own for scope in scopes.values() for own in scope.variables])
        chips = [
            _Chip(package, data, scope, path.name)
            for package, scope in scopes.items()
            for data in package.iter("SemiconductorData")
        ]
        for scope in scopes.values():
            scope.require_values()
        devices = sorted((chip.device() for chip in chips), key=lambda device: device.kind == "diode")
        if len(devices) == 1:
            return devices[0]
        if [device.kind == "diode" for device in devices] == [False, True]:
            return replace(devices[0], diode=devices[1])
        raise InputError(f"It describes {len(devices)} semiconductors. A file needs one, or a switch and its diode.")
    except InputError as error:
        raise InputError(f"{path}: {str(error).removeprefix(f'{path} ')}") from None


class _Chip:
    """One <SemiconductorData> with its thermal chain."""

    def __init__(self, package: Element, data: Element, scope: Scope, file_name: str) -> None:
        self._scope, self._file_name = scope, file_name
        self._type = (data.get("type") or package.get("class", "")).lower()
        self._name = f"{package.get('vendor', '')} {package.get('partnumber') or Path(file_name).stem}".strip()
        self._network = _network(package, data, scope)
        by_gate = {own.get("gate", "on").lower(): Loss(own, scope) for own in data.iterfind("ConductionLoss")}
        if not by_gate:
            raise InputError("<ConductionLoss> is missing.")
        for gate in by_gate:
            require_choice("gate of <ConductionLoss>", gate, ("on", "off", "both"))
        self._gate_on = by_gate.get("on") or next(iter(by_gate.values()))
        self._gate_off = by_gate.get("off") or self._gate_on
        self._switching = {
            tag: Loss(own, scope) for tag in ("TurnOnLoss", "TurnOffLoss") if (own := data.find(tag)) is not None
        }

    def device(self) -> Semiconductor:
        kind = next((kind for word, kind in _KINDS.items() if word in self._type), None)
        if kind is None:
            raise InputError(f"Its type is {self._type!r}. Only IGBTs, MOSFETs, diodes and their like can be used.")
        if kind == "diode":
            # A body diode may be written with the signs of its MOSFET.
            return self._way(kind, 1, -1) if self._gate_off.covers(1) or not self._reverses else self._way(kind, -1, 1)
        switch = self._way(kind, 1, 1)
        formula = self._gate_on.formula
        by_gate = self._gate_off is not self._gate_on or (formula is not None and "g" in formula.names)
        if not (self._reverses and (by_gate or "diode" in self._type or "reverse" in self._type)):
            return switch
        diode = self._way("diode", -1, 1)
        return replace(switch, diode=replace(diode, warnings=(*diode.warnings, shared_chain(self._name))))

    @property
    def _reverses(self) -> bool:
        return self._gate_off.covers(-1)

    def _way(self, kind: str, direction: int, blocking: int) -> Semiconductor:
        """Return the device that carries current in one direction, and blocks a voltage of one sign."""
        name = f"{self._name} diode" if kind == "diode" else self._name
        on_state = self._gate_off.on_state(direction, 0) if kind == "diode" else self._gate_on.on_state(direction, 1)
        on, off = (self._energy(tag, direction, blocking) for tag in ("TurnOnLoss", "TurnOffLoss"))
        faults = list(self._scope.beyond_limits())
        if not on_state(PROBE, 25.0).any():
            faults.append("the file gives it no conduction loss")
        if kind != "diode" and not (on(PROBE, 400.0, 125.0) + off(PROBE, 400.0, 125.0)).any():
            faults.append("the file gives it no switching loss")
        elif kind != "diode" and len(self._switching) < 2:
            faults.append(f"the file has only a <{next(iter(self._switching))}>, so the other edge is lossless")
        if any(loss.ignores_voltage for loss in self._switching.values()):
            faults.append("the file gives a switching energy at one voltage only, so it is the same at every other")
        hottest = self._scope.limits("T")[1]
        highest = self._scope.limits("v")[1] if blocking > 0 else -self._scope.limits("v")[0]
        stated = hottest <= 250  # Anything higher is padding.
        assumed = f"assumed: {ASSUMED_RATING:g} °C, as the file states no rating; a study can set max_temperature"
        return Semiconductor(
            name=name,
            kind=kind,
            network=self._network,
            ends_at_case=True,
            max_temperature=hottest if stated else ASSUMED_RATING,
            temperature_is_rated=stated,
            rated_voltage=highest if 0 < highest < math.inf else None,
            sources={
                "losses and thermal": f"the PLECS model {self._file_name}{self._variables_text()}",
                "max_temperature": "the file's limit on T" if stated else assumed,
            },
            warnings=tuple(f"{name}: {fault}." for fault in faults),
            on_state_voltage=on_state,
            turn_on_energy=on,
            turn_off_energy=off,
        )

    def _energy(self, tag: str, direction: int, blocking: int) -> SwitchingEnergy:
        loss = self._switching.get(tag)
        if loss is None or (direction < 0 and not loss.covers(direction)):
            return no_energy
        return loss.energy(direction, blocking)

    def _variables_text(self) -> str:
        scope = self._scope
        return "".join(f", {name} = {scope.values[name]:g}" for name in scope.variables if name in scope.used)


def _network(package: Element, data: Element, scope: Scope) -> Foster:
    """Return the chain inside the data, or else the package's, which come in the order of its semiconductors."""
    chips = list(package.iter("SemiconductorData"))
    own, shared = list(data.iter("Branch")), package.findall("ThermalModel/Branch")
    if len(own) == 1:
        return read_network(own[0], scope.values)
    if len(shared) == len(chips):
        return read_network(shared[chips.index(data)], scope.values)
    raise InputError("Each semiconductor needs one Foster or Cauer <Branch> in <ThermalModel>; add the datasheet's.")
