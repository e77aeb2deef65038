"""Planning: which targets, in what order, and when."""
