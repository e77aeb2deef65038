"""Foundations that know nothing of space: errors, settings, compiled structs, seeded noise, events and text files."""
