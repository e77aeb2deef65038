"""Planning: which target, and when."""
