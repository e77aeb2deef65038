"""What a flight did in its working life: its operating modes and the user's devices."""
