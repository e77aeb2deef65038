"""Catalogs of element sets."""
