"""The tank, the chemical thrusters and the ion thruster."""
