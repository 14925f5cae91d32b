"""The dual active bridge."""
