"""Working on a design: changing a scenario's text, the form that it makes, and comparing two results."""
