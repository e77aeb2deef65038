"""Procedures with a target in sight: finding it, watching it, and hopping from hold point to hold point."""
