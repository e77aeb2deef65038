"""The published methods of planning, as their papers pose them."""
