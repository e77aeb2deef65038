"""Guidance: which burns lead from the estimate to the goal."""
