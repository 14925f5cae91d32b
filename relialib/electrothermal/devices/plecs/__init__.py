"""PLECS thermal descriptions."""
