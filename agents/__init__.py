"""The decision-making software of the craft and the ground. An agent sees only measurements, never the truth."""
