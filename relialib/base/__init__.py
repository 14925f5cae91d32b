"""What every step of the chain shares: units, input checks, settings, files, progress and compilation."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
