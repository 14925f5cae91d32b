"""What `relialib.analysis` had in a release, and the library itself does not use."""

from relialib.io.profiles.options import ReadOptions

READING_KEYS = tuple(f"profile.{name}" for name in ReadOptions.model_fields)
