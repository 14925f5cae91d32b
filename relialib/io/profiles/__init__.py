"""Readers of users' profiles."""
