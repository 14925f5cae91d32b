"""A study run over many values of its keys."""

from relialib.base.aliases import former_names

__getattr__ = former_names(__name__)
