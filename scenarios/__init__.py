"""Missions as data: the schema, the loader and the builder that makes a run."""
