"""A lifetime model that a study file writes out as a formula."""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from relialib.base.errors import InputError, require_choice
from relialib.base.formula import Formula
from relialib.base.units import Floats
from relialib.wearout.lifetime import LifetimeModel

STRESSES = ("swing", "minimum", "mean", "maximum", "heating_time")


@dataclass(frozen=True, kw_only=True, repr=False)
class FormulaModel(LifetimeModel):
    """A lifetime model whose equation is a text, from any source that the user trusts::

        N_f = formula(swing, minimum, mean, maximum, heating_time, values)

    Attributes
    ----------
    formula : Formula
        The cycles to failure. It may use `swing` [K], the cycle's `minimum`, `mean` and `maximum` [°C],
        `heating_time` [s], and the names in `values`.
    values : dict
        The coefficients, by name.

    Examples
    --------
    >>> model = FormulaModel(formula=Formula("a * swing^n"), values={"a": 1e14, "n": -5})
    >>> round(model.cycles_to_failure(swing=100, minimum=25, heating_time=2))
    10000
    """

    formula: Formula
    values: Mapping[str, float]

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in sorted(self.formula.names):
            require_choice("name in the lifetime formula", name, (*STRESSES, *self.values))

    def log_cycles(self, swing: Floats, temperature: Floats, heating_time: Floats) -> Floats:
        """Return ln N_f for a swing [K], a minimum temperature [°C] and a heating time [s]."""
        temperatures = {"minimum": temperature, "mean": temperature + swing / 2, "maximum": temperature + swing}
        cycles = self.formula({**self.values, **temperatures, "swing": swing, "heating_time": heating_time})
        if np.any(cycles <= 0):
            raise InputError(f"The lifetime formula {self.formula.text!r} gives some cycles a life of zero or less.")
        return np.log(cycles)

    @property
    def coefficients(self) -> dict[str, float]:
        """The formula's named values."""
        return dict(self.values)

    def with_coefficients(self, values: Mapping[str, Floats]) -> Self:
        """Return a copy with other named values, which are not checked."""
        changed = super().with_coefficients({})
        vars(changed)["values"] = {**self.values, **values}
        return changed

    def _facts(self) -> dict[str, str]:
        return super()._facts() | {"model": textwrap.shorten(self.formula.text, width=100)}
