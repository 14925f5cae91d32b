"""The report on one study."""

from relialib.base.aliases import former_names

__getattr__ = former_names(__name__)
