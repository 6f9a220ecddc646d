"""Why there is no plan, why an outcome is as it is, and which moves are open."""
