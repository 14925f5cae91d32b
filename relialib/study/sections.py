"""The tables of a study file. docs/study-files.md lists every key from the docstrings here."""

import math
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from relialib.base.errors import InputError, require_choice
from relialib.base.formula import Formula
from relialib.base.settings import Celsius, NonNegative, Positive, Settings, Several
from relialib.base.units import FloatArray, Floats
from relialib.electrothermal.converter import Kind
from relialib.electrothermal.devices.records import Device, Semiconductor
from relialib.electrothermal.devices.toml_files import load_device
from relialib.electrothermal.thermal.foster import Foster
from relialib.electrothermal.thermal.room_path import RoomPath
from relialib.mission.readers.options import ReadOptions
from relialib.mission.refinement import refinable
from relialib.mission.vehicle import CYCLES
from relialib.mission.weather import SITES
from relialib.reliability.damage_functions import Scatter
from relialib.reliability.sampling import MOST_SIMULATIONS
from relialib.wearout.formula_model import FormulaModel
from relialib.wearout.lifetime import Covariance, LifetimeModel, TestedRange, require_variation
from relialib.wearout.models import published_models
from relialib.wearout.rainflow import Counting


def _fraction(value: Any) -> Any:
    """Read "5%" as 0.05."""
    if isinstance(value, str) and value.strip().endswith("%"):
        try:
            value = float(value.strip()[:-1]) / 100
        except ValueError:
            raise InputError(f"{value!r} is no percentage. Write it like 5% or 0.05.") from None
    if isinstance(value, int | float):
        require_variation("The value", value)
    return value


Variation = Annotated[float, BeforeValidator(_fraction)]
Names = Annotated[Several[str], BeforeValidator(lambda value: (value,) if isinstance(value, str) else value)]


def same_part(one: str, other: str) -> bool:
    """Return whether two names are of one place in a circuit, which an IGBT or a MOSFET may fill."""
    return one.replace("MOSFET", "IGBT") == other.replace("MOSFET", "IGBT")


class ProfileSettings(ReadOptions):
    """The mission profile: shipped weather, a drive cycle or your files. A [load] table can take their place."""

    weather: str | None = None
    """A shipped year: "tucson" or "rostock"."""
    cycle: str | None = None
    """A shipped drive cycle: "wltc", "us06" or "udds"."""
    files: Names = ()
    """Files to read and join, relative to the study file."""
    refine_to: Annotated[Positive, AfterValidator(refinable)] | None = None
    """Add synthetic clouds or turbulence to coarser weather, down to this step [s]."""
    average_to: Positive | None = None
    """Average a finer profile up to this step [s], and add no clouds to it."""
    seed: int = Field(0, ge=0)
    """Seed of the clouds."""
    latitude: float | None = Field(None, ge=-90, le=90)
    """Degrees north, where the file does not say. Clouds need it."""
    longitude: float | None = Field(None, ge=-180, le=180)
    """Degrees east."""
    ambient: Celsius | None = None
    """Ambient temperature for a profile that has none [°C]; otherwise 25 with a warning."""
    ambient_offset: float = Field(0.0, ge=-100, le=100)
    """How much warmer the converter's air is than the profile's [K]."""
    power_scale: Positive = 1.0
    """Factor on the power, or on the current or the torque that stands for it."""

    @model_validator(mode="after")
    def _known_weather(self) -> Self:
        if self.weather is not None:
            require_choice("weather", self.weather, SITES)
        if self.cycle is not None:
            require_choice("drive cycle", self.cycle, CYCLES)
        return self


