"""A reader for each format of device file."""
