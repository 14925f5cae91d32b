"""The third step of the chain: from losses to temperatures, a stretch at a time."""

from collections.abc import Iterator
from dataclasses import replace

from relialib.base.progress import progress
from relialib.electrothermal.thermal.coupled import CoupledNetworks, ThermalState
from relialib.study.route import Route, naming_rows
from relialib.study.sources.stretch import Stretch


def temperatures(route: Route, chunk: int) -> Iterator[Stretch]:
    """Yield a run's stretches in order, each with the temperature of every part.

    Parameters
    ----------
    route : Route
        The run.
    chunk : int
        The most samples in a stretch. The temperatures do not depend on it.
    """
    networks = route.hardware.networks
    state = _start(route, networks) if networks else None
    with progress(route.samples, "Temperatures") as advance:
        for begin in range(0, route.samples, chunk):
            stretch, state = _heated(route, begin, min(begin + chunk, route.samples), state)
            yield stretch
            advance(stretch.end - begin)


def _start(route: Route, networks: CoupledNetworks) -> ThermalState:
    with naming_rows(route.profile, route.step):
        heating = route.hardware.source.between(0, 1).heating
        return networks.steady_state(heating) if heating and route.start == "steady" else networks.cold_state()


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
