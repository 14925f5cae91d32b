"""Devices from the JSON files of Paderborn University's transistordatabase, which hold a datasheet's curves."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from relialib.base.errors import InputError, naming, require_choice, require_number
from relialib.base.files import read_text
from relialib.base.settings import Celsius, Positive
from relialib.base.units import FloatArray
from relialib.electrothermal.devices.device_types import (
    ASSUMED_RATING,
    OnState,
    Semiconductor,
    SwitchingEnergy,
    no_energy,
    shared_chain,
)
from relialib.electrothermal.devices.tables import note_read
from relialib.electrothermal.thermal.fitting import fit_with_faults, rising_part
from relialib.electrothermal.thermal.foster import Foster
from relialib.io.devices.curves import Curve, energy_table, family_table

VARIABLES = ("Rgon", "Rgoff", "Vgon", "Vgoff")
USUAL_GATE = 15.0  # V
SAME_GATE = 0.5  # V, within which two gate voltages count as one
LARGEST_MISMATCH = 0.05  # between the Foster terms' sum and the stated total
_MATERIALS = {"sic": "sic", "gan": None}  # by a word in the type. Any other is silicon.
Graph = tuple[list[float], list[float]]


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
        switch = _semiconductor(file, "switch", variables, path.name)
        if not file.diode.channel:
            return switch
        if file.diode.thermal_foster.r_th_total or any(file.diode.thermal_foster.r_th_vector):
            return replace(switch, diode=_semiconductor(file, "diode", variables, path.name))
        file.diode.thermal_foster = file.switch.thermal_foster
        diode = _semiconductor(file, "diode", variables, path.name)
        return replace(switch, diode=replace(diode, warnings=(*diode.warnings, shared_chain(switch.name))))


class _Entry(BaseModel):
    """A part of the file. Its fields have the file's names, and those that are not needed are ignored."""

    model_config = ConfigDict(allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, entry: Any) -> Any:
        """Take a null or an empty list for a missing key."""
        if not isinstance(entry, dict):
            return entry
        return {key: value for key, value in entry.items() if value not in (None, [])}


class _Channel(_Entry):
    """An on-state curve."""

    t_j: Celsius
    graph_v_i: Graph  # voltages [V] and currents [A]
    v_g: float | None = None  # V, at the gate


class _Energy(_Entry):
    """A switching energy: a curve over current, a curve over gate resistance, or one point."""

    t_j: Celsius
    v_supply: Positive
    v_g: float | None = None  # V, at the gate: that of the on state or of the off state, as its sign tells
    v_g_off: float | None = None  # V
    r_g: float | None = None  # Ω, the gate resistance
    e_x: float | None = None  # J, of the one point
    i_x: float | None = None  # A, of the one point
    graph_i_e: Graph | None = None  # currents [A] and energies [J]
    graph_r_e: Graph | None = None  # gate resistances [Ω] and energies [J]

    @model_validator(mode="after")
    def _point_as_curve(self) -> Self:
        """Let one point stand for a missing curve over current."""
        if self.i_x and self.e_x and not self.graph_i_e:
            self.graph_i_e = ([self.i_x], [self.e_x])
        return self

    @property
    def gates(self) -> dict[str, float]:
        """The gate voltages [V] that the entry states, as `Vgon` and `Vgoff`."""
        stated = [voltage for voltage in (self.v_g, self.v_g_off) if voltage is not None]
        return {"Vgon" if voltage > 0 else "Vgoff": voltage for voltage in reversed(stated)}


class _Thermal(_Entry):
    """The thermal impedance from the junction to the case."""

    r_th_total: float = 0.0  # K/W
    r_th_vector: list[float] = []  # K/W
    tau_vector: list[float] = []  # s. The file's c_th_vector is often R/τ, and so is never used.
    graph_t_rthjc: Graph | None = None  # times [s] and impedances [K/W]


class _Chip(_Entry):
    """The switch or the diode. Energies are the datasheet's, or measured (`_meas`), and `e_rr` is the recovery."""

    t_j_max: Celsius | None = None
    thermal_foster: _Thermal = _Thermal()
    channel: list[_Channel] = []
    e_on: list[_Energy] = []
    e_off: list[_Energy] = []
    e_on_meas: list[_Energy] = []
    e_off_meas: list[_Energy] = []
    e_rr: list[_Energy] = []


