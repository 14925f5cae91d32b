# The names that notebooks import from here. Each is loaded on first use.

from .circuits.back_to_back import draw_back_to_back as draw_back_to_back
from .circuits.dab import draw_dab as draw_dab
from .circuits.double_stage import draw_double_stage as draw_double_stage
from .circuits.npc import draw_npc as draw_npc
from .circuits.power_cycling import draw_power_cycling_rig as draw_power_cycling_rig
from .circuits.thermal_network import draw_thermal_network as draw_thermal_network
from .circuits.two_level import draw_two_level as draw_two_level
from .dab import (
    LEADING_COLOUR as LEADING_COLOUR,
    PART_COLOURS as PART_COLOURS,
    plot_bridge_voltages as plot_bridge_voltages,
    plot_half_period as plot_half_period,
    plot_jacobian as plot_jacobian,
    plot_map as plot_map,
)
from .foundations import draw_module as draw_module, label_step as label_step, plot_rainflow_step as plot_rainflow_step
from .novak import (
    PLACE_COLOURS as PLACE_COLOURS,
    plot_b10_bars as plot_b10_bars,
    plot_b10_by_method as plot_b10_by_method,
    plot_inner_and_outer as plot_inner_and_outer,
    plot_methods as plot_methods,
)
from .wear_sketches import draw_bond as draw_bond, draw_capacitor as draw_capacitor
