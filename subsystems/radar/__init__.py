"""A passive bistatic radar: it listens to the echoes of other satellites' signals."""
