"""Rewrites the layouts that people and forms make, such as grids and rankings, as rows of a table."""
