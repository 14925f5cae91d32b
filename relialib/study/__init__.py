"""A study: its file, and the one chain that runs it from the profile to the life distribution."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
