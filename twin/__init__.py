"""The simulated truth: astrodynamics, the environment and the catalog's objects, independent of any mission."""
