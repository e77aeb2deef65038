"""The radio, the ground stations, and the relay that broadcasts a re-entry."""
