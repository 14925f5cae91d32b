"""What is done about false and missing readings."""

from relialib.base.aliases import former_names

__getattr__ = former_names(__name__)
