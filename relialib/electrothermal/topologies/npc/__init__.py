"""The three-level NPC inverter."""

from relialib.base.aliases import former_names

__getattr__ = former_names(__name__)
