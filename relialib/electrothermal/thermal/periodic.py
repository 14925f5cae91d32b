"""The periodic steady state: the heat that is stored in the networks once a load has repeated for a long time."""

from collections.abc import Callable

import numpy as np

from relialib.base.errors import InputError
from relialib.electrothermal.loss_tables import HOTTEST
from relialib.electrothermal.thermal.coupled import REMEDY, CoupledNetworks, Runaway, ThermalState

MEMORY = 60  # time constants, after which not even a rounding error is left of the start
NEAR = 1e-3  # K from the periodic state: near enough, once further rounds gain nothing
EXACT = 1e-10  # K between the start and the end, so that like pulses reach the same temperature
MOST_ROUNDS = 500


def periodic_state(
    networks: CoupledNetworks, samples: int, run_last: Callable[[ThermalState, int], ThermalState]
) -> ThermalState:
    """Return the state in which a repeating profile both starts and ends.

    A Foster term that starts at x ends at dⁿ·x + r, where d is its decay in one of the n samples, and r its response
    from zero. It ends where it starts if x = r / (1 - dⁿ). The losses depend on the temperature, so r depends on x,
    and this is repeated until the two agree.

    Parameters
    ----------
    networks : CoupledNetworks
        The parts on their heat sink.
    samples : int
        The length of the profile.
    run_last : callable
        Takes a state and a number of samples. Returns the state after that many of the profile's last samples.

    Returns
    -------
    ThermalState
        The state before the profile's first sample.
    """
    state = networks.cold_state()
    remembered = int(np.ceil(MEMORY * networks.time_constants.max() / networks.step))
    if remembered < samples:  # Whatever came before has died away.
        return run_last(state, remembered)
    decayed = -np.expm1(-samples * networks.step / networks.time_constants)  # 1 - dⁿ
    after = run_last(state, samples)
    earlier_drift = np.inf
    for _ in range(MOST_ROUNDS):
        correction = (after.rises - state.rises) / decayed
        drift = abs(after.rises - state.rises).max()
        if abs(correction).max() < NEAR and (drift < EXACT or drift >= earlier_drift):
            return after
        state = ThermalState(state.rises + networks.relaxation * correction, after.junctions)
        earlier_drift = drift
        try:
            after = run_last(state, samples)
        except Runaway as error:  # The heat of earlier repeats is the cause, and not the sample at which it shows.
            raise _runaway(error.part) from None
    raise _runaway(networks.names[int(np.argmax(after.junctions))])


def _runaway(part: str) -> InputError:
    return InputError(f"Thermal runaway: as the profile repeats, {part} settles nowhere below {HOTTEST:g} °C. {REMEDY}")
