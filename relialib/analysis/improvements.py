"""What some practical changes to a design would gain."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from relialib.analysis.perturbation import PerturbedRuns, quick_reruns
from relialib.base.errors import InputError
from relialib.base.units import FloatArray
from relialib.electrothermal.inverter import Inverter
from relialib.mission.profile import Profile, quantity_of
from relialib.study.assessment import Assessment

LEAST_GAIN = 1.02
Change = tuple[str, dict[str, Any]]


def design_improvements(result: Assessment, profile: Profile, reruns: PerturbedRuns | None = None) -> dict[str, float]:
    """Return the factor on B10 of each change that helps, the best first, from a result's source profile.

    reruns: its `quick_reruns`, if they have been made.
    """
    reruns = reruns or quick_reruns(result, profile)
    if result.stress.given == "temperatures":
        trials = {words: partial(reruns.assess_on, own) for words, own in _gentler_junctions(reruns.profile)}
    else:
        changes = (*_cooling(result), *_circuit(result), *_devices(result))
        trials = {words: partial(reruns.assess, keys) for words, keys in changes}
    before, gains = reruns.centre.b_life(10, empirical=True), {}
    for words, trial in trials.items():
        with suppress(InputError):  # Such as a switching frequency that is then too low.
            gains[words] = trial().b_life(10, empirical=True) / before
    return {words: gain for words, gain in sorted(gains.items(), key=lambda item: -item[1]) if gain >= LEAST_GAIN}


def _gentler_junctions(profile: Profile) -> Iterator[tuple[str, Profile]]:
    changes: dict[str, Callable[[FloatArray], FloatArray]] = {
        "Make every swing 10 % smaller, by lower losses or better cooling": lambda t: t - 0.1 * (t - t.min()),
        "Run 10 K cooler throughout": lambda t: t - 10,
        "Limit the temperature to 5 K below its present peak": lambda t: t.clip(None, t.max() - 5),
    }
    junctions = {name: values for name, values in profile.channels.items() if quantity_of(name) == "junction"}
    for words, change in changes.items():
        changed = {name: change(values) for name, values in junctions.items()}
        yield words, replace(profile, channels={**profile.channels, **changed})


def _cooling(result: Assessment) -> Iterator[Change]:
    study = result.study
    if study.cooling and "case" not in result.stress.used:
        yield "Lower the heat sink's thermal resistance by 20 %", {"cooling.scale": 0.8 * study.cooling.scale}
        if (coolant := study.cooling.coolant_temperature) is not None:
            yield (
                f"Lower the coolant from {coolant:g} to {coolant - 10:g} °C",
                {"cooling.coolant_temperature": coolant - 10},
            )
        pads = {role: own.interface_resistance for role, own in study.devices.items() if own.interface_resistance}
        if pads:
            halved = {f"devices.{role}.interface_resistance": value / 2 for role, value in pads.items()}
            yield "Halve the thermal resistance of the paste or pad", halved
    yield "Make the surrounding air 5 K cooler", {"profile.ambient_offset": study.profile.ambient_offset - 5}


def _circuit(result: Assessment) -> Iterator[Change]:
    study, converter = result.study, result.study.converter
    words = "Derate the load by 10 %" if result.stress.given == "load" else "Lower every loss by 10 %"
    yield words, {"profile.power_scale": 0.9 * study.profile.power_scale}
    if frequency := getattr(converter, "switching_frequency", None):
        words = f"Lower the switching frequency from {frequency / 1e3:.3g} to {0.8 * frequency / 1e3:.3g} kHz"
        yield words, {"converter.switching_frequency": 0.8 * frequency}
    if isinstance(converter, Inverter) and converter.parallel > 1:
        more = converter.parallel + max(1, round(converter.parallel / 10))
        yield f"Put {more} devices in parallel instead of {converter.parallel}", {"converter.parallel": more}
    if "link_capacitor" in study.devices and (strings := getattr(converter, "link_capacitors", 0)):
        yield (
            f"Use {strings + 1} strings of DC-link capacitors instead of {strings}",
            {"converter.link_capacitors": strings + 1},
        )


def _devices(result: Assessment) -> Iterator[Change]:
    study, part = result.study, result.weakest
    for role in result.inputs.roles_of(part.name):
        scale = {f"devices.{role}.resistance_scale": 0.8 * study.devices[role].resistance_scale}
        yield f"Choose a larger {part.name}, with 20 % less thermal resistance", scale
