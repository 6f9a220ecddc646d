"""Finds which of a round's rows each row of a file is, and gives ids to those that have none."""
