"""Semiconductors and capacitors, and the tables of their characteristics."""
