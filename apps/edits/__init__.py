"""What makes a second edit safe on every page and route: merging fields, and answering a repeat once."""