class _File(_Entry):
    """The whole file."""

    switch: _Chip
    name: str
    type: str
    diode: _Chip = _Chip()
    v_abs_max: Positive | None = None
    c_oss_er: dict[str, float | None] = {}  # the energy-equivalent output capacitance [F], as "c_o"


def _semiconductor(file: _File, role: str, variables: Mapping[str, float], file_name: str) -> Semiconductor:
    """Return the "switch" or the "diode"."""
    chip = file.diode if role == "diode" else file.switch
    name = file.name.replace("_", " ")
    conditions: list[str] = []  # the gate voltages and resistances that the losses are for
    faults: list[str] = []
    tested_gates = [entry.gates["Vgon"] for entry in file.switch.e_on if "Vgon" in entry.gates]
    gates = {"Vgon": next(iter(tested_gates), USUAL_GATE), "Vgoff": -USUAL_GATE, **variables}
    with naming(role):
        if role == "diode":
            kind = "diode"
            name += " diode"
            conduction_gate = "Vgoff"
            edges = {"recovery": (chip.e_rr, "Rgon")}  # It recovers as the opposite switch turns on.
        else:
            kind = "igbt" if "igbt" in file.type.lower() else "mosfet"
            conduction_gate = "Vgon"
            edges = {
                "turn-on": (chip.e_on or chip.e_on_meas, "Rgon"),
                "turn-off": (chip.e_off or chip.e_off_meas, "Rgoff"),
            }
        on_state, gate = _on_state(chip.channel, gates[conduction_gate])
        if gate is not None:
            conditions.append(f"conduction at a gate voltage of {gate:g} V")
            faults += _other_gates("conduction", {conduction_gate: gate}, variables)
        energies: dict[str, SwitchingEnergy] = {}
        for edge, (entries, resistance) in edges.items():
            entries, tested = _at_nearest_gates(entries, gates)
            if tested:
                conditions.append(f"{edge} at {' and '.join(f'{voltage:g} V' for voltage in tested.values())}")
            energies[edge] = _energy(entries, resistance, variables, conditions)
            faults += _other_gates(f"{edge} energy", tested, variables)
        faults += [f"the file gives it no {edge} energy" for edge in edges if energies[edge] is no_energy]
        network = _network(chip.thermal_foster, faults)
    output_capacitance = file.c_oss_er.get("c_o") or 0.0
    return Semiconductor(
        name=name,
        kind=kind,
        network=network,
        ends_at_case=True,
        max_temperature=chip.t_j_max or ASSUMED_RATING,
        temperature_is_rated=bool(chip.t_j_max),
        rated_voltage=file.v_abs_max,
        material=next((material for word, material in _MATERIALS.items() if word in file.type.lower()), "si"),
        output_capacitance=0.0 if role == "diode" else output_capacitance,
        sources={
            "losses and thermal": ", ".join([f"the transistordatabase file {file_name}", *conditions]),
            "max_temperature": "the file" if chip.t_j_max else f"assumed: {ASSUMED_RATING:g} °C",
        },
        warnings=tuple(f"{name}: {fault}." for fault in faults),
        on_state_voltage=on_state,
        turn_on_energy=energies.get("turn-on", no_energy),
        turn_off_energy=energies["recovery" if role == "diode" else "turn-off"],
    )


def _on_state(entries: Sequence[_Channel], gate: float) -> tuple[OnState, float | None]:
    """Return the on-state voltage from the curves whose gate voltage is nearest to one [V], and which that is."""
    if not entries:
        raise InputError("It has no channel curves, so its conduction loss is not known.")
    nearest = min(entries, key=lambda entry: np.inf if entry.v_g is None else abs(entry.v_g - gate)).v_g
    curves = {entry.t_j: Curve(entry.graph_v_i[1], entry.graph_v_i[0]) for entry in entries if entry.v_g == nearest}
    table = family_table(curves, "the on-state voltage")

    def on_state_voltage(current: ArrayLike, temperature: float) -> FloatArray:
        return np.maximum(table(temperature, current), 0)

    return on_state_voltage, nearest


