"""Drills: rehearsals in which operators see only what the passes bring down, and an instructor breaks things."""
