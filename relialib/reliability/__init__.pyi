# The names that notebooks import from here. Each is loaded on first use.

from .damage_functions import (
    Scatter as Scatter,
    semi_dynamic_damage as semi_dynamic_damage,
    static_damage as static_damage,
)
from .dynamic import dynamic_damage as dynamic_damage
from .model_error import (
    ModelError as ModelError,
    measured_lives as measured_lives,
    prediction_errors as prediction_errors,
)
from .model_uncertainty import credible_models as credible_models
from .monte_carlo import SimulatedLives as SimulatedLives
from .response_surface import ResponseSurface as ResponseSurface
from .ssam import ssam_distribution as ssam_distribution, ssam_fleet as ssam_fleet
