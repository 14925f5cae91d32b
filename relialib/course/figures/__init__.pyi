# The names that notebooks import from here. Each is loaded on first use.

from .circuits.converters import (
    draw_dab as draw_dab,
    draw_double_stage as draw_double_stage,
    draw_npc as draw_npc,
    draw_two_level as draw_two_level,
)
from .circuits.thermal import (
    draw_power_cycling_rig as draw_power_cycling_rig,
    draw_thermal_network as draw_thermal_network,
)
from .dab import (
    LEADING_COLOUR as LEADING_COLOUR,
    PART_COLOURS as PART_COLOURS,
    plot_bridge_voltages as plot_bridge_voltages,
    plot_half_period as plot_half_period,
    plot_jacobian as plot_jacobian,
    plot_map as plot_map,
)
from .novak import (
    PLACE_COLOURS as PLACE_COLOURS,
    plot_b10_bars as plot_b10_bars,
    plot_b10_by_method as plot_b10_by_method,
    plot_inner_and_outer as plot_inner_and_outer,
    plot_methods as plot_methods,
)
from .sketches import (
    draw_back_to_back as draw_back_to_back,
    draw_bond as draw_bond,
    draw_capacitor as draw_capacitor,
    draw_module as draw_module,
    label_step as label_step,
    plot_rainflow_step as plot_rainflow_step,
)
