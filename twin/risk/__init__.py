"""What orbit can do to an object, and an object to orbit: close approaches, the flux of debris, and re-entry."""
