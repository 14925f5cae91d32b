"""The range in which a B life plausibly lies, given the uncertainty of the lifetime model: see docs/evidence.md."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from relialib.base.displayed import Displayed
from relialib.base.units import HOUR, YEAR, FloatArray, years_text
from relialib.electrothermal.devices.device_types import Capacitor
from relialib.reliability.distributions import failed_share
from relialib.reliability.model_uncertainty import (
    CREDIBLE_MODELS,
    SOURCES,
    STUDY_MODEL,
    VARIANTS,
    ModelUncertainty,
    capacitor_factors,
    fitted_shifts,
)
from relialib.study.assessment import Assessment
from relialib.study.lives import Component
from relialib.wearout.cycles import Cycles
from relialib.wearout.lifetime import SHAPE

TAIL = 0.05  # of the draws, beyond each end of the range
BISECTIONS = 32


def plausible_life(result: Assessment, percent: float = 10.0) -> "PlausibleLife":
    """Return a converter's B life, with the range that the uncertainty of its lifetime model allows.

    The model's error against measured lives is drawn many times. Each draw rescales the lives of all devices, and
    gives one B life. The range runs from the 5 % to the 95 % point of those. For cycles beyond the model's tests this
    is done with each credible model, and the range spans them all. It leaves out errors in the profile, the losses
    and the cooling, so the true uncertainty is at least this large.

    Parameters
    ----------
    result : Assessment
        From `assess`.
    percent : float
        The share of converters that has worn out [%]: 10 for B10.

    Returns
    -------
    PlausibleLife
        The life and the two ends [years].

    Examples
    --------
    >>> life = rl.plausible_life(rl.assess(rl.load_case("dab")))
    >>> life.low < life.years < life.high
    True
    """
    return ConverterUncertainty(result).life(percent)


def credible_lives(result: Assessment, percent: float = 10.0) -> dict[str, float]:
    """Return a converter's B life by the study's model, and by each of the other credible ones.

    The others are scaled to agree with the study's in the middle of its tests, so only their forms differ. An error of
    the level cancels between two designs, but one of the form does not. These lives show how much is left.

    Parameters
    ----------
    result : Assessment
        From `assess`.
    percent : float
        The share of converters that has worn out [%]: 10 for B10.

    Returns
    -------
    dict
        The life [years] by each model's name, the study's first.

    Examples
    --------
    >>> list(credible_lives(rl.assess(rl.load_case("dab"))))
    ["the study's model", 'Bayerer, heating held at 15 s', 'SKiM63', 'Semikron']
    """
    return ConverterUncertainty(result).credible_lives(percent)


@dataclass(frozen=True, repr=False)
class PlausibleLife(Displayed):
    """A B life and its plausible range.

    Attributes
    ----------
    years : float
        The B life of the simulated lives [years].
    low, high : float
        The ends of the range [years].

    Examples
    --------
    >>> life = PlausibleLife(years=30, low=15, high=60)
    >>> life.verdict(10), life.verdict(20), life.verdict(80)
    ('meets', 'uncertain', 'fails')
    """

    years: float
    low: float
    high: float

    def verdict(self, target_years: float) -> str:
        """Return "meets" if the whole range reaches a target [years], "fails" if none of it does, else "uncertain"."""
        if self.low >= target_years:
            return "meets"
        return "fails" if self.high < target_years else "uncertain"

    def _facts(self) -> dict[str, str]:
        return {"years": years_text(self.years), "plausibly": f"{years_text(self.low)} to {years_text(self.high)}"}


class ConverterUncertainty:
    """The model uncertainty of all the components of one result."""

    def __init__(self, result: Assessment) -> None:
        self._result = result
        self._fitted = fitted_shifts(result.model)
        self.by_part = {
            part.name: ModelUncertainty(Cycles.joined(list(part.stress.cycles.values())), part.model)
            for part in result.components
            if part.stress.cycles
        }

    def life(self, percent: float, sources: Collection[str] = SOURCES) -> PlausibleLife:
        """Return a B life, with the range from some sources of uncertainty."""
        years = self._result.b_life(percent, empirical=True)
        # By component, by variant of the model, and by draw.
        factors = np.array([self._damage_factors(part, sources) for part in self._result.components])
        lives = self._b_lives(percent, years, np.nan_to_num(factors, nan=1.0).clip(1e-30, 1e30))
        if "fit" in sources:
            lives = lives * self._shape_factors(years)
        lows, highs = np.quantile(lives, [TAIL, 1 - TAIL], axis=1)
        return PlausibleLife(years, low=min(years, float(lows.min())), high=max(years, float(highs.max())))

    def credible_lives(self, percent: float) -> dict[str, float]:
        """Return the B life [years] by each credible model."""
        names = [STUDY_MODEL, *CREDIBLE_MODELS]
        factors = np.ones((len(self._result.components), len(names)))  # A capacitor's law stays the same.
        for row, part in zip(factors, self._result.components, strict=True):
            if part.name in self.by_part:
                damage = self.by_part[part.name].damage
                row[:] = [damage[name].sum() / damage[STUDY_MODEL].sum() for name in names]
        lives = self._b_lives(percent, self._result.b_life(percent, empirical=True), factors.clip(1e-30, 1e30))
        return dict(zip(names, lives.tolist(), strict=True))

    def lowest_life(self, part: Component, percent: float) -> float:
        """Return the low end of the plausible range [years] of one component's devices together."""
        worst_factor = np.quantile(self._damage_factors(part, SOURCES), 1 - TAIL, axis=1).max()
        return float(part.simulated_together.b_life(percent) / worst_factor)

    def _damage_factors(self, part: Component, sources: Collection[str]) -> list[FloatArray]:
        device = part.stress.part.device if part.stress.part else None
        if isinstance(device, Capacitor):  # It has only one law, so all variants are the same.
            hours = YEAR / HOUR / part.damage_per_year
            return [capacitor_factors(hours, device.rated_hours, len(self._fitted), sources)] * VARIANTS
        return self.by_part[part.name].factors(sources)

    def _b_lives(self, percent: float, years: float, factors: FloatArray) -> FloatArray:
        """Return the B life for every draw at once, by bisection, with each component's lives divided by its factor."""
        # The answer lies between the lives that the largest and the smallest factor would give if all parts had it.
        low, high = years / factors.max(axis=0), years / factors.min(axis=0)
        for _ in range(BISECTIONS):
            middle = np.sqrt(low * high)
            pairs = zip(self._result.components, factors, strict=True)
            log_alive = sum(part.count * part.lives.empirical.log_reliability(middle * draws) for part, draws in pairs)
            too_early = log_alive > np.log1p(-failed_share(percent))
            low, high = np.where(too_early, middle, low), np.where(too_early, high, middle)
        return np.asarray(np.sqrt(low * high))

    def _shape_factors(self, years: float) -> FloatArray | float:
        """Return draws of the factor on an early life that an error in the fitted Weibull shape makes."""
        result = self._result
        has_fitted_shape = SHAPE in self._fitted and result.study.lifetime.weibull_shape and result.model.percentile
        if not (has_fitted_shape and result.weakest.stress.cycles):
            return 1.0
        # The life at the model's percentile stays. ln(early life / that life) is proportional to 1 / shape.
        log_ratio = np.log(years * result.weakest.damage_per_year)
        return np.asarray(np.exp(log_ratio * np.expm1(-self._fitted[SHAPE])))
