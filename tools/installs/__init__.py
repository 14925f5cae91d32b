"""Checks that the project installs where the README says. docs/installing.md lists them."""
