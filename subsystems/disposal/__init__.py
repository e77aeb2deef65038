"""The drag sail, the tether, the de-orbit kits and the break-up on re-entry."""
