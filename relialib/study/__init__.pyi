# The names that notebooks import from here. Each is loaded on first use.

from .assessment import Assessment as Assessment
from .file.writing import portable_settings as portable_settings
from .lives import damage_function as damage_function
from .request import names_a_profile as names_a_profile
from .stress import Stress as Stress
