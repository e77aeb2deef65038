"""Sensors: each turns the truth into a noisy reading, at its own rate."""
