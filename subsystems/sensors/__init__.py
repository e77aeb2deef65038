"""The sensors, a file each. Each turns the truth into a noisy reading, at its own rate."""
