"""Readers of users' files: profiles, devices and tables of lives."""
