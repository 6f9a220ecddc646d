"""Leave within a year, and the report over several."""
