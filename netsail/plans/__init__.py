"""Tours over a catalog: planning them, and showing them."""
