"""The range in which a B life plausibly lies, given the doubt about the lifetime model: see docs/evidence.md."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from relialib.base.units import HOUR, YEAR, FloatArray
from relialib.electrothermal.devices.records import Capacitor
from relialib.reliability.distributions import failed_share
from relialib.reliability.model_uncertainty import SOURCES, ModelUncertainty, capacitor_factors, fitted_shifts
from relialib.study.assessment import Assessment
from relialib.study.lives import Component
from relialib.wearout.cycles import Cycles
from relialib.wearout.lifetime import SHAPE

TAIL = 0.05  # of the draws, beyond each end


@dataclass(frozen=True)
class PlausibleLife:
    """A B life of the simulated lives, and its plausible range, all in years."""

    years: float
    low: float
    high: float

    def verdict(self, target_years: float) -> str:
        """Return "meets" if the whole range reaches a target, "fails" if none of it does, and else "uncertain"."""
        return "meets" if self.low >= target_years else "fails" if self.high < target_years else "uncertain"


def plausible_life(result: Assessment, percent: float = 10.0) -> PlausibleLife:
    """Return the age by which a percentage of converters has worn out, with the range that the model's doubt allows."""
    return ConverterUncertainty(result).life(percent)


class ConverterUncertainty:
    """The doubt about all the components of one result."""

    def __init__(self, result: Assessment) -> None:
        self._result, self._fitted = result, fitted_shifts(result.model)
        self.by_part = {
            part.name: ModelUncertainty(Cycles.joined(list(part.stress.cycles.values())), part.model)
            for part in result.components
            if part.stress.cycles
        }

    def life(self, percent: float, sources: Collection[str] = SOURCES) -> PlausibleLife:
        """Return a B life, with the range from some sources of doubt."""
        years = self._result.b_life(percent, empirical=True)
        factors = np.array([self._factors(part, sources) for part in self._result.components])
        lives = self._b_lives(percent, years, np.nan_to_num(factors, nan=1.0).clip(1e-30, 1e30))
        if "fit" in sources:
            lives = lives * self._by_shape(years)
        ends = np.quantile(lives, [TAIL, 1 - TAIL], axis=1)
        return PlausibleLife(years, min(years, float(ends[0].min())), max(years, float(ends[1].max())))

    def _factors(self, part: Component, sources: Collection[str]) -> list[FloatArray]:
        if part.stress.part and isinstance(device := part.stress.part.device, Capacitor):
            hours = YEAR / HOUR / part.damage_per_year
            return [capacitor_factors(hours, device.rated_hours, len(self._fitted), sources)] * 2
        return self.by_part[part.name].factors(sources)

    def _b_lives(self, percent: float, years: float, factors: FloatArray) -> FloatArray:
        """Return the B life with each component's lives divided by its factors. Those of the extremes bracket it."""
        parts = [(part.count, part.lives.distribution(True)) for part in self._result.components]
        low, high, wanted = years / factors.max(axis=0), years / factors.min(axis=0), np.log1p(-failed_share(percent))
        for _ in range(24):
            middle = np.sqrt(low * high)
            each = zip(parts, factors, strict=True)
            early = sum(count * lives.log_reliability(middle * own) for (count, lives), own in each) > wanted
            low, high = np.where(early, middle, low), np.where(early, high, middle)
        return np.asarray(np.sqrt(low * high))

    def _by_shape(self, years: float) -> FloatArray | float:
        """Return draws of the factor on an early life that an error in the fitted Weibull shape makes."""
        shape, percentile = self._result.study.lifetime.weibull_shape, self._result.model.percentile
        weakest = self._result.weakest
        if not (SHAPE in self._fitted and shape and percentile and weakest.stress.cycles):
            return 1.0
        # The life at the model's percentile stays, and the way from there down to the early life stretches.
        way = np.log(years * weakest.damage_per_year)
        return np.asarray(np.exp(way * np.expm1(-self._fitted[SHAPE])))
