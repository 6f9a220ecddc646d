"""What a round writes to its participants: letters, results, the outbox, and sending."""
