"""Many closed-loop approaches, with and without failures."""
