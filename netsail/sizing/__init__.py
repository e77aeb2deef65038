"""Finding the lightest craft that meets a scenario."""
