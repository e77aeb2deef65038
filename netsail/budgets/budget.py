"""One line of a budget: what is needed, what is available, and the key that mends it."""

import math
from dataclasses import dataclass
from typing import Any

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Budget:
    name: str
    needed: float
    """Infinite if no amount would do."""
    available: float
    unit: str
    key: str
    """The key to change if it does not close."""
    basis: str
    """What the figures are made of, in words."""

    @property
    def closes(self) -> bool:
        return self.needed <= self.available + _ROUNDING * abs(self.available)

    @property
    def headroom(self) -> float:
        """Available over needed, as a plain ratio even for decibels."""
        if self.unit == "dB":
            return 10 ** (min(self.available - self.needed, 300.0) / 10)
        return self.available / self.needed if self.needed > 0 else math.inf

    def as_json(self) -> dict[str, Any]:
        bounded = math.isfinite(self.needed)
        return {
            "name": self.name,
            "needed": float(self.needed) if bounded else None,
            "available": float(self.available),
            "unit": self.unit,
            "margin": float(self.available - self.needed) if bounded else None,
            "closes": bool(self.closes),
            "key": self.key,
            "basis": self.basis,
        }
