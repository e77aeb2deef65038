"""The phases of a craft's working life, and of its end."""
