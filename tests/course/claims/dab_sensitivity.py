"""What the text of notebook 09 says of its numbers."""

import numpy as np
from prose import after, numbers_in

import relialib as rl
from relialib.course.answers.dab_sensitivity import life_lost, swing_for_one_percent
from relialib.course.cases import dab


@after("# Lists the losses")
def conduction_is_nearly_all_of_the_loss(assumed, chips, load):
    for switches in assumed.converter.switches(chips):
        assert switches.conduction_loss(load, 75) > 5 * switches.switching_loss(load, 75)


@after("# Draws the measurements")
def all_four_slopes_lie_below_one(slopes):
    assert (slopes.slope < 1).all()


@after("# Draws both models")
def one_path_is_too_steep_and_two_are_not(one_path, two_paths):
    assert (one_path.diff().iloc[1:] > 10).all(axis=None)
    assert (two_paths.diff().iloc[1:] < 10).all(axis=None)


@after("# Draws the junctions")
def the_lv_devices_run_hotter_through_twice_the_resistance(stress, study):
    assert stress["LV"].peak_temperature > stress["HV"].peak_temperature + 10
    assert study.devices["lv"].interface_resistance > 1.8 * study.devices["hv"].interface_resistance


@after("# Lists how far polynomials")
def degree_3_misses_by_tenths_of_a_kelvin_at_most(fits):
    assert all(abs(fit.residuals).max() < 0.3 for fit in fits.values())


@after("# Draws the four slopes")
def every_slope_grows_with_the_load(jacobian, loads, ambient):
    for part in dab.PARTS:
        assert (jacobian(part, loads[-1], ambient) > jacobian(part, loads[0], ambient)).all()


@after("# Draws the first slope")
def both_slopes_are_those_of_the_librarys_model(life_slopes):
    stepped = rl.SONG.log_life(np.array([50, 50.001]), np.array([60.001, 60]), 1)
    by_differences = (stepped - rl.SONG.log_life(50, 60, 1)) / 0.001
    np.testing.assert_allclose(life_slopes(60, 50), by_differences, rtol=1e-4)


@after("# Draws the first slope")
def central_differences_of_the_papers_model_give_the_same_slopes(life_slopes, slopes_of_your_model):
    np.testing.assert_allclose(slopes_of_your_model(70.0, 45.0), life_slopes(70.0, 45.0), rtol=1e-5)


@after("# Lists the sensitivities")
def finite_differences_agree_with_the_chain_rule(by_load, by_ambient, difference_load, difference_ambient):
    np.testing.assert_allclose((by_load, by_ambient), (difference_load, difference_ambient), rtol=0.02)


@after("# The answer to the first")
def the_swing_grows_faster_than_the_square_of_the_load_and_the_mean_adds_to_the_cost(fits, load, ambient, by_load):
    swing_by_load = swing_for_one_percent(fits, load, ambient)
    assert swing_by_load > 2
    assert by_load < -3.775 * swing_by_load


@after("# Runs the whole chain")
def in_logarithms_the_slope_holds_for_a_tenth_of_the_load(logarithmic, recomputed, rated):
    assert np.allclose(logarithmic["load"][2:-2], recomputed["load"][2:-2] / rated["LV"], rtol=0.1)


@after("# Says what came out")
def the_librarys_monte_carlo_gives_the_same_b10(simulated, all_eight, simulations):
    assert abs(simulated / all_eight.b_life(10) - 1) < 3 / np.sqrt(simulations)


@after("# Draws both rankings")
def the_bar_of_the_load_agrees_with_the_chain_rule(ranking, by_load):
    assert abs(ranking["load.power"] / by_load - 1) < 0.03


@after("# Draws both rankings")
def a_longer_time_on_seems_to_help(ranking):
    assert ranking["load.on_time"] > 0


@after("# Draws both rankings")
def the_values_of_the_circuit_hardly_count(ranking, keys):
    assert all(abs(ranking[key]) < abs(ranking["devices.lv.interface_resistance"]) / 5 for key in keys[5:])


@after("# Lists the paper's table")
def the_two_circuits_answer_more_leakage_with_opposite_signs(relative):
    by_leakage = {name: dab.average_sensitivity(lives)["HV", "leakage"] for name, lives in relative.items()}
    assert by_leakage["phase-shifted"] < 0 < by_leakage["triangular"]


@after("# Draws the current of both")
def more_leakage_lowers_one_current_and_raises_the_other(rms):
    assert rms["triangular", 1.5] < rms["triangular", 0.5]
    assert rms["phase-shifted", 1.5] > rms["phase-shifted", 0.5]


@after("# Lists the HV life")
def the_effect_needs_a_long_dead_time_and_turns_round_in_between(rows):
    effects = [float(row["HV life at × 1.5"]) - float(row["HV life at × 0.5"]) for row in rows.values()]
    at_100, at_200, at_300, at_400 = effects
    assert at_300 / 2 < at_100 < 0
    assert at_200 > 0
    assert at_400 < 0


@after("# Draws the curve and both")
def five_foster_terms_follow_the_curve_and_two_do_not(networks, times, curve):
    worst = {terms: abs(network.impedance(times) / curve - 1).max() for terms, network in networks.items()}
    assert worst[5] < 0.1 < worst[2]


@after("# Lists both forms")
def the_cauer_ladder_converts_back_exactly(resistances, capacitances, networks):
    back = rl.Foster.from_cauer(resistances, capacitances)
    np.testing.assert_allclose(back.resistances[np.argsort(back.time_constants)], networks[5].resistances)


@after("# Lists both forms")
def the_last_rung_has_the_largest_resistance(resistances):
    assert resistances[-1] == resistances.max()


@after("# Draws the batch")
def the_life_scatters_far_more_than_the_resistance(batch):
    assert np.log(batch.part_lives["LV"]).std() > 3 * np.log(batch.interface_resistance).std()


@after("# Draws the batch")
def tolerances_lower_b10(batch, perfect):
    assert batch.lives.b_life(10, empirical=True) < perfect.lives.b_life(10, empirical=True)


@after("# The answer to the second")
def the_load_costs_far_more_than_the_ambient(study, load, ambient):
    assert life_lost(study, load + 200, ambient) > 2 * life_lost(study, load, ambient + 10)


@after("# The answer to the second")
def a_wider_tolerance_lowers_b10(shown):
    *_, exact, wide, _ = numbers_in(shown)
    assert wide < exact


@after("# The checks")
def a_search_through_the_whole_chain_agrees_with_exercise_4(study, load, exercise_4):
    heavier = study.replace({"load.power": 1.05 * load})
    designed = rl.design_for(heavier, "devices.lv.interface_resistance", rl.assess(study).b_life(10))
    assert abs(exercise_4.expected() / designed - 1) < 0.02
