# The names that notebooks import from here. Each is loaded on first use.

from .cycles import plot_cycle_histogram as plot_cycle_histogram, plot_damage_map as plot_damage_map
from .failure_rates import (
    BATHTUB_STYLES as BATHTUB_STYLES,
    plot_failure_rate as plot_failure_rate,
    plot_rates_by_cause as plot_rates_by_cause,
)
from .labels import label as label
from .life_curves import label_life_curve as label_life_curve, plot_fitted_curve as plot_fitted_curve
from .lives import (
    SSAM_STYLES as SSAM_STYLES,
    plot_converter_unreliability as plot_converter_unreliability,
    plot_early_failures as plot_early_failures,
    plot_lives as plot_lives,
    plot_probability_paper as plot_probability_paper,
    plot_ssam_density as plot_ssam_density,
    plot_unreliability as plot_unreliability,
)
from .sensitivity import plot_ranges as plot_ranges, plot_tornado as plot_tornado
from .style import (
    COLOURS as COLOURS,
    METHOD_COLOURS as METHOD_COLOURS,
    METHOD_NAMES as METHOD_NAMES,
    PUBLISHED as PUBLISHED,
    mark_durations as mark_durations,
    new_figure as new_figure,
    plain_log_ticks as plain_log_ticks,
)
from .time_series import (
    plot_envelope as plot_envelope,
    plot_junction as plot_junction,
    plot_power as plot_power,
    plot_series as plot_series,
    plot_stretch as plot_stretch,
    plot_temperatures as plot_temperatures,
)
