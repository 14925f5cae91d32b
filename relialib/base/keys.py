"""Names that several layers share, kept where importing them costs nothing."""

MONTE_CARLO_SHORTCUTS = ("method", "variation", "simulations", "seed", "sampling", "precision")
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
FIGURES_VARIABLE = "RELIALIB_FIGURES"  # names a folder that gets each figure as PNG, PDF and CSV
