"""The tables and settings, and how they become a problem."""
