"""A PLECS file's losses. PLECS gives currents and voltages their signs; a `Semiconductor` takes magnitudes."""

from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.errors import InputError, naming
from relialib.base.units import FloatArray
from relialib.electrothermal.devices.records import OnState, SwitchingEnergy
from relialib.io.devices.plecs.elements import child, read_table, text_of
from relialib.io.devices.plecs.formulas import Scope

SMALLEST_CURRENT = 1e-9  # A; formulas may divide by the current or take its logarithm
AXIS_UNITS = {"TemperatureAxis": "°C", "VoltageAxis": "V", "CurrentAxis": "A"}
PROBE = np.geomspace(0.1, 1000, 9)  # A


class Loss:
    """One <ConductionLoss>, <TurnOnLoss> or <TurnOffLoss>: a table, a formula, or a formula of the table's value."""

    def __init__(self, element: Element, scope: Scope) -> None:
        self._scope, self._conducts = scope, element.tag == "ConductionLoss"
        method = text_of(element, "ComputationMethod").lower() or "table only"
        axes = ("TemperatureAxis", *(() if self._conducts else ("VoltageAxis",)), "CurrentAxis")
        with naming(f"<{element.tag}>"):
            if "table" not in method and "formula" not in method:
                raise InputError(f"Unknown ComputationMethod {method!r}.")
            self.table = None
            if "table" in method:
                body, what = ("VoltageDrop", "on-state voltage") if self._conducts else ("Energy", "switching energy")
                units = [AXIS_UNITS[tag] for tag in axes]
                self.table = read_table(element, [child(element, tag) for tag in axes], body, f"the {what}", units)
            formula = text_of(element, "Formula") if "formula" in method else ""
            self.formula = scope.formula(formula) if formula else None

    def on_state(self, direction: int, gate: int) -> OnState:
        """Return the drop [V] for a current in one direction, with the gate on (1) or off (0)."""

        def voltage(current: ArrayLike, temperature: float) -> FloatArray:
            return np.maximum(polarity * self._at(current, direction, temperature, g=gate), 0)

        # A reverse drop is negative, but some files list its magnitude.
        polarity = -1 if direction < 0 and self._at(PROBE, direction, 25.0, g=gate).sum() < 0 else 1
        voltage(PROBE, 25.0)  # A fault in the formula shows now, while the file is being read.
        return voltage

    def energy(self, direction: int, blocking: int) -> SwitchingEnergy:
        """Return the energy [J] for the signs that PLECS gives the current and the blocking voltage.

        Some files give the voltage the other sign. It is taken where the usual one has no energy at all.
        """
        if not self._has_energy(direction, blocking) and self._has_energy(direction, -blocking):
            blocking = -blocking

        def energy(current: ArrayLike, voltage: float, temperature: float) -> FloatArray:
            return np.maximum(self._at(current, direction, temperature, v=blocking * voltage, g=1), 0)

        energy(PROBE, 400.0, 25.0)
        return energy

    def covers(self, direction: int) -> bool:
        """Whether it says anything about currents in this direction."""
        return self.table is None or bool(np.any(direction * self.table.axes[-1] > 0)) or self._is_formula_alone

    @property
    def ignores_voltage(self) -> bool:
        """Whether it has a switching energy that is the same at every voltage."""
        in_formula = self.formula is not None and "v" in self.formula.names
        return bool(self.table and len(self.table.axes[1]) == 1 and self.table.values.any() and not in_formula)

    @property
    def _is_formula_alone(self) -> bool:
        return self.formula is not None and ("v" if self._conducts else "E") not in self.formula.names

    def _has_energy(self, direction: int, blocking: int) -> bool:
        if self.table and not self._is_formula_alone:
            _, voltages, currents = self.table.axes
            carried = (direction * currents > 0) | (len(currents) == 1)
            return bool(np.any(self.table.values[:, blocking * voltages > 0][..., carried] > 0))
        try:
            return bool(np.any(self._at(PROBE, direction, 125.0, v=blocking * 400.0, g=1) > 0))
        except InputError:  # Such as a root of a negative voltage.
            return False

    def _at(self, magnitude: ArrayLike, direction: int, temperature: float, **names: float) -> FloatArray:
        current = direction * np.maximum(magnitude, SMALLEST_CURRENT)
        value = np.zeros(np.shape(current))
        if self.table:
            value = self.table(temperature, *(() if self._conducts else (names["v"],)), current)
        if self.formula:
            own = {"i": current, "T": temperature, **names, "v" if self._conducts else "E": value}
            value = np.zeros_like(value) + self.formula(self._scope.values | own)
            if not np.isfinite(value).all():
                raise InputError(f"The formula {self.formula.text!r} is infinite. Check the values of its variables.")
        return value
