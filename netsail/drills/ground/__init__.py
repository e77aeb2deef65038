"""What the operators know. Nothing here may import the simulation: it is handed what has come down."""
