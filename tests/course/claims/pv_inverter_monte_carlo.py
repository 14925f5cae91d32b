"""What the text of notebook 05 says of its numbers."""

import numpy as np
from prose import after

from relialib.course.answers.pv_inverter_monte_carlo import b10_with_no_variation


def width(lives):
    return np.log(lives).std()


@after("# Says how much rests")
def a_great_deal_rests_on_the_unlimited_heating_time(lc, yearly_damage, held_damage):
    assert np.isclose(lc, yearly_damage)
    assert lc > 30 * held_damage


@after("# Checks the static cycle")
def the_static_swing_is_much_smaller_than_the_harmful_ones(harmful_swing, static_swing):
    assert harmful_swing > 1.6 * static_swing


@after("# Gives the library the same")
def the_librarys_mc_dp_differs_from_ours_only_by_its_noise(lives_dp, by_library):
    assert abs(np.log(lives_dp / by_library["dp"]).mean()) < 0.02


@after("# Gives the library the same")
def the_lives_by_mc_sp_scatter_less(lives_sp, lives_sdp):
    assert width(lives_sp) < width(lives_sdp)


@after("# Draws the top of a day")
def noise_raises_nearly_every_peak_and_more_so_with_more_samples(peaks, clear, hourly_excess):
    assert (peaks > clear.max()).mean() > 0.99
    assert hourly_excess < (peaks.mean() - clear.max()) / 2


@after("# Draws the lives by MC-DP")
def the_fitted_curve_expects_early_failures_that_no_device_had(lives):
    assert lives.b_life(1) < 0.7 * lives.b_life(1, empirical=True)


@after("# Draws the inverter's unreliability")
def the_fitted_lives_are_about_half_of_the_counted_ones(results, b10):
    assert 1.8 < results["sdp", 0.05].b_life(10, empirical=True) / b10["sdp", 0.05] < 2.3


@after("# Draws the inverter's unreliability")
def at_1_percent_two_methods_coincide_and_mc_sp_stands_apart(b10):
    assert abs(b10["dp", 0.01] / b10["sdp", 0.01] - 1) < 0.03
    assert b10["sp", 0.01] > 1.1 * b10["sdp", 0.01]


@after("# Draws the inverter's unreliability")
def only_mc_dp_moves_far_with_the_variation(b10):
    assert b10["sp", 0.1] > 0.88 * b10["sp", 0.01]
    assert b10["sdp", 0.1] > 0.88 * b10["sdp", 0.01]
    assert b10["dp", 0.1] < 0.8 * b10["dp", 0.01]


@after("# Lists the scatter and")
def the_pivot_in_the_tests_removes_most_of_the_scatter_and_the_lead_of_mc_sp(lives_sp, pivoted_sp, pivoted_sdp):
    assert width(pivoted_sp) < width(lives_sp) / 2
    assert width(pivoted_sdp) < width(pivoted_sp)
    assert np.percentile(pivoted_sp, 10) < np.percentile(pivoted_sdp, 10)


@after("# Lists the scatter and")
def the_table_holds_the_lives_that_we_computed_by_hand(pivots, lives_sp, lives_sdp, pivoted_sp, pivoted_sdp):
    np.testing.assert_allclose(list(pivots.values()), [lives_sp, lives_sdp, pivoted_sp, pivoted_sdp], rtol=2e-3)


@after("# Lists each B10 with")
def the_three_confidence_intervals_do_not_overlap(intervals):
    assert intervals["dp"][1] < intervals["sdp"][0]
    assert intervals["sdp"][1] < intervals["sp"][0]


@after("# The explorer")
def the_explorer_opens_on_the_b10_by_mc_sdp(draw, variation, simulations, b10):
    _, readout = draw(variation, simulations, "sdp")
    assert readout.startswith(f"B10 = {b10['sdp', variation]:.1f} years")


@after("# The answer to the question")
def two_methods_agree_with_no_variation_and_mc_dp_changes_most_by_far(study, stress, b10):
    at_zero = b10_with_no_variation(study, stress)
    fall = {method: 1 - b10[method, 0.1] / at_zero[method] for method in at_zero}
    assert np.isclose(at_zero["dp"], at_zero["sdp"])
    assert fall["dp"] > 2 * fall["sp"]
    assert fall["dp"] > 2 * fall["sdp"]


@after("# The checks of the exercises")
def the_harmful_cycle_scatters_about_a_sixth_more_than_the_static_one(exercise_6):
    assert 1.13 < exercise_6.reference(48, 7) / exercise_6.reference(24.4, 36) < 1.2
