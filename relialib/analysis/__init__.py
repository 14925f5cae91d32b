"""Questions put to a finished chain: what a life depends on, how to reach one, and how uncertain it is."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
