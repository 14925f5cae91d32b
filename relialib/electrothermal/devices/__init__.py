"""The records of a part, and a reader for each format of file."""

from relialib.base.aliases import former_names

__getattr__ = former_names(__name__)
