"""Devices from the JSON files of Paderborn University's transistordatabase, which hold a datasheet's curves."""

import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from relialib.base.errors import InputError, naming, require_choice, require_number
from relialib.base.files import read_text
from relialib.base.settings import Celsius, Positive
from relialib.electrothermal.devices.ranges import note_read
from relialib.electrothermal.devices.records import (
    ASSUMED_RATING,
    Semiconductor,
    SwitchingEnergy,
    no_energy,
    shared_chain,
)
from relialib.electrothermal.thermal.fitting import fit_foster
from relialib.electrothermal.thermal.foster import Foster
from relialib.io.devices.curves import Curve, energy_table, family_table

VARIABLES = ("Rgon", "Rgoff", "Vgon", "Vgoff")
USUAL_GATE = 15.0  # V
LARGEST_MISMATCH = 0.05  # between the Foster terms' sum and the stated total
Graph = tuple[list[float], list[float]]


class _Entry(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, entry: Any) -> Any:
        return {key: own for key, own in entry.items() if own not in (None, [])} if isinstance(entry, dict) else entry


class _Channel(_Entry):
    t_j: Celsius
    graph_v_i: Graph
    v_g: float | None = None


class _Energy(_Entry):
    t_j: Celsius
    v_supply: Positive
    v_g: float | None = None
    r_g: float | None = None
    e_x: float | None = None
    i_x: float | None = None
    graph_i_e: Graph | None = None
    graph_r_e: Graph | None = None

    @property
    def by_current(self) -> Graph | None:
        return self.graph_i_e or (([self.i_x], [self.e_x]) if self.i_x and self.e_x else None)


class _Thermal(_Entry):
    r_th_total: float = 0.0
    r_th_vector: list[float] = []
    tau_vector: list[float] = []  # The file's c_th_vector is often R/τ, and so is never used.
    graph_t_rthjc: Graph | None = None


class _Chip(_Entry):
    t_j_max: Celsius | None = None
    thermal_foster: _Thermal = _Thermal()
    channel: list[_Channel] = []
    e_on: list[_Energy] = []
    e_off: list[_Energy] = []
    e_on_meas: list[_Energy] = []
    e_off_meas: list[_Energy] = []
    e_rr: list[_Energy] = []


class _File(_Entry):
    switch: _Chip
    name: str
    type: str
    diode: _Chip = _Chip()
    v_abs_max: Positive | None = None
    c_oss_er: dict[str, float | None] = {}


def read_transistor_database(path: Path, variables: Mapping[str, float]) -> Semiconductor:
    """Return the switch in a file, with its `diode` if the file has curves for one."""
    text = read_text(path)
    with naming(str(path)):
        try:
            file = _File.model_validate_json(text)
        except ValidationError as error:
            fault = error.errors()[0]
            where = ".".join(map(str, fault["loc"])) or "its text"
            raise InputError(f"It is no sound transistordatabase file. In {where}: {fault['msg']}.") from None
        for name, value in variables.items():
            require_choice("variable", name, VARIABLES)
            require_number(name, value)
        kind = "igbt" if "igbt" in file.type.lower() else "mosfet"
        switch = _semiconductor(file, kind, variables, path.name)
        if not file.diode.channel:
            return switch
        own_chain = file.diode.thermal_foster.r_th_total or any(file.diode.thermal_foster.r_th_vector)
        if not own_chain:
            file.diode.thermal_foster = file.switch.thermal_foster
        diode = _semiconductor(file, "diode", variables, path.name)
        shared = () if own_chain else (shared_chain(switch.name),)
        return replace(switch, diode=replace(diode, warnings=(*diode.warnings, *shared)))


