"""Solar panels, their hinges, the battery and the power bus."""
