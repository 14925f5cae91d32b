# The names that notebooks import from here. Each is loaded on first use.

from .errors import require_choice as require_choice, require_number as require_number
from .files import DATA as DATA
