"""From the times of the rows to evenly spaced samples."""
