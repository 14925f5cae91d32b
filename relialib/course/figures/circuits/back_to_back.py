"""A wind turbine's two converters, as a chain of blocks."""

from matplotlib.axes import Axes

# From the wind to the grid: each block, its colour, and what leaves it.
_BLOCKS = (
    ("Rotor and\ngenerator", "#e8e8e8", "slow AC"),
    ("Generator\nside", "#fbe3b0", "DC link"),
    ("Grid\nside", "#c5e0f2", "AC at 50 Hz"),
    ("Grid", "#e8e8e8", ""),
)


def draw_back_to_back(axes: Axes) -> Axes:
    """Draw the path of the power from the generator to the grid."""
    for place, (name, colour, output) in enumerate(_BLOCKS):
        axes.fill_between([place - 0.27, place + 0.27], -1, 1, facecolor=colour, edgecolor="black")
        axes.text(place, 0, name, ha="center", va="center")
        if output:
            axes.annotate("", (place + 0.73, 0), (place + 0.27, 0), arrowprops={"arrowstyle": "-|>", "color": "black"})
            axes.text(place + 0.5, 0.2, output, ha="center", fontsize="small")
    axes.set(xlim=(-0.35, 3.35), ylim=(-1.1, 1.1))
    axes.set_axis_off()
    return axes
