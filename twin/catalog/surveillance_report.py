"""What surveillance publishes about an object, and what a mission may ask of it."""

import math
from dataclasses import dataclass
from typing import Protocol

from twin.catalog.accuracy import Accuracy
from twin.catalog.catalog import Catalog
from twin.catalog.element_set import ElementSet


@dataclass(frozen=True)
class Report:
    element_set: ElementSet
    size_m: float = math.nan
    """From the radar return; unknown until the object has been tasked and observed."""
    mass_kg: float = math.nan
    """From that size and the observed decay."""
    decayed: bool = False


class SurveillanceService(Protocol):
    @property
    def catalog(self) -> Catalog:
        """Every object, as published when the run began."""

    @property
    def accuracy(self) -> Accuracy: ...

    def task(self, ids: list[int]) -> None:
        """Ask for fresh element sets of these objects, and no others, from the next issue on."""

    def latest(self, id: int) -> Report: ...

    def next_issue_s(self) -> float:
        """When the next sets are due."""

    def missed_issues(self) -> int:
        """How many issues in a row have failed to arrive."""
