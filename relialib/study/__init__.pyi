# The names that notebooks import from here. Each is loaded on first use.

from .file.writing import portable_settings as portable_settings
from .lives import damage_function as damage_function
from .request import names_a_profile as names_a_profile
from .result import Assessment as Assessment
from .stress import Stress as Stress
