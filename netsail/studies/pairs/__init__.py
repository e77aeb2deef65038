"""Two faults at a time, and the minimal cut sets."""
