"""Filters for the pages about signing in and about mail."""
