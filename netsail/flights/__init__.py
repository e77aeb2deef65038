"""The flight of one craft: running or rehearsing it, judging it, and its result."""
