"""The five papers: what each prints, what we compute beside it, and the scorecard."""
