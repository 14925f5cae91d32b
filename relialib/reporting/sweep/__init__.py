"""A study run over many values of its keys."""
