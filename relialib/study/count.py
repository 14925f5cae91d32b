"""The fourth step of the chain: from temperatures to each part's cycles, its time at each stress, and its peaks."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from relialib.base.units import YEAR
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
from relialib.study.records import PartStress, Stress
from relialib.study.route import Route, naming_rows
from relialib.study.sources.stretch import Stretch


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
    highest_factor = 0.0
    for stretch in stretches:
        with naming_rows(route.profile, route.step, stretch.begin):
            for record in records:
                record.add(stretch)
        if stretch.begin < 0:
            continue
        for name, values in stretch.series.items():
            series[name].add(values)
        highest_factor = max(highest_factor, float(np.max(stretch.voltage_factor)))
    speed = route.profile.channels.get("vehicle_speed")
    return Stress(
        profile=route.profile,
        step=route.step,
        samples=route.samples,
        stride=route.stride,
        times=np.arange(0, route.samples, route.stride, dtype=float) * route.step,
        series={name: kept.values for name, kept in series.items()},
        parts=[record.finish(highest_factor) for record in records],
        used=route.used,
        ignored=route.ignored,
        kilometres=None if speed is None else float(abs(speed).mean()) * YEAR / 1000,
        given=route.hardware.given,
        warnings=route.warnings,
    )


class PartRecord:
    """Keeps one part's temperature and loss through a run, and has its wear counted."""

    def __init__(self, route: Route, name: str, part: Part | None) -> None:
        self._route, self._name, self._part, self._counter = route, name, part, _counter(route, name, part)
        self._temperature = Decimator(route.samples, route.stride)
        self._loss: Decimator | None = None
        self._peak = -np.inf

    def add(self, stretch: Stretch) -> None:
        """Take the next stretch."""
        route = self._route
        if stretch.begin < 0:
            self._counter.lead_in(stretch)
            return
        resting = stretch.ambient if route.start == "cold" else None
        if resting is not None and stretch.begin == 0:
            self._counter.rest(resting[0], 0.0)
        self._peak = max(self._peak, float(self._counter.add(stretch).max()))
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
            part=part and replace(part, voltage=voltage_factor * part.voltage),
            temperature=self._temperature.values,
            loss=self._loss.values if self._loss else None,
            peak_temperature=max(self._peak, wear.line_peak),
            cycles=wear.cycles,
            dwell=wear.dwell,
            envelope=wear.envelope,
        )


def _counter(route: Route, name: str, part: Part | None) -> Counter:
    """Return the counter that suits a part, and the tables in which its ripple can be looked up."""
    tables, counting = route.hardware.source.tables, route.counting
    if part and not part.on_heat_sink:
        return AgeingCounter(name, power_nodes(*route.hardware.powers))
    if isinstance(tables, PointTables) and part and route.line_period:
        ripple = RippleModel(part, route.step, peaks=route.line_peaks, at_rest=True, first=-route.lead_in)
        return RippleCounter(name, counting, tables, ripple, route.samples, route.stride, route.angle_restarts)
    if isinstance(tables, PointTables):
        return TimedSampleCounter(name, counting)
    if isinstance(tables, LossTables) and route.line_period:
        return LineCycleCounter(name, counting, tables, list(route.hardware.parts).index(name), route.line_period)
    return SampleCounter(name, counting)
