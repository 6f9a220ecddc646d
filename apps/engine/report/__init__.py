"""What staff look at, as plain values."""
