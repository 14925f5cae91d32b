"""A PLECS file's losses. PLECS gives currents and voltages their signs; a `Semiconductor` takes magnitudes."""

from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import ArrayLike

from relialib.base.errors import InputError, naming
from relialib.base.units import FloatArray
from relialib.electrothermal.devices.device_types import OnState, SwitchingEnergy
from relialib.electrothermal.devices.tables import Table
from relialib.io.devices.plecs.elements import child, read_table, text_of
from relialib.io.devices.plecs.formulas import Scope

SMALLEST_CURRENT = 1e-9  # A; formulas may divide by the current or take its logarithm
AXIS_UNITS = {"TemperatureAxis": "°C", "VoltageAxis": "V", "CurrentAxis": "A"}
# A loss is tried at these points, to find its signs and its faults.
PROBE = np.geomspace(0.1, 1000, 9)  # A
PROBE_VOLTAGE = 400.0  # V
COLD, HOT = 25.0, 125.0  # °C


class Loss:
    """One <ConductionLoss>, <TurnOnLoss> or <TurnOffLoss>: a table, a formula, or a formula of the table's value.

    `direction` is the sign of the current, and `blocking` that of the voltage while the device is off.
    """

    def __init__(self, element: Element, scope: Scope) -> None:
        self._scope = scope
        self._conducts = element.tag == "ConductionLoss"
        self._symbol = "v" if self._conducts else "E"  # what a formula calls the table's value
        method = text_of(element, "ComputationMethod").lower() or "table only"
        with naming(f"<{element.tag}>"):
            if "table" not in method and "formula" not in method:
                raise InputError(f"Unknown ComputationMethod {method!r}.")
            self.table = self._read_table(element) if "table" in method else None
            formula = text_of(element, "Formula")
            self.formula = scope.formula(formula) if formula and "formula" in method else None
        self._formula_alone = self.formula is not None and not self.uses(self._symbol)

    def on_state(self, direction: int, gate: int) -> OnState:
        """Return the drop [V] for a current in one direction, with the gate on (1) or off (0)."""
        # A reverse drop is negative, but some files list its magnitude. A fault in the formula shows here too.
        is_negative = self._at(PROBE, direction, COLD, g=gate).sum() < 0
        sign = -1 if direction < 0 and is_negative else 1
        return lambda current, temperature: np.maximum(sign * self._at(current, direction, temperature, g=gate), 0)

    def energy(self, direction: int, blocking: int) -> SwitchingEnergy:
        """Return the energy [J] for the signs that PLECS gives the current and the blocking voltage.

        Some files give the voltage the other sign. It is taken where the usual one has no energy at all.
        """
        if not self._has_energy(direction, blocking) and self._has_energy(direction, -blocking):
            blocking = -blocking

        def energy(current: ArrayLike, voltage: float, temperature: float) -> FloatArray:
            return np.maximum(self._at(current, direction, temperature, v=blocking * voltage, g=1), 0)

        energy(PROBE, PROBE_VOLTAGE, COLD)  # A fault in the formula shows while the file is being read.
        return energy

    def covers(self, direction: int) -> bool:
        """Return whether it says anything about currents in this direction."""
        return self.table is None or self._formula_alone or bool(np.any(direction * self.table.axes[-1] > 0))

    def uses(self, name: str) -> bool:
        """Return whether it has a formula with this name in it."""
        return self.formula is not None and name in self.formula.names

    @property
    def ignores_voltage(self) -> bool:
        """Whether it has a switching energy that is the same at every voltage."""
        return bool(self.table and len(self.table.axes[1]) == 1 and self.table.values.any() and not self.uses("v"))

    def _read_table(self, element: Element) -> Table:
        """Return the table over temperature and current, with the voltage between them if it is of an energy."""
        tags = ["TemperatureAxis", "CurrentAxis"] if self._conducts else list(AXIS_UNITS)
        body, what = ("VoltageDrop", "the on-state voltage") if self._conducts else ("Energy", "the switching energy")
        return read_table(element, [child(element, tag) for tag in tags], body, what, [AXIS_UNITS[tag] for tag in tags])

    def _has_energy(self, direction: int, blocking: int) -> bool:
        """Return whether there is any energy for a current and a voltage of these signs."""
        if self.table and not self._formula_alone:
            _, voltages, currents = self.table.axes
            carried = (direction * currents > 0) | (len(currents) == 1)
            return bool(np.any(self.table.values[:, blocking * voltages > 0][..., carried] > 0))
        try:
            return bool(np.any(self._at(PROBE, direction, HOT, v=blocking * PROBE_VOLTAGE, g=1) > 0))
        except InputError:  # Such as a root of a negative voltage.
            return False

    def _at(self, magnitude: ArrayLike, direction: int, temperature: float, **inputs: float) -> FloatArray:
        """Return the value with PLECS's signs. `inputs` are the gate's state `g`, and for an energy the voltage `v`."""
        current = direction * np.maximum(magnitude, SMALLEST_CURRENT)
        point = (temperature, current) if self._conducts else (temperature, inputs["v"], current)
        value = self.table(*point) if self.table else np.zeros(np.shape(current))
        if self.formula:
            names = self._scope.values | {"i": current, "T": temperature, **inputs, self._symbol: value}
            value = np.zeros_like(value) + self.formula(names)  # A constant gets the shape of the current.
            if not np.isfinite(value).all():
                raise InputError(f"The formula {self.formula.text!r} is infinite. Check the values of its variables.")
        return value
