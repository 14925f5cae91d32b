"""From a file of power-cycling results to the [lifetime] table of a study."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relialib.base.errors import InputError, naming, require_choice
from relialib.io.life_tables import read_cycling_table
from relialib.reliability.model_fitting import ModelFit, fit_lifetime_model
from relialib.wearout.cycles import Cycles
from relialib.wearout.models import published_models
from relialib.wearout.table_model import SHARE_OF_SWING

# The coefficient that a model has for each stress, by its usual names.
_SLOPES = {
    "swing": ("beta1", "alpha"),
    "temperature": ("beta2", "beta", "activation_energy"),
    "heating time": ("gamma", "beta3"),
}
LEAST_CHANGE = {"swing": 0.05, "temperature": 5.0, "heating time": 0.2}  # in ln, K and ln; less is the rig's own noise


@dataclass(frozen=True, eq=False)
class Campaign:
    """Power-cycling tests, one for each device, and a model fitted to them."""

    tests: Cycles  # each `count` is the number of cycles endured
    failed: NDArray[np.bool_]
    model_name: str
    fit: ModelFit
    notes: tuple[str, ...]

    def lifetime_table(self) -> dict[str, Any]:
        """Return a study's [lifetime] table."""
        return {"model": self.model_name, **self.fit.lifetime_keys()}


def fit_campaign(
    path: str | Path,
    model: str = "bayerer",
    coefficients: Sequence[str] = (),
    *,
    minimum: float | None = None,
    heating_time: float | None = None,
    decimal: str | None = None,
) -> Campaign:
    """Fit a published model to a file's tests. `minimum` [°C] and `heating_time` [s] stand in for missing columns.

    Without `coefficients`, those are fitted that the tests can tell apart, and the others keep their published values.
    """
    require_choice("model", model, published_models())
    table, base = read_cycling_table(Path(path).expanduser(), decimal), published_models()[model]
    with naming(str(path)):
        kind = next((kind for kind in SHARE_OF_SWING if kind in table), None)
        for name, given, column in (("minimum", minimum, kind), ("heating-time", heating_time, "heating_time")):
            if (given is None) == (column not in table):
                remedy = "Add a column for it, or give" if given is None else "It has a column for it, so leave out"
                raise InputError(f"The {name.replace('-', ' ')} of the tests must be given once. {remedy} --{name}.")
        swing, cycles = table["swing"].to_numpy(), table["cycles"].to_numpy()
        lowest = table[kind].to_numpy() - SHARE_OF_SWING[kind] * swing if kind else np.asarray(minimum)
        tests = Cycles.of(swing, lowest, np.asarray(table.get("heating_time", heating_time)), cycles)
        failed = np.asarray(table.get("failed", np.ones(len(table)))) == 1
        separable = _separable(tests[failed])
        named = {stress: next((own for own in _SLOPES[stress] if own in base.coefficients), "") for stress in _SLOPES}
        names = tuple(coefficients) or ("a", *(named[stress] for stress in separable if named[stress]))
        if failed.sum() < len(names) + 2:
            raise InputError(
                f"It has too few failures: {failed.sum()}, and fitting {', '.join(names)} needs {len(names) + 2}."
            )
        stresses = (tests.swing, tests.minimum, tests.heating_time)
        fit = fit_lifetime_model(*stresses, cycles, failed, model=base, coefficients=names)
        if fit.model.log_life(swing.max(), 60.0, 1.0) >= fit.model.log_life(swing.min(), 60.0, 1.0):
            raise InputError("Its lives rise with the swing, which no wear does. Are rows or columns mixed up?")
    notes = [
        f"The tests do not vary the {stress} on its own, so {name} keeps its published value."
        for stress, name in named.items()
        if name and name not in names and stress not in separable
    ]
    return Campaign(tests, failed, model, fit, tuple(notes))


def _separable(failures: Cycles) -> list[str]:
    """Return the stresses that change by more than the ones before them explain."""
    if len(failures) < 4:
        raise InputError(f"It has too few failures: {len(failures)}, and the smallest fit needs 4.")
    stresses = (np.log(failures.swing), failures.minimum, np.log(failures.heating_time))
    found: list[str] = []
    known = [np.ones(len(failures))]
    for (name, least), values in zip(LEAST_CHANGE.items(), stresses, strict=True):
        basis = np.transpose([*known, failures.swing] if found else known)
        if np.ptp(values - basis @ np.linalg.lstsq(basis, values)[0]) > least:
            found.append(name)
            known.append(values)
        elif name == "swing":
            raise InputError(
                f"All its failures are at one stress level, a swing of {failures.swing.mean():.3g} K, which gives a "
                "life but no slope. Add tests at another swing."
            )
    return found
