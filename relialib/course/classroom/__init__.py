"""The course in a student's hands."""
