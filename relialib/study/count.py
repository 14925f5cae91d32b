"""The fourth step of the chain: from temperatures to each part's cycles, its time at each stress, and its peaks."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from relialib.base.units import YEAR, Floats
from relialib.electrothermal.converter import Part
from relialib.electrothermal.loss_tables import LossTables, power_nodes
from relialib.electrothermal.point_tables import PointTables
from relialib.electrothermal.thermal.ripple import RippleModel
from relialib.study.counters import (
    AgeingCounter,
    Counter,
    Decimator,
    LineCycleCounter,
    RippleCounter,
    SampleCounter,
    TimedSampleCounter,
)
from relialib.study.route import Route, naming_rows
from relialib.study.sources.stretch import Stretch
from relialib.study.stress import PartStress, RatingCheck, Stress

HIGHEST_USUAL_RATING = 175.0  # °C, for a junction whose device is not named


def count_stress(route: Route, stretches: Iterable[Stretch]) -> Stress:
    """Return what each part goes through in a run, as if that repeated all year.

    Parameters
    ----------
    route : Route
        The run.
    stretches : iterable of Stretch
        Its temperatures, in order.
    """
    records = [PartRecord(route, name, part) for name, part in route.hardware.parts.items()]
    series = defaultdict[str, Decimator](lambda: Decimator(route.samples, route.stride))
    voltage_factor = Peak()
    for stretch in stretches:
        with naming_rows(route.profile, route.step, stretch.begin):
            for record in records:
                record.add(stretch)
        if stretch.begin >= 0:
            voltage_factor.add(stretch.voltage_factor, stretch.begin)
            for name, values in stretch.series.items():
                series[name].add(values)
    parts = [record.finish(voltage_factor.value) for record in records]
    ratings = []
    for part, record in zip(parts, records, strict=True):
        ratings.append(_voltage_check(route, part.name, route.hardware.parts[part.name], voltage_factor))
        ratings.append(_temperature_check(part.name, part.part, part.peak_temperature, _when(route, record.peak)))
    for name, left_out in route.hardware.not_assessed.items():
        ratings += [_voltage_check(route, name, left_out, voltage_factor), _temperature_check(name, left_out, None, "")]
    speed = route.profile.channels.get("vehicle_speed")
    return Stress(
        profile=route.profile,
        step=route.step,
        samples=route.samples,
        stride=route.stride,
        times=np.arange(0, route.samples, route.stride, dtype=float) * route.step,
        series={name: kept.values for name, kept in series.items()},
        parts=parts,
        used=route.used,
        ignored=route.ignored,
        kilometres=None if speed is None else float(abs(speed).mean()) * YEAR / 1000,
        given=route.hardware.given,
        warnings=route.warnings,
        ratings=tuple(ratings),
        not_assessed=tuple(route.hardware.not_assessed),
    )


class Peak:
    """The highest value of a series that arrives in stretches, and the first sample that has it."""

    def __init__(self) -> None:
        self.value, self.sample, self._lowest = -np.inf, 0, np.inf

    def add(self, values: Floats, begin: int) -> None:
        """Take some samples, or one value for all of them. `begin` is the first one's number."""
        highest = float(np.max(values))
        if highest > self.value:
            self.value, self.sample = highest, begin + int(np.argmax(values))
        if self._lowest >= self.value:  # Until the series is seen to vary.
            self._lowest = min(self._lowest, float(np.min(values)))

    @property
    def is_constant(self) -> bool:
        """Whether every sample has that value."""
        return self._lowest == self.value


class PartRecord:
    """Keeps one part's temperature and loss through a run, and has its wear counted."""

    def __init__(self, route: Route, name: str, part: Part | None) -> None:
        self._route, self._name, self._part, self._counter = route, name, part, _counter(route, name, part)
        self._temperature = Decimator(route.samples, route.stride)
        self._loss: Decimator | None = None
        self.peak = Peak()

    def add(self, stretch: Stretch) -> None:
        """Take the next stretch."""
        route = self._route
        if stretch.begin < 0:
            self._counter.lead_in(stretch)
            return
        resting = stretch.series.get("ambient") if route.start == "cold" else None
        if resting is not None and stretch.begin == 0:
            self._counter.rest(resting[0], 0.0)
        self.peak.add(self._counter.add(stretch), stretch.begin)
        if resting is not None and stretch.end == route.samples:
            self._counter.rest(resting[-1], (route.samples + 1) * route.step)
        self._temperature.add(stretch.temperature[self._name])
        if self._name in stretch.loss:
            self._loss = self._loss or Decimator(route.samples, route.stride)
            self._loss.add(stretch.loss[self._name])

    def finish(self, voltage_factor: float) -> PartStress:
        """Return what the part went through. Its voltage was at most a factor times the nominal one."""
        part, wear = self._part, self._counter.finish(self._route.samples * self._route.step)
        return PartStress(
            name=self._name,
            count=part.count if part else 1,
            part=replace(part, voltage=voltage_factor * part.voltage) if part and part.voltage else part,
            temperature=self._temperature.values,
            loss=self._loss.values if self._loss else None,
            peak_temperature=max(self.peak.value, wear.line_peak),
            cycles=wear.cycles,
            dwell=wear.dwell,
            envelope=wear.envelope,
        )


def _voltage_check(route: Route, name: str, part: Part | None, factor: Peak) -> RatingCheck:
    peak = factor.value * part.voltage if part and part.voltage else None
    return RatingCheck(name, "voltage", peak, part.device.rated_voltage if part else None, _when(route, factor))


def _temperature_check(name: str, part: Part | None, peak: float | None, when: str) -> RatingCheck:
    if part and part.device.temperature_is_rated:
        return RatingCheck(name, "temperature", peak, part.device.max_temperature, when)
    usual = part.device.max_temperature if part else HIGHEST_USUAL_RATING
    return RatingCheck(name, "temperature", peak, None, when, usual_rating=usual)


def _when(route: Route, peak: Peak) -> str:
    if peak.is_constant:
        return "all the time"
    repeat, sample = divmod(peak.sample, route.profile_samples)
    return route.profile.moment(sample * route.step) + (f", in repeat {repeat + 1:,}" if repeat else "")


def _counter(route: Route, name: str, part: Part | None) -> Counter:
    """Return the counter that suits a part, and the tables in which its ripple can be looked up."""
    tables, counting = route.hardware.source.tables, route.counting
    if part and not part.on_heat_sink:
        return AgeingCounter(
            name, power_nodes(*route.hardware.powers), part.voltage or part.device.rated_voltage or 0.0
        )
    if isinstance(tables, PointTables) and part and route.line_period:
        ripple = RippleModel(part, route.step, peaks=route.line_peaks, at_rest=True, first=-route.lead_in)
        return RippleCounter(name, counting, tables, ripple, route.samples, route.stride, route.angle_restarts)
    if isinstance(tables, PointTables):
        return TimedSampleCounter(name, counting)
    if isinstance(tables, LossTables) and route.line_period:
        return LineCycleCounter(name, counting, tables, list(route.hardware.parts).index(name), route.line_period)
    return SampleCounter(name, counting)
