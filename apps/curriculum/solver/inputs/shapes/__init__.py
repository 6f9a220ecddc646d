"""Reads lists of courses as catalogues and departments write them."""
