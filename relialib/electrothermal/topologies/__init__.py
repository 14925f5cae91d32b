"""A file for each topology, or a folder where it has a simulator."""

from relialib.base.plugins import import_all

import_all(__name__)
