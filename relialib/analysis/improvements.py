"""What some practical changes to a design would gain."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from relialib.analysis.perturbation import PerturbedRuns, quick_reruns
from relialib.analysis.plausible import credible_lives
from relialib.base.errors import InputError
from relialib.base.units import FloatArray
from relialib.electrothermal.inverter import Inverter
from relialib.mission.profile import Profile, quantity_of
from relialib.reliability.model_uncertainty import STUDY_MODEL
from relialib.study.assessment import Assessment

LEAST_GAIN = 1.02
Change = tuple[str, dict[str, Any]]  # what to do in words, and as dotted keys

# With only the junction's temperature known, the changes act on that: tj [°C].
JUNCTION_CHANGES: dict[str, Callable[[FloatArray], FloatArray]] = {
    "Make every swing 10 % smaller, by lower losses or better cooling": lambda tj: tj - 0.1 * (tj - tj.min()),
    "Run 10 K cooler throughout": lambda tj: tj - 10,
    "Limit the temperature to 5 K below its present peak": lambda tj: tj.clip(None, tj.max() - 5),
}


@dataclass(frozen=True)
class Gain:
    """How many times longer a change to the design makes B10.

    Attributes
    ----------
    factor : float
        By the study's lifetime model.
    by_model : dict
        By each credible model, the study's first. An error in a model's level cancels from such a ratio, so these
        differ far less than the lives do.

    Examples
    --------
    >>> Gain(1.5, {"the study's model": 1.5, "SKiM63": 1.3, "Semikron": 1.9}).span
    (1.3, 1.9)
    """

    factor: float
    by_model: dict[str, float]

    @property
    def span(self) -> tuple[float, float]:
        """The lowest and the highest factor of any credible model."""
        return min(self.by_model.values()), max(self.by_model.values())


def design_improvements(result: Assessment, profile: Profile, reruns: PerturbedRuns | None = None) -> dict[str, float]:
    """Return what usual changes to the cooling, the circuit and the devices would gain, each on its own.

    Parameters
    ----------
    result : Assessment
        From `assess`.
    profile : Profile
        The one that it was computed from, `result.stress.source`.
    reruns : PerturbedRuns, optional
        Its `quick_reruns`, if they have been made.

    Returns
    -------
    dict
        The factor on B10 by each change in words, the best first. Those that gain under 2 % are left out.
        `design_gains` gives each with its span over the credible models.
    """
    return {words: gain.factor for words, gain in design_gains(result, profile, reruns).items()}


def design_gains(result: Assessment, profile: Profile, reruns: PerturbedRuns | None = None) -> dict[str, Gain]:
    """Return what usual changes to a design would gain, by the study's lifetime model and by each credible one.

    Each change is run once. All the models then judge the cycles of that run.

    Parameters
    ----------
    result : Assessment
        From `assess`.
    profile : Profile
        The one that it was computed from, `result.stress.source`.
    reruns : PerturbedRuns, optional
        Its `quick_reruns`, if they have been made.

    Returns
    -------
    dict
        The `Gain` of each change in words. The study's model ranks them, the best first, and leaves out those that
        gain under 2 %.
    """
    runs = reruns or quick_reruns(result, profile)
    if result.stress.given == "temperatures":
        trials = {words: partial(runs.assess_on, changed) for words, changed in _cooler_profiles(runs.profile)}
    else:
        changes = [*_cooling_changes(result), *_circuit_changes(result)]
        trials = {words: partial(runs.assess, keys) for words, keys in changes}
    before = credible_lives(runs.centre)
    gains = {}
    for words, trial in trials.items():
        with suppress(InputError):  # Such as a switching frequency that is then too low.
            after = credible_lives(trial())
            by_model = {model: after[model] / before[model] for model in before}
            gains[words] = Gain(by_model[STUDY_MODEL], by_model)
    best_first = sorted(gains, key=lambda words: -gains[words].factor)
    return {words: gains[words] for words in best_first if gains[words].factor >= LEAST_GAIN}


def _cooler_profiles(profile: Profile) -> Iterator[tuple[str, Profile]]:
    for words, change in JUNCTION_CHANGES.items():
        changed = {name: change(values) for name, values in profile.channels.items() if quantity_of(name) == "junction"}
        yield words, replace(profile, channels={**profile.channels, **changed})


def _cooling_changes(result: Assessment) -> Iterator[Change]:
    study = result.study
    if study.cooling and "case" not in result.stress.used:
        yield "Lower the heat sink's thermal resistance by 20 %", {"cooling.scale": 0.8 * study.cooling.scale}
        coolant = study.cooling.coolant_temperature
        if coolant is not None:
            words = f"Lower the coolant from {coolant:g} to {coolant - 10:g} °C"
            yield words, {"cooling.coolant_temperature": coolant - 10}
        pads = {role: device.interface_resistance for role, device in study.devices.items()}
        if halved := {f"devices.{role}.interface_resistance": pad / 2 for role, pad in pads.items() if pad}:
            yield "Halve the thermal resistance of the paste or pad", halved
    yield "Make the surrounding air 5 K cooler", {"profile.ambient_offset": study.profile.ambient_offset - 5}


def _circuit_changes(result: Assessment) -> Iterator[Change]:
    study, converter = result.study, result.study.converter
    words = "Derate the load by 10 %" if result.stress.given == "load" else "Lower every loss by 10 %"
    yield words, {"profile.power_scale": 0.9 * study.profile.power_scale}
    if frequency := getattr(converter, "switching_frequency", None):
        words = f"Lower the switching frequency from {frequency / 1e3:.3g} to {0.8 * frequency / 1e3:.3g} kHz"
        yield words, {"converter.switching_frequency": 0.8 * frequency}
    if isinstance(converter, Inverter) and converter.parallel > 1:
        more = converter.parallel + max(1, round(converter.parallel / 10))
        yield f"Put {more} devices in parallel instead of {converter.parallel}", {"converter.parallel": more}
    strings = getattr(converter, "link_capacitors", 0)
    if strings and "link_capacitor" in study.devices:
        words = f"Use {strings + 1} strings of DC-link capacitors instead of {strings}"
        yield words, {"converter.link_capacitors": strings + 1}
    for role in result.inputs.roles_of(result.weakest.name):
        words = f"Choose a larger {result.weakest.name}, with 20 % less thermal resistance"
        yield words, {f"devices.{role}.resistance_scale": 0.8 * study.devices[role].resistance_scale}
