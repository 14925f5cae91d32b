"""A study's [fides] table.

`study.constant_rates` calculates with it. The methods that take a result only pass the call on, and import that
module when they are called, so that reading a study loads none of the chain.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from relialib.base.errors import require_choice
from relialib.base.settings import NonNegative, Positive, Settings
from relialib.reliability.fides import PACKAGE_RATES, FidesPart, Phase

if TYPE_CHECKING:
    from relialib.study.stress import PartStress, Stress


class FidesFactors(Settings):
    """The factors of FIDES, each in place of its default."""

    part_manufacturing: Positive | None = None
    """Π_PM, for the quality of the part: otherwise 1.7, or 1.6 for a capacitor."""
    process: Positive | None = None
    """Π_Process, for the control of design, production and upkeep: otherwise 4."""
    placement: Positive | None = None
    """Π_placement, for how exposed the part is to overstress: otherwise 1.6, a power part."""
    application: Positive | None = None
    """Π_application, for how roughly the equipment is used: otherwise 1, the gentlest."""
    ruggedising: Positive | None = None
    """Π_ruggedising, for the protection against overstress: otherwise 1.7."""
    sensitivity: Positive | None = None
    """C_sensitivity, the part's sensitivity to overstress: otherwise 5.2, or 6.4 for a capacitor."""
    vibration: NonNegative | None = None
    """RMS vibration [g]: otherwise 0.01, a fixed installation."""


class FidesPartSettings(FidesFactors):
    """One part's own factors and base rates. A capacitor's rates are 0.85, 0, 0.14, 0 and 0.01 times its λ0."""

    kind: Literal["igbt", "mosfet", "diode"] | None = None
    """The kind of semiconductor, in place of the device file's."""
    package: str | None = None
    """The package, in place of the device file's: TO-220, TO-247, TO-252, TO-263, DPAK, D2PAK or ISOTOP."""
    thermal_rate: NonNegative | None = None
    """Base rate from heat [FIT]."""
    case_rate: NonNegative | None = None
    """Base rate from cycling of the case [FIT]."""
    solder_rate: NonNegative | None = None
    """Base rate from cycling of the solder joints [FIT]."""
    humidity_rate: NonNegative | None = None
    """Base rate from humidity [FIT]."""
    mechanical_rate: NonNegative | None = None
    """Base rate from vibration [FIT]."""
    activation_energy: Annotated[float, Field(ge=0.01, le=3)] | None = None
    """Of the thermal term [eV]: otherwise 0.7, or 0.4 for a capacitor."""
    field_rate: NonNegative | None = None
    """The rate of one device as observed in service [FIT]. It replaces the whole calculation."""

    @model_validator(mode="after")
    def _known_package(self) -> Self:
        if self.package is not None:
            require_choice("package", self.package, PACKAGE_RATES)
        return self


class FidesSettings(FidesFactors):
    """Adds random failures, at the constant rates of the FIDES guide, to the wear-out.

    Factors given here hold for every part.

    References
    ----------
    Peyghami, Wang and Blaabjerg, eqs. (6) to (11).

    Examples
    --------
    >>> study = rl.Study.parse({"fides": {"process": 1}})
    >>> stress = rl.simulate_stress(study, rl.Profile(600.0, {"junction": [50, 80, 50, 80]}))
    >>> round(study.fides.rates(stress)["device"]["thermal"])
    74
    """

    humidity: Annotated[float, Field(ge=0, le=100)] | None = None
    """Relative humidity [%]: otherwise that of the shipped weather, or 70 with a warning."""
    idle_power: NonNegative = 0.0
    """The converter counts as off at or below this power [W]."""
    always_on: bool = False
    """Whether it stays energised even without power, as a UPS does."""
    parts: dict[str, FidesPartSettings] = Field(default_factory=dict)
    """Values for single parts, by name, as in [fides.parts.Qi]."""

    def of_part(self, name: str) -> FidesPartSettings:
        """Return the values that are set for one part, which may be none."""
        return self.parts.get(name, FidesPartSettings())

    def rates(self, stress: Stress) -> dict[str, dict[str, float]]:
        """Return the rates of random failures.

        Parameters
        ----------
        stress : Stress
            What the parts go through.

        Returns
        -------
        dict
            The rate of one device [FIT], by part and then by cause.
        """
        from relialib.study.constant_rates import constant_rates

        return constant_rates(self, stress)

    def inputs(self, part: PartStress) -> FidesPart:
        """Return the base rates and factors that are used for a part.

        Parameters
        ----------
        part : PartStress
            The part.

        Returns
        -------
        FidesPart
            The values that are set for it, else those set for all parts, else the guide's.
        """
        from relialib.study.constant_rates import fides_inputs

        return fides_inputs(self, part)

    def phases(self, stress: Stress, name: str) -> list[Phase]:
        """Return the mission phases over which FIDES adds up a part's rates.

        Parameters
        ----------
        stress : Stress
            What the parts go through.
        name : str
            The part's name.

        Returns
        -------
        list of Phase
            The part's samples, grouped by their load.
        """
        from relialib.study.constant_rates import mission_phases

        return mission_phases(self, stress, name)

    def cautions(self, stress: Stress) -> Iterator[str]:
        """Return the warnings about the rates.

        Parameters
        ----------
        stress : Stress
            What the parts go through.

        Returns
        -------
        iterator of str
            A sentence for each input that had to be assumed.
        """
        from relialib.study.constant_rates import fides_warnings

        return fides_warnings(self, stress)
