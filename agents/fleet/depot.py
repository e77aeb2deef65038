"""A depot: it drifts, and decides who may berth, what it can store and what propellant it can spare."""

from dataclasses import dataclass, field
from typing import NamedTuple

from agents.navigation.orbit import Orbit
from twin.core.facility import Facility


class Delivery(NamedTuple):
    time_s: float
    craft: str
    target: int


@dataclass
class Tank:
    loaded_kg: float
    given_kg: float = 0.0

    @property
    def left_kg(self) -> float:
        return self.loaded_kg - self.given_kg

    def give(self, wanted_kg: float) -> float:
        given_kg = max(0.0, min(wanted_kg, self.left_kg))
        self.given_kg += given_kg
        return given_kg


@dataclass
class Depot:
    index: int
    name: str
    id: int
    """Its number in the run's catalog."""
    orbit: Orbit
    """As last measured."""
    ports: Facility
    storage_objects: int
    propellant: Tank
    ion_propellant: Tank
    refuel_below: float
    unloading_s: float
    stored: list[Delivery] = field(default_factory=list)
    expected: set[str] = field(default_factory=set)
    """The chasers for which a place in the store is kept."""
    moored: list[str] = field(default_factory=list)
    down: bool = False

    @property
    def has_room(self) -> bool:
        return not self.down and len(self.stored) + len(self.expected) < self.storage_objects

    def accepts(self, craft: str) -> bool:
        return craft in self.expected or self.has_room

    def store(self, delivery: Delivery) -> None:
        self.expected.discard(delivery.craft)
        self.stored.append(delivery)

    def top_up(self, tank: Tank, left_kg: float, full_kg: float) -> float:
        """What it gives a chaser for one of its tanks."""
        return tank.give(full_kg - left_kg) if left_kg < self.refuel_below * full_kg else 0.0