class DeviceChoice(Settings):
    """The device in one role. A plain string stands for its `file`."""

    file: str
    """A TOML or PLECS XML file relative to the study file, or the name of a shipped device."""
    variables: dict[str, float] = Field(default_factory=dict)
    """Values of a PLECS file's variables, such as gate resistances."""
    max_temperature: Celsius | None = None
    """Rated temperature, in place of the file's [°C]."""
    conduction_scale: NonNegative = 1.0
    """Factor on the on-state voltage."""
    switching_scale: NonNegative = 1.0
    """Factor on the switching energies."""
    resistance_scale: Positive = 1.0
    """Factor on the device's thermal resistances."""
    time_constant_scale: Positive = 1.0
    """Factor on its thermal time constants."""
    interface_resistance: NonNegative = 0.0
    """Thermal resistance from the case to the heat sink [K/W]."""
    interface_time_constant: Positive = 1.0
    """Its time constant [s]."""
    room_resistance: Positive | None = None
    """Thermal resistance of a second path, from the case to the room [K/W]."""
    room_temperature: Celsius | None = None
    """The temperature of that room [°C]; otherwise the ambient."""

    def device(self) -> Device:
        """Return the device with these changes."""
        device = load_device(self.file, self.variables)
        if isinstance(device, Semiconductor):
            device = device.scaled(self.conduction_scale, self.switching_scale)
            device = replace(device, diode=device.diode and self._mounted(device.diode))
        elif (self.conduction_scale, self.switching_scale) != (1, 1):
            raise InputError(f"{device.name} is a capacitor, which has no conduction_scale or switching_scale.")
        elif self.room_resistance:
            raise InputError(f"{device.name} is a capacitor, which is on no heat sink and so has no room_resistance.")
        return self._mounted(device)

    def _mounted(self, device: Kind) -> Kind:
        network = device.network.scaled(self.resistance_scale, self.time_constant_scale)
        path = None
        if self.room_resistance:
            path = RoomPath(self.interface_resistance, self.room_resistance, self.room_temperature)
        if self.interface_resistance:
            kept = 1 - path.share if path else 1.0  # The case's heat capacity stays, so both shrink alike.
            network += Foster([self.interface_resistance], [self.interface_time_constant]).scaled(kept, kept)
        if self.max_temperature is not None:
            sources = {**device.sources, "max_temperature": "set by the study"}
            device = replace(device, max_temperature=self.max_temperature, sources=sources)
        return replace(device, network=network, room_path=path)


class Cooling(Settings):
    """The Foster network from the shared heat sink to the ambient."""

    resistances: Several[Positive]
    """Thermal resistances [K/W]."""
    time_constants: Several[Positive]
    """The time constant of each [s]."""
    scale: Positive = 1.0
    """Factor on the resistances, at the same heat capacities."""
    coolant_temperature: Celsius | None = None
    """The network ends in a coolant that is held at this temperature, and not in the ambient [°C]."""
    warm_up_time: Positive = 300.0
    """After a cold start, the time constant with which that coolant gets there from the ambient [s]."""

    @model_validator(mode="after")
    def _is_a_network(self) -> Self:
        self.network()
        return self

    def network(self) -> Foster:
        """Return the heat sink's network."""
        return Foster(self.resistances, self.time_constants).scaled(self.scale, self.scale)

    def coolant(self, ambient: FloatArray, time: Floats) -> FloatArray:
        """Return the coolant's temperature [°C] at times [s] after a start from the ambient [°C]."""
        held = ambient if self.coolant_temperature is None else self.coolant_temperature
        return np.asarray(held + (ambient - held) * np.exp(-time / self.warm_up_time))


