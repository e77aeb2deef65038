"""What can be screened against a catalog: one of its objects, the craft of a run, or a synced satellite."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from twin.core.arrays import Floats
from twin.risk.encounter import Path

Errors = Callable[[Floats, float], Floats]
"""From a state in GCRF and its instant, a square root of its covariance."""


class Named(NamedTuple):
    id: int | str
    """A catalog number, or the name of a simulated craft."""
    name: str


@dataclass(frozen=True)
class Primary:
    named: Named
    path: Path
    """In GCRF."""
    errors: Errors
    radius_m: Callable[[float], float]
    """At an instant."""
    own: frozenset[int | str] = frozenset()
    """The catalog numbers of itself and of its targets, which are not screened."""
    start_s: float = -math.inf
    stop_s: float = math.inf
