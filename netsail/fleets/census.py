"""Where every craft and every fragment is at the end of a fleet's run, judged from the truth."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from scenarios.fleets.fleet import Fleet, Member
from subsystems.airframe import COLLIDED, REENTERED
from subsystems.vehicle.watchdog import is_down

DEBRIS_FATES = ("dead", "collided")
REMOVED_PLACES = ("stored", "brought down")


class Fate(NamedTuple):
    name: str
    """One of moored, flying, decaying, re-entered, dead and collided."""
    since_s: float | None = None


class Place(NamedTuple):
    """Of a fragment that has been caught."""

    target: int
    name: str
    """One of stored, brought down, aboard and released."""
    holder: str
    since_s: float


class Change(NamedTuple):
    """What has left the orbit, or with minus signs, what has been added to it."""

    time_s: float
    objects: int
    mass_kg: float
    area_m2: float


@dataclass(frozen=True)
class Census:
    fates: dict[str, Fate]
    places: list[Place]
    changes: list[Change]

    @property
    def removed(self) -> list[Place]:
        return [place for place in self.places if place.name in REMOVED_PLACES]

    @property
    def dead(self) -> list[str]:
        return [name for name, fate in self.fates.items() if fate.name in DEBRIS_FATES]


def take_census(fleet: Fleet) -> Census:
    fates = {member.name: _fate(member) for member in fleet.members}
    places = list(_places(fleet))
    changes = [
        Change(place.since_s, 1, target.mass_kg, target.area_m2)
        for place in places
        if place.name in REMOVED_PLACES and (target := fleet.world.target(place.target))
    ]
    for member in fleet.members:
        state = member.mission.vehicle.state
        fate = fates[member.name]
        if fate.name in DEBRIS_FATES:  # its cargo never counted as removed
            mass_kg = state.body.mass_kg - state.structure.stowed_kg
            area_m2 = state.surfaces.mean_area_m2 - state.structure.stowed_area_m2
            if state.cargo.present:
                mass_kg = mass_kg - state.cargo.mass_kg
                area_m2 = area_m2 - state.cargo.area_m2
            changes.append(Change(fate.since_s or 0.0, -1, -mass_kg, -area_m2))
    return Census(fates, places, sorted(changes))


def _fate(member: Member) -> Fate:
    vehicle = member.mission.vehicle
    duty = member.mission.craft.duty
    state = vehicle.state
    if state.fate in (COLLIDED, REENTERED):
        return Fate("collided" if state.fate == COLLIDED else "re-entered", state.time_s)
    if duty and member.dock and member.dock.depot is not None:
        return Fate("moored", min(duty.moored_s or state.time_s, state.timers.down_since_s))
    if state.sail.opened and not duty:
        return Fate("decaying")
    if not vehicle.out_of_time or (is_down(state) and member.given_up):
        return Fate("dead", min(state.time_s, state.timers.down_since_s))
    return Fate("flying")


def _places(fleet: Fleet) -> Iterator[Place]:
    for depot in fleet.dispatcher.depots:
        yield from (Place(each.target, "stored", depot.name, each.time_s) for each in depot.stored)
    for member in fleet.members:
        state = member.mission.vehicle.state
        world = member.mission.world
        for id in [*member.mission.vehicle.hardware_events.stowed, *[state.cargo.id] * state.cargo.present]:
            yield Place(
                id, "brought down" if state.fate == REENTERED else "aboard", member.name, state.time_s
            )
        for id, fall in world.falls.items():
            name = "released" if fall.reentry_s is None else "brought down"
            yield Place(id, name, member.name, fall.reentry_s or float(fall.times_s[0]))
