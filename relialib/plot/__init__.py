"""General plots, which know no paper."""
