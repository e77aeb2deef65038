"""What a device's declaration says of its hardware: its parts, and the limits that its settings pass."""

from dataclasses import dataclass
from typing import NamedTuple


class Bulk(NamedTuple):
    mass_kg: float
    volume_l: float = 0.0
    """Inside the box. What is mounted outside takes none."""

    def times(self, factor: float) -> "Bulk":
        return Bulk(self.mass_kg * factor, self.volume_l * factor)


class Floor(NamedTuple):
    """The least mass and room that any part of some performance can have."""

    bulk: Bulk
    reason: str
    """Completes "it takes at least so much, since…"."""


@dataclass(frozen=True)
class Part:
    """One line of the parts list. Its keys are dotted, from its device's table."""

    name: str
    estimate: Bulk
    """Of one unit, from its performance."""
    count: int = 1
    sized_by: str | None = None
    """The key that the estimate chiefly follows."""
    mass_key: str | None = "mass_kg"
    volume_key: str | None = "volume_l"
    """Where a supplier's figures replace the estimate."""
    floor: Floor | None = None
    """Of one unit."""
    used_up: bool = False
    """It is spent or left behind, and needs no harness."""
    material: str = "aluminium"
    """Of what is slowest to melt in it. It is assumed."""


def prefixed(name: str, prefix: str, estimate: Bulk, count: int = 1, sized_by: str | None = None) -> Part:
    """A part that shares its table, and so has the keys `PREFIX_mass_kg` and `PREFIX_volume_l`."""
    return Part(name, estimate, count, sized_by, f"{prefix}_mass_kg", f"{prefix}_volume_l")


@dataclass(frozen=True)
class Breach:
    """A setting that passes a limit. Its keys are dotted, from its device's table."""

    key: str
    problem: str
    remedy: str
    impossible: bool = True
    """Physics forbids it. Otherwise it is only beyond what suppliers sell."""
    judged_by: str | None = None
    """Another key that sets the limit, dotted from the top of the scenario. It may have been left at its default."""
    excess: float = 1.0
    """How many times over the limit it is, if another key sets the limit."""
