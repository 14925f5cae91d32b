"""From manufacturing tolerances to life."""

from dataclasses import dataclass

import numpy as np

from relialib.base.displayed import Displayed
from relialib.base.errors import InputError
from relialib.base.units import FloatArray
from relialib.electrothermal.devices.device_types import Semiconductor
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
from relialib.wearout.variation import SIGMAS, factor, require_variation


def tolerance_monte_carlo(
    study: Study, profile: Profile | None = None, *, thickness: float, conductivity: float, on_resistance: float
) -> "Batch":
    """Return the lives of converters whose thermal interface layer and on-resistance vary in manufacture.

    The layer's thickness is normal, and the other two are lognormal about their nominal values. The semiconductors
    of one converter share a draw. The study is run only seven times, and a quadratic response surface through those
    runs gives the life for every draw. At variations of 20 % that is right to about 1 % for the most extreme converter.

    Parameters
    ----------
    study : Study
        It also gives the number of simulations and the seed. Its other variations are left out.
    profile : Profile, optional
        In place of the study's own.
    thickness, conductivity : float
        The variation of the layer's thickness and of its thermal conductivity: three standard deviations, as a
        fraction of the nominal value.
    on_resistance : float
        The same for the semiconductors' on-resistance.

    Returns
    -------
    Batch
        Each converter's draws and its life [years].

    References
    ----------
    Song 2025 (doi:10.1109/TPEL.2025.3530148), Section V.

    Examples
    --------
    >>> batch = rl.tolerance_monte_carlo(rl.load_case("dab"), thickness=0.15, conductivity=0, on_resistance=0)
    >>> print(batch.thickness.std().round(2))
    0.05
    """
    require_variation("The variation of thickness", thickness)
    require_variation("The variation of conductivity", conductivity)
    require_variation("The variation of on_resistance", on_resistance)
    inputs = resolve(study, profile)
    if isinstance(study.converter, External) or driver(inputs.profile) == "junction":
        raise InputError(
            "Tolerances act on the losses and the junction temperature, so the profile must give the load instead."
        )
    if (thickness or conductivity) and not any(choice.interface_resistance for choice in study.devices.values()):
        raise InputError("No device has a layer to vary. Give devices.ROLE.interface_resistance in the study.")
    surfaces = _log_life_surfaces(inputs, np.hypot(thickness, conductivity), on_resistance)

    settings = study.monte_carlo
    random = generator(settings.seed)
    normals = standard_normals(3, settings.simulations, random, settings.sampling)
    thicknesses = np.asarray(factor(thickness, normals[0]))
    conductivities = np.exp(conductivity / SIGMAS * normals[1])
    on_resistances = np.exp(on_resistance / SIGMAS * normals[2])
    x, y = np.log(thicknesses / conductivities), np.log(on_resistances)
    part_lives = {name: np.exp(surface(x, y)) for name, surface in surfaces.items()}

    first_failures = dict(part_lives)
    shape, percentile = study.lifetime.weibull_shape, inputs.model.percentile
    for part in inputs.parts():
        if shape and percentile and part.name in part_lives and isinstance(part.device, Semiconductor):
            # Like devices scatter too. The first of n fails at 1/n of the cumulative hazard at which one does.
            hazard = random.standard_exponential(settings.simulations) / part.count
            first_failures[part.name] = part_lives[part.name] * weibull_life_factor(hazard, shape, percentile)
    lives = SimulatedLives(np.min(list(first_failures.values()), axis=0))
    return Batch(thicknesses, conductivities, on_resistances, part_lives, lives)


@dataclass(frozen=True, eq=False, repr=False)
class Batch(Displayed):
    """A production batch of simulated converters. Each array has an element for every converter.

    Attributes
    ----------
    thickness, conductivity, on_resistance : array
        Factors on the nominal values.
    part_lives : dict of arrays
        The life that the lifetime model gives one device of each part [years].
    lives : SimulatedLives
        Those of the whole converters, with the study's `weibull_shape` as scatter among their devices.
    """

    thickness: FloatArray
    conductivity: FloatArray
    on_resistance: FloatArray
    part_lives: dict[str, FloatArray]
    lives: SimulatedLives

    @property
    def interface_resistance(self) -> FloatArray:
        """The factor on the layer's thermal resistance, d / (k A)."""
        return self.thickness / self.conductivity

    def _facts(self) -> dict[str, str]:
        return self.lives._facts() | {"parts": ", ".join(self.part_lives)}


def _log_life_surfaces(inputs: ResolvedStudy, interface: float, on_resistance: float) -> dict[str, ResponseSurface]:
    """Return ln(life) of each part that wears, over the logarithms of the factors on two resistances.

    The study is run at the nominal point, and at six on an ellipse whose half axes are these two variations.
    """
    angles = np.arange(6) * np.pi / 3
    x = max(interface, 0.01) * np.append(0, np.cos(angles))
    y = max(on_resistance, 0.01) * np.append(0, np.sin(angles))
    runs = [damages_of(_with_resistances(inputs, *np.exp(point))) for point in zip(x, y, strict=True)]
    surfaces = {}
    for part in inputs.parts():
        if inputs.study.lifetime.counts(part.name) and all(run[part.name] > NEGLIGIBLE_DAMAGE for run in runs):
            surfaces[part.name] = ResponseSurface(x, y, [-np.log(run[part.name]) for run in runs], degree=2)
    if not surfaces:
        raise InputError("Nothing wears under this profile, so tolerances change no life.")
    return surfaces


def _with_resistances(inputs: ResolvedStudy, interface: float, on_resistance: float) -> ResolvedStudy:
    """Return the study with factors on every interface resistance and on every semiconductor's on-resistance."""
    devices = inputs.devices()
    changes = {}
    for role, choice in inputs.study.devices.items():
        changes[f"devices.{role}.interface_resistance"] = choice.interface_resistance * interface
        if isinstance(devices[role], Semiconductor):
            changes[f"devices.{role}.conduction_scale"] = choice.conduction_scale * on_resistance
    return inputs.changed(changes)
