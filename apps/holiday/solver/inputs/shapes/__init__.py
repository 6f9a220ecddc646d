"""Reads the layouts in which organisers keep their programme, their children and their wishes."""
