"""From a file, its overrides and its faults to a checked scenario."""
