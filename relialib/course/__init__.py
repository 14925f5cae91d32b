"""The course: the papers' cases, the notebooks' figures and widgets, their web pages, and a class."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
