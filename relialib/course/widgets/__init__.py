"""What a notebook's reader works with: explorers, exercises and tables of grades."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach(__name__, submodules=["controls"])
