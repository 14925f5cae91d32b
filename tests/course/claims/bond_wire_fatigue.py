"""What the text of notebook 04 says of its numbers."""

import numpy as np
from prose import after

from relialib.course.answers.bond_wire_fatigue import lives_without_each


@after("# Draws the ripple")
def the_calibration_takes_a_factor_of_four(paper):
    assert round(paper.devices["switch"].resistance_scale) == 4


@after("# Draws the ripple")
def the_assumed_chip_rises_by_half_of_24_kelvin(rises):
    assert 11 < rises["assumed"].mean() < 13


@after("# Draws the ripple")
def the_settled_ripple_is_the_librarys_periodic_steady_state(networks, rises, loss):
    for name, network in networks.items():
        np.testing.assert_allclose(np.ptp(rises[name]), np.ptp(network.periodic_rise(loss, 0.02)), rtol=1e-3)


@after("# Lists the static cycles")
def the_library_has_a_copy_of_our_formula(static, cycles_to_failure):
    for row in static.values():
        by_hand = cycles_to_failure(row["Swing [K]"], row["Minimum [°C]"], row["Heating [s]"])
        np.testing.assert_allclose(by_hand, row["Cycles to failure"])


@after("# Lists how far each input")
def the_table_holds_the_lives_that_we_computed_by_hand(samples, a_fixed, pivoted):
    np.testing.assert_allclose(samples["β₁"], (a_fixed["beta1"], pivoted["beta1"]))
    np.testing.assert_allclose(samples["β₂"], (a_fixed["beta2"], pivoted["beta2"]))


@after("# Draws the losses against")
def the_igbts_make_most_of_the_loss(axes):
    of_igbts, of_diodes, _ = (line.get_ydata()[-1] for line in axes.lines)
    assert of_diodes < of_igbts / 3


@after("# Draws both classes")
def line_cycles_are_small_but_thousands_of_times_as_many(line_cycles, weather_cycles):
    assert line_cycles.swing.max() < 21
    assert line_cycles.swing.max() < weather_cycles.swing.max() / 2
    assert line_cycles.count.sum() > 2000 * weather_cycles.count.sum()


@after("# Lists the static cycles")
def line_cycles_do_nearly_all_the_damage(static, sources):
    for source in sources:
        assert static[f"line, {source}"]["Damage a year"] > 8 * static[f"weather, {source}"]["Damage a year"]


@after("# Lists the static cycles")
def the_papers_weather_cycles_do_about_a_hundred_times_our_damage(static):
    assert 80 < static["weather, Table III"]["Damage a year"] / static["weather, our year"]["Damage a year"] < 150


@after("# Lists the static cycles")
def the_damage_equivalent_swing_lies_far_above_the_mean(ours, mean_swing):
    assert ours["profile"].swing > 10 * mean_swing


@after("# Lists both readings")
def holding_the_slow_cycles_closes_almost_the_whole_gap(readings, held_damage):
    left_out_damage, _ = readings["Slow cycles left out, as its text says"]
    assert left_out_damage < held_damage / 50


@after("# Runs the library's simulation")
def the_library_agrees_within_the_sampling_error(by_hand, alone, simulations):
    for name, damage in by_hand.items():
        np.testing.assert_allclose(damage.std(), alone["Table III"][name].std(), rtol=8 / np.sqrt(simulations))


@after("# Runs the library's simulation")
def the_coefficients_scatter_the_damage_most(by_hand):
    assert by_hand["beta2"].std() > by_hand["beta1"].std() > by_hand["swing"].std()


@after("# Lists how far each input")
def with_the_pivot_in_the_tests_beta_2_falls_behind_the_swing_and_beta_1_keeps_its_weight(a_fixed, pivoted, by_swing):
    assert pivoted["beta2"].std() < by_swing.std()
    assert by_swing.std() < a_fixed["beta1"].std() < pivoted["beta1"].std()


@after("# Draws the damage, the lives")
def the_lives_span_about_a_factor_of_three(lives):
    assert 2.4 < np.percentile(lives, 95) / np.percentile(lives, 5) < 3.4


@after("# Draws the damage, the lives")
def our_year_gives_longer_lives(together):
    assert np.median(together["our year"]) < np.median(together["Table III"])


@after("# Lists the candidates")
def the_margin_depends_steeply_on_the_size_of_the_chip(ranked):
    assert ranked[0].name == "75 A chip"
    assert ranked[0].life > 10 * ranked[-1].life


@after("# Lists the candidates")
def the_50_ampere_chip_just_misses_as_in_the_paper(ranked, lives):
    present = next(design for design in ranked if design.name == "50 A chip")
    assert -0.1 < present.margin < 0
    assert abs(present.life / np.percentile(lives, 10) - 1) < 0.03


@after("# Lists the candidates")
def leaving_out_the_slow_cycles_would_just_let_it_pass(together, target_years):
    assert target_years < np.percentile(1 / together["our year"], 10) < 1.03 * target_years


@after("# The answer to the question")
def without_the_spread_of_beta_2_b10_grows_most_and_the_median_hardly_moves(lives, spreads, simulations, seed):
    without = lives_without_each(spreads, simulations, seed)
    b10_without = {name: np.percentile(narrowed, 10) for name, narrowed in without.items()}
    assert max(b10_without, key=b10_without.get) == "beta2"
    assert abs(np.median(without["beta2"]) / np.median(lives) - 1) < 0.06


@after("# Lists both readings")
def holding_the_slow_cycles_mends_most_of_two_misses_but_not_the_third(held_damage, held_heating, held_cycles):
    assert round(held_damage, 4) == 0.0023
    assert round(held_heating, 1) == 19.5
    assert round(held_cycles.count.sum(), -3) == 186_000
