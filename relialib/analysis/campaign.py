"""From a file of power-cycling results to the [lifetime] table of a study."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relialib.base.displayed import Displayed
from relialib.base.errors import InputError, naming, require_choice
from relialib.base.options import option
from relialib.io.life_tables import read_cycling_table
from relialib.reliability.model_fitting import ModelFit, fit_lifetime_model
from relialib.wearout.cycles import Cycles
from relialib.wearout.lifetime import LifetimeModel
from relialib.wearout.models import published_models
from relialib.wearout.table_model import SHARE_OF_SWING

# The names that the published models have for the coefficient of each stress.
_COEFFICIENT_NAMES = {
    "swing": ("beta1", "alpha"),
    "temperature": ("beta2", "beta", "activation_energy"),
    "heating time": ("gamma", "beta3"),
}
LEAST_CHANGE = {"swing": 0.05, "temperature": 5.0, "heating time": 0.2}  # in ln, K and ln; less is the rig's own noise


def fit_campaign(
    path: str | Path,
    model: str = "bayerer",
    coefficients: Sequence[str] = (),
    *,
    minimum: float | None = None,
    heating_time: float | None = None,
    decimal: str | None = None,
) -> "Campaign":
    """Fit a published lifetime model to a file of power-cycling tests.

    Parameters
    ----------
    path : str or Path
        A table with a row for each tested device: its swing [K] and its cycles, and optionally its minimum, mean or
        maximum temperature [°C], its heating time [s], whether it failed, and a `quantity` of like devices.
    model : str
        A name from `published_models`.
    coefficients : sequence of str, optional
        Those to fit. By default, all that the tests can tell apart. The others keep their published values.
    minimum : float, optional
        The lowest temperature of all tests [°C], if the file has no column of temperatures.
    heating_time : float, optional
        That of all tests [s], if the file has no column for it.
    decimal : {".", ","}, optional
        The file's decimal mark, if it cannot be told from the numbers.

    Returns
    -------
    Campaign
        The tests and the fit. Its `warnings` name each column that is not used.

    Examples
    --------
    >>> from relialib.base.files import DATA
    >>> campaign = rl.fit_campaign(DATA / "published" / "ghrabli-2025.csv")
    >>> round(campaign.fit.model.beta1, 1)
    -5.9
    """
    require_choice("model", model, published_models())
    published = published_models()[model]
    table = read_cycling_table(Path(path).expanduser(), decimal)
    with naming(str(path)):
        temperatures = [name for name in SHARE_OF_SWING if name in table]
        column = temperatures[0] if temperatures else None
        _require_once("minimum", minimum, has_column=column is not None)
        _require_once("heating_time", heating_time, has_column="heating_time" in table)
        swing, cycles = table["swing"].to_numpy(), table["cycles"].to_numpy()
        lowest = table[column].to_numpy() - SHARE_OF_SWING[column] * swing if column else np.asarray(minimum)
        tests = Cycles.of(swing, lowest, np.asarray(table.get("heating_time", heating_time)), cycles)
        failed = np.asarray(table.get("failed", np.ones(len(table)))) == 1

        varied = _independently_varied(tests[failed])
        slopes = _coefficient_by_stress(published)
        names = tuple(coefficients) or ("a", *(slopes[stress] for stress in varied if stress in slopes))
        if failed.sum() < len(names) + 2:
            raise InputError(
                f"It has too few failures: {failed.sum()}, and fitting {', '.join(names)} needs {len(names) + 2}."
            )
        fit = fit_lifetime_model(swing, lowest, tests.heating_time, cycles, failed, model=published, coefficients=names)
        if fit.model.log_life(swing.max(), 60.0, 1.0) >= fit.model.log_life(swing.min(), 60.0, 1.0):
            raise InputError("Its lives rise with the swing, which no wear does. Are rows or columns mixed up?")
    notes = tuple(
        f"The tests do not vary the {stress} on its own, so {name} keeps its published value."
        for stress, name in slopes.items()
        if name not in names and stress not in varied
    )
    spare = [f"The column of the {name} is not used: the {column} and the swing give it." for name in temperatures[1:]]
    return Campaign(tests, failed, model, fit, notes, warnings=(*table.attrs["warnings"], *spare))


@dataclass(frozen=True, eq=False, repr=False)
class Campaign(Displayed):
    """Power-cycling tests, one for each device, and a model fitted to them.

    Attributes
    ----------
    tests : Cycles
        Each device's stress. Its `count` is the number of cycles that it went through.
    failed : array of bool
        Whether each device failed, or else was still working when its test ended.
    model_name : str
        That of the published model.
    fit : ModelFit
        The fitted model, with its errors.
    notes : tuple of str
        A sentence on each coefficient that the tests could not give.
    warnings : tuple of str
        A sentence on each column or row of the file that is not used, and on each guess.
    """

    tests: Cycles
    failed: NDArray[np.bool_]
    model_name: str
    fit: ModelFit
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()

    def lifetime_table(self) -> dict[str, Any]:
        """Return the [lifetime] table of a study that uses this fit."""
        return {"model": self.model_name, **self.fit.lifetime_keys()}

    def _facts(self) -> dict[str, str]:
        facts = {"model": self.model_name, "tests": str(len(self.tests)), **self.fit._facts()}
        if self.warnings:
            facts["warnings"] = " ".join(self.warnings)
        return facts


def _require_once(argument: str, value: float | None, *, has_column: bool) -> None:
    """Refuse a condition of the tests that is both an argument and a column, or neither."""
    if has_column == (value is not None):
        remedy = "It has a column for it, so leave out" if has_column else "Add a column for it, or give"
        condition = argument.replace("_", " ")
        raise InputError(f"The {condition} of the tests must be given once. {remedy} {option(argument)}.")


def _coefficient_by_stress(model: LifetimeModel) -> dict[str, str]:
    """Return the name of a model's coefficient for each stress that it has one for."""
    by_stress: dict[str, str] = {}
    for stress, names in _COEFFICIENT_NAMES.items():
        if present := [name for name in names if name in model.coefficients]:
            by_stress[stress] = present[0]
    return by_stress


def _independently_varied(failures: Cycles) -> list[str]:
    """Return the stresses that the tests vary on their own: by more than the stresses before them explain."""
    if len(failures) < 4:
        raise InputError(f"It has too few failures: {len(failures)}, and the smallest fit needs 4.")
    stresses = (np.log(failures.swing), failures.minimum, np.log(failures.heating_time))
    varied: list[str] = []
    explaining = [np.ones(len(failures))]
    for (name, least), values in zip(LEAST_CHANGE.items(), stresses, strict=True):
        # A rig that holds the peak or the mean makes the minimum follow the swing itself, not its logarithm.
        basis = np.transpose([*explaining, failures.swing] if varied else explaining)
        unexplained = values - basis @ np.linalg.lstsq(basis, values)[0]
        if np.ptp(unexplained) > least:
            varied.append(name)
            explaining.append(values)
        elif name == "swing":
            raise InputError(
                f"All its failures are at one stress level, a swing of {failures.swing.mean():.3g} K, which gives a "
                "life but no slope. Add tests at another swing."
            )
    return varied