def _semiconductor(file: _File, kind: str, variables: Mapping[str, float], file_name: str) -> Semiconductor:
    is_diode = kind == "diode"
    chip, name = file.diode if is_diode else file.switch, file.name.replace("_", " ") + " diode" * is_diode
    faults, chosen = list[str](), list[str]()
    with naming("diode" if is_diode else "switch"):
        driven = next((own.v_g for own in chip.e_on if own.v_g), USUAL_GATE)
        gate = variables.get("Vgoff", -USUAL_GATE) if is_diode else variables.get("Vgon", driven)
        curves = _at_gate(chip.channel, gate)
        if curves[0].v_g is not None:
            chosen.append(f"conduction at a gate voltage of {curves[0].v_g:g} V")
        drops = {own.t_j: Curve(own.graph_v_i[1], own.graph_v_i[0]) for own in curves}
        drop = family_table(drops, "the on-state voltage")
        edges = {
            "turn-on": ([] if is_diode else chip.e_on or chip.e_on_meas, "Rgon"),
            # A diode recovers while the opposite switch turns on.
            "turn-off": (chip.e_rr, "Rgon") if is_diode else (chip.e_off or chip.e_off_meas, "Rgoff"),
        }
        energies = []
        for edge, (entries, variable) in edges.items():
            if not any(own.by_current for own in entries) and (edge == "turn-off" or not is_diode):
                faults.append(f"the file gives it no {'recovery' if is_diode else edge} energy")
            energies.append(_energy(entries, variable, variables.get(variable), chosen))
        network = _network(chip.thermal_foster, faults)
    material = "sic" if "sic" in file.type.lower() else None if "gan" in file.type.lower() else "si"
    return Semiconductor(
        name=name,
        kind=kind,
        network=network,
        ends_at_case=True,
        max_temperature=chip.t_j_max or ASSUMED_RATING,
        temperature_is_rated=bool(chip.t_j_max),
        rated_voltage=file.v_abs_max,
        material=material,
        output_capacitance=0.0 if is_diode else file.c_oss_er.get("c_o") or 0.0,
        sources={
            "losses and thermal": ", ".join([f"the transistordatabase file {file_name}", *chosen]),
            "max_temperature": "the file" if chip.t_j_max else f"assumed: {ASSUMED_RATING:g} °C",
        },
        warnings=tuple(f"{name}: {fault}." for fault in faults),
        on_state_voltage=lambda current, temperature: np.maximum(drop(temperature, current), 0),
        turn_on_energy=energies[0],
        turn_off_energy=energies[1],
    )


def _at_gate(curves: Sequence[_Channel], gate: float) -> list[_Channel]:
    if not curves:
        raise InputError("It has no channel curves, so its conduction loss is not known.")
    nearest = min(curves, key=lambda own: np.inf if own.v_g is None else abs(own.v_g - gate)).v_g
    return [own for own in curves if own.v_g == nearest]


def _energy(entries: Sequence[_Energy], variable: str, wanted: float | None, chosen: list[str]) -> SwitchingEnergy:
    """Return the energy at the gate resistance that has the most curves, scaled to the one that is wanted."""
    given = [(own, graph) for own in entries if (graph := own.by_current)]
    if not given:
        return no_energy
    counts = Counter(own.r_g for own, _ in given)
    tested = wanted if wanted is not None and wanted in counts else counts.most_common(1)[0][0]
    table = energy_table(
        {(own.v_supply, own.t_j): Curve(*graph, from_origin=True) for own, graph in given if own.r_g == tested}
    )
    factor, resistances = 1.0, []
    if wanted is not None and wanted != tested:
        graph = next((own.graph_r_e for own in entries if own.graph_r_e), None)
        if graph is None or tested is None or not (curve := Curve(*graph))(tested) > 0:
            raise InputError(f"It has no curve of energy against gate resistance, so {variable} cannot be set.")
        factor, resistances = float(curve(wanted) / curve(tested)), graph[0]
    if (used := tested if wanted is None else wanted) is not None:
        chosen.append(f"{variable} = {used:g}")

    def energy(current: Any, voltage: float, temperature: float) -> Any:
        if resistances:
            note_read(f"the effect of {variable}", "Ω", resistances, used or 0.0)
        return np.maximum(factor * table(voltage, temperature, current), 0)

    return energy


def _network(thermal: _Thermal, faults: list[str]) -> Foster:
    """Return the Foster terms. Where they miss the stated total, that is trusted, as it is the datasheet's number."""
    total, network = thermal.r_th_total, None
    if any(thermal.r_th_vector) and len(thermal.r_th_vector) == len(thermal.tau_vector):
        terms = np.array([thermal.r_th_vector, thermal.tau_vector])
        network = Foster(*terms[:, terms[0] != 0])
        if not total or abs(network.resistance / total - 1) <= LARGEST_MISMATCH:
            return network
    stated = f"add up to {network.resistance:.3g} K/W, not to its {total:g} K/W" if network else "are missing"
    if thermal.graph_t_rthjc:
        with warnings.catch_warnings(action="ignore" if total else "default"):  # The total tells where it settles.
            network = fit_foster(*thermal.graph_t_rthjc, terms=int(np.clip(len(thermal.graph_t_rthjc[0]) // 2, 1, 4)))
    if network is None:
        raise InputError("thermal_foster needs r_th_vector and tau_vector, or the curve graph_t_rthjc.")
    how = ["fitted to its Zth curve"] * bool(thermal.graph_t_rthjc) + ["scaled to the total"] * bool(total)
    faults.append(f"the file's Foster terms {stated}, so they are {' and '.join(how)}")
    return network.scaled(total / network.resistance if total else 1.0)