def _at_nearest_gates(entries: list[_Energy], wanted: Mapping[str, float]) -> tuple[list[_Energy], dict[str, float]]:
    """Return an edge's entries for the gate voltages that are nearest to the wanted ones, and those voltages [V].

    An entry that states no gate voltage holds for any. Curves over gate resistance only scale the energy, so those
    for other gate voltages are kept as the last resort.
    """
    tested = {}
    chosen = entries
    for key in ("Vgon", "Vgoff"):
        voltages = np.array([entry.gates[key] for entry in chosen if entry.graph_i_e and key in entry.gates])
        if len(voltages):
            tested[key] = float(voltages[abs(voltages - wanted[key]).argmin()])
            chosen = [entry for entry in chosen if entry.gates.get(key, tested[key]) == tested[key]]
    return chosen + [entry for entry in entries if not entry.graph_i_e and entry not in chosen], tested


def _other_gates(loss: str, tested: Mapping[str, float], variables: Mapping[str, float]) -> list[str]:
    """Return a fault for each gate voltage that the user sets, and for which the file lacks a loss."""
    return [
        f"its {loss} is that at {key} = {voltage:g} V, the file's nearest to {variables[key]:g} V"
        for key, voltage in tested.items()
        if abs(variables.get(key, voltage) - voltage) > SAME_GATE
    ]


def _energy(entries: list[_Energy], key: str, variables: Mapping[str, float], conditions: list[str]) -> SwitchingEnergy:
    """Return an edge's energy at the gate resistance that has this key among the variables, and note that resistance.

    If no curves over current are for it, those of the resistance that has the most are taken, and are scaled by the
    curve over gate resistance.
    """
    counts = Counter(entry.r_g for entry in entries if entry.graph_i_e)
    if not counts:
        return no_energy
    commonest = counts.most_common(1)[0][0]
    wanted = variables.get(key, commonest)
    tested = wanted if wanted in counts else commonest
    curves = {}
    for entry in entries:
        if entry.graph_i_e and entry.r_g == tested:
            curves[entry.v_supply, entry.t_j] = Curve(*entry.graph_i_e, from_origin=True)
    table = energy_table(curves)
    if wanted is not None:
        conditions.append(f"{key} = {wanted:g}")
    if wanted is None or wanted == tested:
        return lambda current, voltage, temperature: np.maximum(table(voltage, temperature, current), 0)

    graph = next((entry.graph_r_e for entry in entries if entry.graph_r_e), None)
    if graph is None or tested is None or not Curve(*graph)(tested) > 0:
        raise InputError(f"It has no curve of energy against gate resistance, so {key} cannot be set.")
    factor = float(Curve(*graph)(wanted) / Curve(*graph)(tested))

    def scaled_energy(current: ArrayLike, voltage: float, temperature: float) -> FloatArray:
        note_read(f"the effect of {key}", "Ω", graph[0], wanted)
        return np.maximum(factor * table(voltage, temperature, current), 0)

    return scaled_energy


def _network(thermal: _Thermal, faults: list[str]) -> Foster:
    """Return the Foster terms. Where they miss the stated total, that is trusted, as it is the datasheet's number."""
    total = thermal.r_th_total
    network = None
    if any(thermal.r_th_vector) and len(thermal.r_th_vector) == len(thermal.tau_vector):
        resistances = np.array(thermal.r_th_vector)
        network = Foster(resistances[resistances != 0], np.array(thermal.tau_vector)[resistances != 0])
        if not total or abs(network.resistance / total - 1) <= LARGEST_MISMATCH:
            return network
    problem = f"add up to {network.resistance:.3g} K/W, not to its {total:g} K/W" if network else "are missing"
    remedies = []
    misfits: list[str] = []
    if thermal.graph_t_rthjc:
        times, impedances = rising_part(*thermal.graph_t_rthjc)
        network, misfits = fit_with_faults(times, impedances, terms=int(np.clip(len(set(times)) // 2, 1, 4)))
        remedies.append("fitted to its Zth curve")
    if network is None:
        raise InputError("thermal_foster needs r_th_vector and tau_vector, or the curve graph_t_rthjc.")
    if total:
        remedies.append(f"scaled to the total, by a factor of {total / network.resistance:.2f}")
        network = network.scaled(total / network.resistance)
    sentences = [f"the file's Foster terms {problem}, so they are {' and '.join(remedies)}.", *misfits]
    faults.append(" ".join(sentences).removesuffix("."))
    return network
