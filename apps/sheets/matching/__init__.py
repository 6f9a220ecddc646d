"""Matches pages to tables, headings to columns, and names to rows."""
