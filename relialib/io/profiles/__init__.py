"""Reads a mission profile from a user's files or arrays. Start at `reading.py`, which calls the stages in order.

1. `formats` opens a file as a `Table` of named columns.
2. `table` finds the channels and converts them to our units, which gives `Readings`.
3. `clock` puts the rows in order and at an even step, which gives a `Grid`.
4. `repairs` removes false readings and fills the gaps.
"""
