"""The sections of a flight's report."""
