"""Background work of every type: its rows, whose turn it is, workers' leases, and picking up what is lost."""
