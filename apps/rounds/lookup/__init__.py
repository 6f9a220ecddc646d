"""Finding any row of a round, and all that is known about it on one page."""
