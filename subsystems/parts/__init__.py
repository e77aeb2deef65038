"""Devices as parts: what they weigh, the room that they take, and the limits that they cannot pass."""
