"""The power-cycling test that would show whether a part reaches its target, and how long it would run."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from relialib.base.errors import InputError
from relialib.base.units import DAY, FloatArray
from relialib.reliability.model_error import NORMAL_95
from relialib.reliability.model_uncertainty import STUDY_MODEL, ModelUncertainty
from relialib.study.lives import Component
from relialib.wearout.cycles import Cycles

LONGEST_HEATING = 60.0  # s, as in the longest of the measured tests
SHORTER_HEATING = 15.0  # s, beyond which the credible models hardly change
USUAL_DAYS = 180  # assumed: the longest test that a project can usually wait for
LARGEST_SWING = 120.0  # K
SWING_STEP = 1.1  # the factor from one swing that is tried to the next


@dataclass(frozen=True)
class QualificationTest:
    """A power-cycling test of one part.

    Attributes
    ----------
    part : str
        The part's name.
    swing_k, minimum_c, heating_time_s : float
        The test's cycle [K, °C, s]. It cools for as long as it heats.
    cycles_to_pass : float
        If the devices last this long, every credible model gives the part its wanted life.
    cycles_to_fail : float
        If they fail sooner than this, none does.
    days : float
        How long `cycles_to_pass` take.
    expected_days : float
        The longest that any credible model expects the devices to last in it.
    """

    part: str
    swing_k: float
    minimum_c: float
    heating_time_s: float
    cycles_to_pass: float
    cycles_to_fail: float
    days: float
    expected_days: float


def plan_test(part: Component, uncertainty: ModelUncertainty, years: float, percent: float) -> QualificationTest:
    """Return the test that would show that a part's devices together reach a B life of some years.

    A year in service does the same damage as some number of test cycles. Each credible model gives its own number::

        test cycles = damage in a year · N_f(test)

    The test starts from the cycle that does the damage in service, where the models agree best. If that takes over
    half a year, its heating is shortened and then its swing is raised. The models then differ more, and the devices
    must outlast the most demanding. So the swing stops where no model would expect them to pass.
    """
    yearly = {name: float(damage.sum()) for name, damage in uncertainty.damage.items()}
    worst_model = max(yearly, key=lambda name: yearly[name])
    swing, minimum, heating_time = median_cycle(uncertainty.cycles, uncertainty.damage[worst_model])
    # Devices scatter, and the first of several fails early. So the nominal life must be longer than the wanted one.
    nominal_years = years / (part.simulated_together.b_life(percent) * yearly[STUDY_MODEL])
    margin = float(np.exp(uncertainty.error.for_tested_module(NORMAL_95)))  # the error that a test leaves

    def test_at(swing: float, heating_time: float) -> QualificationTest:
        lives = [float(model.cycles_to_failure(swing, minimum, heating_time)) for model in uncertainty.models.values()]
        needed = [nominal_years * damage * life for damage, life in zip(yearly.values(), lives, strict=True)]
        period = 2 * heating_time / DAY
        return QualificationTest(
            part=part.name,
            swing_k=swing,
            minimum_c=minimum,
            heating_time_s=heating_time,
            cycles_to_pass=max(needed) * margin,
            cycles_to_fail=min(needed) / margin,
            days=max(needed) * margin * period,
            expected_days=max(lives) * period,
        )

    test = test_at(swing, min(heating_time, LONGEST_HEATING))
    if test.days > USUAL_DAYS:
        test = test_at(swing, min(heating_time, SHORTER_HEATING))
    with suppress(InputError):  # A formula may have no value at larger swings.
        while test.days > USUAL_DAYS and test.swing_k * SWING_STEP <= LARGEST_SWING:
            harder = test_at(test.swing_k * SWING_STEP, test.heating_time_s)
            if harder.days > harder.expected_days:
                break
            test = harder
    return test


def median_cycle(cycles: Cycles, damage: FloatArray) -> list[float]:
    """Return the swing [K], the minimum [°C] and the heating time [s] that each split some damage in halves."""
    stresses = (cycles.swing, cycles.minimum, cycles.heating_time)
    return [float(np.quantile(values, 0.5, weights=damage, method="inverted_cdf")) for values in stresses]
