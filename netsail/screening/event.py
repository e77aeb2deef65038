"""One close approach, as a message or a screening gives it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from netsail.screening.primaries import Named, Primary
from twin.astro.time import format_utc
from twin.risk.encounter import Encounter, orbit_axes
from twin.risk.probability import Probability

_SAME_S = 600.0
"""Two approaches of one pair this close in time are one."""


@dataclass(frozen=True)
class Event:
    primary: Named
    secondary: Named
    encounter: Encounter
    probability: Probability
    judge: Callable[[Encounter], Probability]
    """The method that gave it."""
    known_s: float
    """From when a burn could be made."""
    file: str = ""
    """Of its message. An event without one is from element sets."""
    stated: float = math.nan
    """The probability in its message."""
    bounds: tuple[float, float] = math.nan, math.nan
    """Of a probability from element sets: the least and the most that it is with other sizes of their errors."""
    doubt: str = ""

    @property
    def worst(self) -> float:
        return float(np.fmax(self.probability.value, self.bounds[1]))

    def is_same(self, other: "Event") -> bool:
        near = abs(self.encounter.instant_s - other.encounter.instant_s) < _SAME_S
        return near and (self.primary.id, self.secondary.id) == (other.primary.id, other.secondary.id)

    def row(self) -> dict[str, Any]:
        relative, found = self.encounter.relative, self.probability
        radial_m, along_m, across_m = (orbit_axes(self.encounter.states[0]) @ relative[:3]).tolist()
        return {
            "tca": format_utc(self.encounter.instant_s),
            "primary": self.primary.id,
            "secondary": self.secondary.id,
            "miss_m": math.hypot(*relative[:3]),
            "speed_m_s": math.hypot(*relative[3:]),
            "probability": found.value,
            "method": found.method + ("" if self.file else ", rough"),
            "primary_name": self.primary.name,
            "secondary_name": self.secondary.name,
            "radial_m": radial_m,
            "along_track_m": along_m,
            "cross_track_m": across_m,
            "radius_m": self.encounter.radius_m,
            "probability_2d": found.flat,
            "probability_stated": _known(self.stated),
            "probability_least": _known(self.bounds[0]),
            "probability_most": _known(self.bounds[1]),
            "note": " ".join(
                filter(
                    None,
                    [
                        found.why
                        and f"The 2-D method gives {found.flat:.1e} and does not hold: {found.why}.",
                        self.doubt,
                    ],
                )
            ),
            "file": self.file or None,
        }

    def plane(self) -> dict[str, Any]:
        """What its figure needs. The long axis of the error ellipse is the second."""
        plane = self.probability.plane
        return {"miss_m": plane.miss_m.tolist(), "sigmas_m": plane.sigmas_m.tolist()}


class Found(NamedTuple):
    events: list[Event]
    screening: dict[str, Any] | None = None
    """What was screened, as the summary states it. Messages have none."""
    primary: Primary | None = None
    """The craft of a run or a sync."""
    stop_s: float = -math.inf


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
