"""What staff look at and download."""
