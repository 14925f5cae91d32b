# The names that notebooks import from here. Each is loaded on first use.

from .breakdown import hottest_junction as hottest_junction, worst_stretch as worst_stretch
from .design import solve_input as solve_input
from .improvements import design_gains as design_gains, design_improvements as design_improvements
from .perturbation import quick_reruns as quick_reruns
from .plausible import credible_lives as credible_lives
from .ratings import margin_table as margin_table
from .robustness import candidate_fits as candidate_fits
from .sensitivity import quick_sensitivities as quick_sensitivities
from .verdict import verdict_text as verdict_text
