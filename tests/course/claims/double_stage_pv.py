"""What the text of notebook 08 says of its numbers."""

import numpy as np
from prose import after

import relialib as rl
from relialib.course.answers.double_stage_pv import b10_with_array
from relialib.course.cases import pv_double_stage as case


@after("# Lists the three lives")
def the_papers_life_lies_between_the_readings_and_a_hundred_times_below_the_printed_one(switch_b10):
    assert switch_b10["With Bayerer's terms restored"] < switch_b10["Calibrated"] < switch_b10["As printed"] / 100


@after("# The answer to the first")
def the_boost_stage_runs_hottest_but_the_bridge_and_the_capacitors_wear_first(results):
    parts = results["B"].components
    hottest = max(parts, key=lambda part: part.stress.peak_temperature)
    ranking = [part.name for part in sorted(parts, key=lambda part: -part.damage_per_year)]
    assert hottest.name in ("Qb", "Db")
    assert ranking[:3] == ["Qi", "Ci", "Cb"]


@after("# Draws a capacitor")
def our_formula_is_the_librarys(capacitor_hours, celsius, ratings):
    np.testing.assert_allclose(capacitor_hours(celsius, 400), rl.CapacitorLife(*ratings).hours(celsius, 400))


@after("# Draws the life against one")
def the_figure_shows_our_g_along_alpha(g, mu_i, values, curve):
    np.testing.assert_allclose(curve, g(mu_i[0], values, *mu_i[2:]), rtol=1e-6)


@after("# Lists the phases")
def the_rate_by_heat_is_the_librarys(by_heat, results):
    np.testing.assert_allclose(by_heat, results["B"].constant_rates["Qi"]["thermal"])


@after("# Draws the library's curves")
def our_sum_of_rates_gives_the_librarys_curve(surviving, lives, t):
    np.testing.assert_allclose(1 - surviving, lives["B"]["total"].unreliability(t), atol=1e-5)


@after("# Lists the error of each")
def linear_ssam_is_too_gloomy_and_logarithmic_ssam_is_closer(results, linear, logarithmic):
    for part in ("Qi", "Ci"):
        simulated = results["B"][part].lives.b_life(10, empirical=True)
        assert abs(logarithmic[part].b_life(10) - simulated) < simulated - linear[part].b_life(10)


@after("z_10, z_1 =")
def the_papers_own_lives_imply_over_ten_times_its_error(linear_error, sigma, mu):
    assert linear_error(sigma / mu) > 10 * 0.006


@after("# Lists the phases")
def the_thermal_factor_is_28_at_60_degrees():
    assert round(np.exp(11604 * 0.7 * (1 / 293 - 1 / 333))) == 28


@after("# Draws each part's constant rate")
def one_cause_makes_most_of_each_rate(results):
    for causes in results["B"].constant_rates.values():
        assert max(causes.values()) / sum(causes.values()) > 0.5


@after("# Draws each part's constant rate")
def the_capacitors_move_up_the_ranking_at_a(results):
    ranks = {location: case.by_constant_rate(result).index("Ci") for location, result in results.items()}
    assert ranks["A"] < ranks["B"]


@after("# Draws the library's curves")
def random_failures_move_b1_much_more_than_b10(lives):
    gains = {x: lives["B"]["wear-out"].b_life(x) / lives["B"]["total"].b_life(x) for x in (1, 10)}
    assert gains[1] > 2 * gains[10]


@after("# Draws the library's curves")
def the_false_tail_reaches_down_to_age_zero(lives):
    assert lives["B"]["wear-out"].hazard(0) > 0


@after("# Lists the four descriptions")
def logarithmic_ssam_agrees_with_the_lives_and_the_others_add_early_failures(rows, readings):
    linear, logarithmic, simulated, weibull = (rows[f"B, {method}"]["Wear-out B1 [years]"] for method in readings)
    assert abs(logarithmic / simulated - 1) < 0.03
    assert max(linear, weibull) < 0.8 * simulated


@after("# Draws our unavailability")
def the_simulated_sites_agree_with_the_library(unavailability, middles, t, with_replacement, long_run):
    assert np.allclose(unavailability, np.interp(middles, t, with_replacement), atol=0.05 * long_run)


@after("# Draws our unavailability")
def the_downtime_settles_at_the_long_run_value_and_the_hazard_overstates_it(with_replacement, long_run, too_high):
    assert abs(with_replacement[-1] / long_run - 1) < 0.1
    assert too_high > 10


@after("# Draws our unavailability")
def a_replacement_at_a_is_not_due_for_a_century(due):
    assert due["A"] > 100


@after("# Draws the fleet")
def the_fleets_lives_spread_widely_around_that_at_b(fleet, mu_life):
    assert 0.5 < np.median(fleet.nominal) / mu_life < 2.5
    assert fleet.nominal.max() > 5 * fleet.nominal.min()


@after("# Draws the fleet")
def shared_coefficients_make_the_forecast_a_wide_range(fewest, averaged, most):
    assert fewest[20] < averaged[20] / 3
    assert most[20] > 1.3 * averaged[20]


@after("# The answer to the second")
def a_larger_array_more_than_halves_the_life(study, stress_at):
    assert b10_with_array(study, stress_at, 3500) < 0.5 * b10_with_array(study, stress_at, 2500)
