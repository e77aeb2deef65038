"""An encounter's probability of collision, by the simplest method that holds for it."""

from typing import NamedTuple

from twin.risk.encounter import Encounter
from twin.risk.entries import entries
from twin.risk.plane import Plane

FLAT, CURVED = "2-D", "3-D"
NEGLIGIBLE = 1e-15
"""Below this no method is preferred, since no covariance is true so far into its tail."""
_AGREEMENT = 0.03


class Probability(NamedTuple):
    value: float
    method: str
    flat: float
    """What the 2-D method gives."""
    why: str
    """That method does not hold. Empty if it does."""
    plane: Plane
    """The encounter plane that stands for it best: that of the likeliest time, if the 2-D method does not hold."""


def flat_probability(encounter: Encounter) -> Probability:
    plane = Plane.of(encounter.relative, encounter.covariance[:3, :3])
    value = float(plane.probability(encounter.radius_m))
    return Probability(value, FLAT, value, "", plane)


def probability_of(encounter: Encounter, span_s: float | None = None) -> Probability:
    """The 2-D method holds if the encounter is brief and the 3-D one agrees with it. That needs no rule of thumb."""
    flat, found = flat_probability(encounter), entries(encounter, span_s)
    agree = abs(found.probability - flat.value) <= _AGREEMENT * flat.value
    if max(flat.value, found.probability) < NEGLIGIBLE or (agree and not found.slow):
        return flat
    why = (
        f"the encounter lasts {found.duration_s:,.0f} s"
        if found.slow
        else "the uncertainty curves along the orbit"
    )
    plane = Plane.of(found.likeliest.means[0], found.likeliest.covariances[0, :3, :3])
    return Probability(found.probability, CURVED, flat.value, why, plane)
