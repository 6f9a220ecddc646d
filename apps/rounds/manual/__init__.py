"""The manual in `docs/`, as pages of the product, and the part of it that each page links to."""
