"""The records of a part, and a reader for each format of file."""
