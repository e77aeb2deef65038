"""Building a fleet: its craft and their places, the depots, the ground, and the table of close-range work."""
