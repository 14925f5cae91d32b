# The names that notebooks import from here. Each is loaded on first use.

from .breakdown import worst_stretch as worst_stretch
from .design import solve_input as solve_input
from .improvements import design_improvements as design_improvements
from .ratings import margin_table as margin_table
from .report_sensitivity import quick_reruns as quick_reruns, quick_sensitivities as quick_sensitivities
from .trust import candidate_fits as candidate_fits
from .verdict import verdict_text as verdict_text
