"""A grid over scenario keys, flown or planned."""
