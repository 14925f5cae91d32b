"""The classes with which version 1.2 ran a profile still do that."""

import numpy as np
import pytest

import relialib as rl
from relialib.electrothermal.loss_tables import power_nodes
from relialib.electrothermal.point_tables import PointTables
from relialib.electrothermal.thermal.coupled import ThermalModel


def test_a_trip_can_be_run_by_hand():
    from relialib.study.mission import Mission
    from relialib.study.recorders import RippleRecorder

    study = rl.load_case("pv-2l").replace({"usage.hours_per_year": 8760, "lifetime.line_cycles": True})
    profile = rl.Profile(10.0, {"power": np.random.default_rng(0).uniform(0, 2500, 50)})
    mission, parts = Mission(study, profile, rl.SharedWork()), study.parts()
    tables = PointTables(parts, 10.0, power_nodes(*mission.power_range(50)), 50.0)
    points = mission.points(channels := mission.between(0, 50))
    corners = tables.locate(points)
    state = ThermalModel(parts, study.heat_sink(), tables, 10.0, at_rest=True).run_at(
        points, corners, channels["ambient"]
    )
    recorder = RippleRecorder(study, parts[0], 10.0, 50, 1, tables, True)
    recorder.rest(25.0, 0.0)
    recorder.add(points, corners, state.junction["IGBT"], state.loss["IGBT"])
    recorder.rest(25.0, 510.0)
    by_hand, expected = recorder.finish(), rl.simulate_stress(study, profile)["IGBT"]
    for name, cycles in expected.cycles.items():
        assert rl.miner_damage(by_hand.cycles[name]) == pytest.approx(rl.miner_damage(cycles))
