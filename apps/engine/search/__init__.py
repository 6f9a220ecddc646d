"""What every method runs on: a search's time, workers and best plan, and the solvers behind it."""
