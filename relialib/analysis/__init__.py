"""Questions put to a finished chain: what a life depends on, how to reach one, and how far to trust it."""
