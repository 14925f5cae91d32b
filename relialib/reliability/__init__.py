"""From damage to probability: Monte Carlo, stress-strength analysis, life distributions and systems."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
