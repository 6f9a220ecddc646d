"""Reads the layouts in which departments keep their sections and their surveys."""
