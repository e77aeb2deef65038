"""What surveillance publishes about an object, and what a mission may ask of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from twin.catalog.accuracy import Accuracy
from twin.catalog.catalog import Catalog
from twin.catalog.element_set import ElementSet
from twin.catalog.fix import Fix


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

    def latest(self, id: int, back: int = 0) -> Report:
        """The newest report that has reached the craft, or the one that goes with an older of its `fixes`."""

    def fixes(self, id: int) -> Sequence[Fix]:
        """The last few observations that have reached the craft, newest first. Raises `LookupError` if it is gone."""

    def next_issue_s(self) -> float:
        """When the next observations are made. Their sets are published later, and then wait for a pass."""

    def received_issue_s(self) -> float:
        """When the newest that have reached the craft were made."""

    def missed_issues(self) -> int:
        """How many issues in a row are overdue by more than a day."""

    def own_fix(self) -> Fix | None:
        """The craft itself, as the ground sees it now. None while surveillance is down."""

    def height_lost_m(self, id: int) -> float | None:
        """By an object since its release, as the ground sees it. None if it is down, or surveillance is."""
