"""How an object shows itself at the end of a notebook's cell: a few facts, and never its arrays."""

from abc import ABC, abstractmethod
from html import escape


class Displayed(ABC):
    """Gives a short `repr`, and a table in notebooks. A dataclass that inherits it needs `repr=False`."""

    @abstractmethod
    def _facts(self) -> dict[str, str]:
        """Return what a reader wants to see first, as text with units, by label."""

    def _details(self) -> dict[str, str]:
        """Return further rows, for which only the table has room."""
        return {}

    def __repr__(self) -> str:
        facts = "; ".join(f"{label}: {text}" for label, text in self._facts().items())
        return f"<{type(self).__name__}: {facts}>"

    def _repr_html_(self) -> str:
        left = 'style="text-align:left"'
        rows = [f'<tr><th colspan="2" {left}>{type(self).__name__}</th></tr>']
        for label, text in (self._facts() | self._details()).items():
            rows.append(f"<tr><th {left}>{escape(label)}</th><td {left}>{escape(text)}</td></tr>")
        return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'
