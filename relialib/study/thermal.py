"""The third step of the chain: from losses to temperatures, a stretch at a time."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from relialib.base.progress import progress
from relialib.electrothermal.thermal.coupled import CoupledNetworks, Heating, Runaway, ThermalState
from relialib.electrothermal.thermal.periodic import periodic_state
from relialib.study.route import Route, naming_rows
from relialib.study.sources.stretch import Stretch


def temperatures(route: Route, chunk: int) -> Iterator[Stretch]:
    """Yield a run's stretches in order, those of its lead-in first, each with the temperature of every part.

    Parameters
    ----------
    route : Route
        The run.
    chunk : int
        The most samples in a stretch. The temperatures do not depend on it.
    """
    networks = route.hardware.networks
    state = _start(route, networks, chunk) if networks else None
    with progress(route.lead_in + route.samples, "Temperatures") as advance:
        for begin, end in (*_spans(-route.lead_in, 0, chunk), *_spans(0, route.samples, chunk)):
            stretch, state = _heated(route, begin, end, state)
            yield stretch
            advance(end - begin)


def _start(route: Route, networks: CoupledNetworks, chunk: int) -> ThermalState:
    """Return the state before the first stretch."""
    if route.start == "cold":
        return networks.cold_state()

    @lru_cache(maxsize=1)  # Each round runs a short profile again.
    def heating(begin: int, end: int) -> Heating:
        with naming_rows(route.profile, route.step, begin):
            stretch = route.hardware.source.between(begin, end)
        assert stretch.heating, "A source heats every part that has a network."
        return stretch.heating

    def run_last(state: ThermalState, samples: int) -> ThermalState:
        for begin, end in _spans(-route.lead_in - samples, -route.lead_in, chunk):
            try:
                state = networks.run(state, heating(begin, end))[1]
            except Runaway as error:
                error.index += begin
                raise
        return state

    with naming_rows(route.profile, route.step):
        return periodic_state(networks, route.profile_samples, run_last)


def _spans(begin: int, end: int, chunk: int) -> list[tuple[int, int]]:
    return [(first, min(first + chunk, end)) for first in range(begin, end, chunk)]


def _heated(route: Route, begin: int, end: int, state: ThermalState | None) -> tuple[Stretch, ThermalState | None]:
    """Return a stretch with the temperatures that it reaches from a state, and the state that it leaves."""
    networks = route.hardware.networks
    with naming_rows(route.profile, route.step, begin):
        stretch = route.hardware.source.between(begin, end)
        if networks is None or state is None or stretch.heating is None:  # Every temperature is given.
            return stretch, state
        reached, state = networks.run(state, stretch.heating)
    series = stretch.series | {"heat sink": reached.heat_sink}
    return replace(stretch, series=series, temperature=stretch.temperature | reached.junction, loss=reached.loss), state
