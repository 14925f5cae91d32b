"""Thermal networks, and the run that couples them with the losses."""
