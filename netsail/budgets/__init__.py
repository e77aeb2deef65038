"""A craft's budgets, drawn up before it flies."""
