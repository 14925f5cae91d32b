"""Predict how long a power converter lasts: from a mission profile, through temperature and damage, to B10."""

import lazy_loader

from relialib.base import aliases as _aliases

__version__ = "1.3.0"

# `__init__.pyi` lists the public names. Importing them on first use makes `import relialib` instant.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
_aliases.install()
