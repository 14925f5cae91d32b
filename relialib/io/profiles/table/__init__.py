"""From a table's cells to channels in our units."""