class LifetimeSettings(Settings):
    """How cycles are counted and turned into damage."""

    model: str = "bayerer"
    """A published model's name, or "formula"."""
    formula: str | None = None
    """Cycles to failure from `swing`, `minimum`, `mean`, `maximum`, `heating_time` and the coefficients."""
    coefficients: dict[str, float] = Field(default_factory=dict)
    """Coefficients in place of the model's own."""
    spreads: dict[str, Variation] = Field(default_factory=dict)
    """Variation of each coefficient, in place of the model's own."""
    covariance: dict[str, Several[float]] = Field(default_factory=dict)
    """The rows of a fit's covariance matrix, by coefficient. That of `a` is for its natural logarithm."""
    tested: dict[str, Several[float]] = Field(default_factory=dict)
    """The lowest and highest `swing`, `heating_time` and `temperature` tested, in place of the model's own."""
    percentile: float | None = Field(None, gt=0, lt=100)
    """The percentage failed at the model's life, in place of the model's own."""
    weibull_shape: Positive | None = None
    """Scatter lives around the model's with this shape, so that `percentile` fail before it."""
    heating_limit: Positive | None = None
    """Hold longer heating times at this one [s]."""
    residue: Literal["half", "repeat"] = "repeat"
    """Count open cycles as halves, or close them as if the profile repeated."""
    heating: Literal["rise", "span"] = "rise"
    """A cycle's heating time: its rising branch, or the time between its reversals."""
    threshold: NonNegative = 0.001
    """Leave out cycles with a smaller swing [K]."""
    longest_heating: Positive | None = None
    """Leave out cycles that heat for this long or longer [s]."""
    line_cycles: bool = False
    """Add the cycle within each period of the line frequency, or of the profile's own."""
    line_peaks: bool = False
    """With `line_cycles`: let each slow cycle run from a ripple's valley to a ripple's peak."""
    parts: Names | None = None
    """The parts whose wear-out counts; otherwise all. IGBT and MOSFET in a name stand for each other."""
    capacitor_spread: Variation = 0.05
    """Variation of a capacitor's rated hours and of both its exponents."""

    @model_validator(mode="after")
    def _is_a_model(self) -> Self:
        if self.line_peaks and not self.line_cycles:
            raise ValueError("line_peaks needs line_cycles. Set both, or neither.")
        if self.lifetime_model().percentile is None and self.weibull_shape:
            raise ValueError(
                "weibull_shape needs a percentile, and this model states none. Set one, or remove the shape "
                "(--set lifetime.weibull_shape=none)."
            )
        return self

    def lifetime_model(self) -> LifetimeModel:
        """Return the model with the study's changes."""
        require_choice("model", self.model, [*published_models(), "formula"])
        if (self.model == "formula") != (self.formula is not None):
            raise InputError('model = "formula" and a formula go together.')
        if self.formula is not None:
            model: LifetimeModel = FormulaModel(formula=Formula(self.formula), values=self.coefficients)
        else:
            model = published_models()[self.model]
        for name in self.coefficients:
            require_choice("coefficient", name, model.coefficients)
        return replace(
            model.with_coefficients(self.coefficients),
            spreads={**model.spreads, **self.spreads},
            covariance=self._covariance(),
            tested=self._tested(model.tested),
            percentile=self.percentile or model.percentile,
            heating_limit=self.heating_limit or math.inf,
        )

    def counts(self, part: str) -> bool:
        """Return whether a part's wear-out counts."""
        return not self.parts or any(same_part(part, name) for name in self.parts)

    def counting(self, step: float) -> Counting:
        """Return the conventions for counting a profile of this step [s]."""
        return Counting(step, self.residue, self.heating, self.threshold, self.longest_heating or math.inf)

    def _covariance(self) -> Covariance | None:
        if any(len(row) != len(self.covariance) for row in self.covariance.values()):
            raise InputError("Each row of the covariance needs one number for each row.")
        return Covariance(tuple(self.covariance), np.array(list(self.covariance.values()))) if self.covariance else None

    def _tested(self, own: TestedRange) -> TestedRange:
        for stress, ends in self.tested.items():
            require_choice("tested stress", stress, vars(own))
            if len(ends) != 2 or ends[0] > ends[1]:
                raise InputError(f"tested.{stress} needs its lowest and its highest value.")
        return replace(own, **{stress: (ends[0], ends[1]) for stress, ends in self.tested.items()})


class MonteCarloSettings(Settings):
    """How devices differ, and how many are simulated."""

    method: Literal["sp", "sdp", "dp"] = "sdp"
    """Static, semi-dynamic or dynamic parameters."""
    variation: Variation = 0.05
    """Three standard deviations of the stress, as 0.05 or "5%"."""
    simulations: int = Field(10_000, ge=10, le=MOST_SIMULATIONS)
    """How many devices of each part are simulated."""
    seed: int = Field(0, ge=0)
    """Seed of the draws."""
    sampling: Literal["random", "sobol"] = "random"
    """Pseudo-random draws, or scrambled Sobol points."""
    precision: Annotated[Variation, Field(ge=1e-4)] | None = None
    """Simulate more until the 95 % interval of B10 is within this share of it, as 0.01 or "1%"."""
    temperature_variation: Variation | None = None
    """For "sp" and capacitors: the variation of the temperature, if not `variation`."""
    kelvin: bool = False
    """For "sp" and capacitors: whether that variation multiplies kelvin instead of °C."""
    heating_variation: Variation = 0.0
    """For "sp": the variation of the heating time."""
    independent_classes: bool = False
    """For "sp": give line and profile cycles separate draws."""

    def scatter(self) -> Scatter:
        """Return how the stresses differ among devices."""
        return Scatter(self.variation, self.temperature_variation, self.kelvin, self.heating_variation)
