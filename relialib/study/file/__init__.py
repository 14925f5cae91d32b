"""A study's settings as they are written, checked key by key."""
