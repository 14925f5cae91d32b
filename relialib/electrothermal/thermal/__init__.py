"""Thermal networks, and the run that couples them with the losses."""

from relialib.base.aliases import former_names

__getattr__ = former_names(__name__)
