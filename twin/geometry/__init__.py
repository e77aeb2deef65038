"""Vectors, quaternions and solids."""
