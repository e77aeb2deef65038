"""What a validation module yields, and where it finds the real data."""

import math
import os
from dataclasses import dataclass
from pathlib import Path

IN_CI = os.environ.get("CI") == "true"
"""There, a long study takes a small sample, and missing data is a failure."""


@dataclass(frozen=True)
class Check:
    """A measured figure and its limits. Without limits it is only reported."""

    name: str
    result: float
    unit: str
    at_most: float = math.inf
    at_least: float = -math.inf

    @classmethod
    def within(cls, name: str, result: float, unit: str, tolerance: float) -> "Check":
        return cls(name, result, unit, tolerance, -tolerance)

    @property
    def passed(self) -> bool:
        return bool(self.at_least <= self.result <= self.at_most)

    @property
    def figure(self) -> str:
        """Three digits, but every one of a count."""
        return f"{self.result:,.0f}" if float(self.result).is_integer() else f"{self.result:.3g}"

    @property
    def limit(self) -> str:
        low, high = math.isfinite(self.at_least), math.isfinite(self.at_most)
        if low and high:
            even = self.at_least == -self.at_most
            return f"± {self.at_most:g}" if even else f"{self.at_least:g} to {self.at_most:g}"
        return f"≥ {self.at_least:g}" if low else f"≤ {self.at_most:g}" if high else ""


class Unavailable(Exception):
    """The data or the peer that a module needs is not here. That is a skip, but a failure in CI."""


def data_folder() -> Path:
    """The folder of real catalogs and re-entries, which is not part of the project."""
    folder = Path(os.environ.get("NETSAIL_DATA") or Path(__file__).parents[2] / "shared" / "data")
    if not folder.is_dir():
        raise Unavailable(f"no real data at {folder}: set NETSAIL_DATA to its folder")
    return folder


def percent_off(value: float, truth: float) -> float:
    return 100 * (value / truth - 1)
