"""From manufacturing tolerances to life: Song 2025 (doi:10.1109/TPEL.2025.3530148), Section V."""

from dataclasses import dataclass

import numpy as np

from relialib.base.errors import InputError
from relialib.base.units import FloatArray
from relialib.electrothermal.devices.records import Semiconductor
from relialib.electrothermal.topologies.external import External
from relialib.mission.profile import Profile
from relialib.reliability.damage_functions import weibull_life_factor
from relialib.reliability.monte_carlo import SimulatedLives
from relialib.reliability.response_surface import ResponseSurface
from relialib.reliability.sampling import generator, standard_normals
from relialib.study.assessment import damages_of
from relialib.study.channels import driver
from relialib.study.file.schema import Study
from relialib.study.lives import NEGLIGIBLE_DAMAGE
from relialib.study.resolve import ResolvedStudy, resolve
from relialib.wearout.lifetime import SIGMAS, factor, require_variation


@dataclass(frozen=True, eq=False)
class Batch:
    """Simulated converters, one for each element. The first three fields are factors on the nominal values."""

    thickness: FloatArray
    conductivity: FloatArray
    on_resistance: FloatArray
    part_lives: dict[str, FloatArray]  # years that the lifetime model gives one device of each part
    lives: SimulatedLives  # of the converter, with the study's `weibull_shape` as scatter among its devices

    @property
    def interface_resistance(self) -> FloatArray:
        """The factor on the layer's thermal resistance, d / (k A)."""
        return self.thickness / self.conductivity


def tolerance_monte_carlo(
    study: Study, profile: Profile | None = None, *, thickness: float, conductivity: float, on_resistance: float
) -> Batch:
    """Return converters whose interface layer and on-resistance vary, each by a variation of three standard deviations.

    Thickness is normal; the other two are log-normal about their nominal values. One converter's semiconductors
    share a draw. The study gives the number of simulations and the seed; its other variations are left out.
    The whole chain runs seven times, and a quadratic in the logarithms carries those lives to every draw.
    At variations of 20 % it is right to about 1 % for the most extreme converter.
    """
    variations = {"thickness": thickness, "conductivity": conductivity, "on_resistance": on_resistance}
    for name, variation in variations.items():
        require_variation(f"The variation of {name}", variation)
    inputs = resolve(study, profile)
    if isinstance(study.converter, External) or driver(inputs.profile) == "junction":
        raise InputError(
            "Tolerances act on the losses and the junction temperature, so the profile must give the load instead."
        )
    if (thickness or conductivity) and not any(choice.interface_resistance for choice in study.devices.values()):
        raise InputError("No device has a layer to vary. Give devices.ROLE.interface_resistance in the study.")
    reach = np.maximum([np.hypot(thickness, conductivity), on_resistance], 0.01)
    angles = np.arange(6) * np.pi / 3
    x, y = reach[:, None] * [np.append(0, np.cos(angles)), np.append(0, np.sin(angles))]
    runs = [damages_of(_built_with(inputs, *np.exp(point))) for point in zip(x, y, strict=True)]
    parts = inputs.parts()
    counts = {
        part.name: part.count
        for part in parts
        if study.lifetime.counts(part.name) and all(run[part.name] > NEGLIGIBLE_DAMAGE for run in runs)
    }
    if not counts:
        raise InputError("Nothing wears under this profile, so tolerances change no life.")

    settings, random = study.monte_carlo, generator(study.monte_carlo.seed)
    normals = standard_normals(3, settings.simulations, random, settings.sampling)
    gap = np.asarray(factor(thickness, normals[0]))
    filler, channel = np.exp(np.array([[conductivity], [on_resistance]]) / SIGMAS * normals[1:])
    surfaces = {name: ResponseSurface(x, y, [-np.log(run[name]) for run in runs], 2) for name in counts}
    part_lives = {name: np.exp(surface(np.log(gap / filler), np.log(channel))) for name, surface in surfaces.items()}
    scattered = {part.name for part in parts if isinstance(part.device, Semiconductor)}
    first_failures = [
        lives * (_first_of(inputs, counts[name], random) if name in scattered else 1)
        for name, lives in part_lives.items()
    ]
    return Batch(gap, filler, channel, part_lives, SimulatedLives(np.min(first_failures, axis=0)))


def _built_with(inputs: ResolvedStudy, interface: float, on_resistance: float) -> ResolvedStudy:
    changes, devices = {}, inputs.devices()
    for role, choice in inputs.study.devices.items():
        changes[f"devices.{role}.interface_resistance"] = choice.interface_resistance * interface
        if isinstance(devices[role], Semiconductor):
            changes[f"devices.{role}.conduction_scale"] = choice.conduction_scale * on_resistance
    return inputs.changed(changes)


def _first_of(inputs: ResolvedStudy, devices: int, random: np.random.Generator) -> FloatArray | float:
    """Return when the first of several like devices fails, as a factor on the lifetime model's life."""
    study = inputs.study
    shape, percentile = study.lifetime.weibull_shape, inputs.model.percentile
    if not (shape and percentile):
        return 1.0
    hazard = random.standard_exponential(study.monte_carlo.simulations) / devices
    return weibull_life_factor(hazard, shape, percentile)
