"""Checks that the project installs where the README says: `python run.py wheels` and `python run.py lowest`."""
