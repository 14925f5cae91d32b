"""The figures of the course's notebooks."""
