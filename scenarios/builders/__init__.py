"""From a checked scenario to a mission that is ready to fly."""
