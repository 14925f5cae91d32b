"""The five papers: what each prints, what we compute beside it, and the scorecard."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
