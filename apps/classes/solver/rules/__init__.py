"""What must hold and what counts, each with its encoding and its plain evaluation."""
