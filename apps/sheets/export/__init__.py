"""Writes tables and templates as CSV files and workbooks."""
