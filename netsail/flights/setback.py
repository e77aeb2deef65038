"""Why a run fell short, as data."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

Kind = Literal[
    "collision",
    "phase_failed",
    "dead",
    "fell_early",
    "out_of_time",
    "payload",
    "still_in_orbit",
    "uncontrolled",
    "nothing_removed",
]


class Setback(NamedTuple):
    kind: Kind
    cause: str
    """The same words for every run that fell short in this way, so that a study can count them."""
    text: str
    """With the figures of this run."""


class Verdict(NamedTuple):
    outcome: str
    reason: str
    setbacks: Sequence[Setback] = ()
    """In the order in which they came about."""

    def as_json(self) -> dict[str, Any]:
        return self._asdict() | {"setbacks": [each._asdict() for each in self.setbacks]}
