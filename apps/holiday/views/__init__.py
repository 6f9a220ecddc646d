"""The pages, for families, providers and staff."""
