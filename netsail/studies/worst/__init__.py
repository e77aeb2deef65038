"""The search for the worst that one fault can do."""
