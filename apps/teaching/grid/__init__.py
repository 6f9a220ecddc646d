"""A plan as one grid to work in: professors down the side, and courses along the top."""
