# The names that notebooks import from here. Each is loaded on first use.

from .formatting import bullets as bullets, literal as literal, number_text as number_text
from .injected import refuse_unknown_parameters as refuse_unknown_parameters
from .inputs import Inputs as Inputs
from .output import reveal as reveal, save_figures_in as save_figures_in, say as say, show as show, table as table
from .report.decision import show_decision as show_decision
from .report.sections import (
    show_damage as show_damage,
    show_devices as show_devices,
    show_fits as show_fits,
    show_lives as show_lives,
    show_losses as show_losses,
    show_profile as show_profile,
    show_record as show_record,
    show_scatter as show_scatter,
    show_warnings as show_warnings,
)
from .report.title_block import title_block as title_block
from .sweep.plots import comparison_figure as comparison_figure
from .work_folder import WorkFolder as WorkFolder
