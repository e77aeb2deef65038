"""The stays that one craft's flight ends, and those that it begins."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from netsail.ledger.stays import POINTS, Shape, Stay, dwell_of_fall_s, dwell_s, middles_s
from scenarios.builders.mission import Mission
from subsystems.airframe import REENTERED
from subsystems.disposal.kits import KIT
from twin.astro.apsides import apsides

REMOVED, CRAFT, SAILS, STRANDED = "removed objects", "craft", "craft under sail", "craft left in orbit"
IF_STRANDED = "if stranded"
"""No part of what happened. It gives the price of a failure."""
_NET_M2_KG = 0.1
"""Of a net adrift, which is assumed to have balled up."""


def _orbits(samples: np.ndarray) -> np.ndarray:
    return np.column_stack(apsides(np.hstack([samples["r_gcrf_m"], samples["v_gcrf_m_s"]])))


class Flown:
    """A mission once it has ended."""

    def __init__(self, mission: Mission) -> None:
        self.mission = mission
        self.state = mission.vehicle.state
        self._samples = mission.vehicle.archive.table()

    @property
    def aboard(self) -> list[int]:
        return [
            *self.mission.vehicle.hardware_events.stowed,
            *[self.state.cargo.id] * self.state.cargo.present,
        ]

    @property
    def own_kg(self) -> float:
        state = self.state
        return state.body.mass_kg - state.structure.stowed_kg - state.cargo.mass_kg * state.cargo.present

    def orbit_at(self, time_s: float) -> Shape:
        if not len(self._samples):
            return Shape.of(self.state.body)
        return Shape(*_orbits(self._rows(np.array([time_s])))[0].tolist())

    def stays(self, held: bool = False) -> Iterator[Stay]:
        """`held` says that something else, such as a depot, carries the craft from the end on."""
        for id, time_s in self._captures.items():
            target = self.mission.world.target(id)
            yield Stay.adrift(REMOVED, target.mass_kg, target.area_m2, self.orbit_at(time_s))
        yield from self.craft_stays(held)
        yield from self._released()
        yield from self.shed()
        yield self.if_stranded()

    def craft_stays(self, held: bool = False, since_s: float = 0.0) -> Iterator[Stay]:
        state, sail_m2 = self.state, self.state.sail.area_m2
        start_s = (
            self.mission.craft.memory.phases[0].start_s if self.mission.craft.memory.phases else state.time_s
        )
        start_s = max(start_s, since_s)
        cargo_m2 = {id: self.mission.world.target(id).area_m2 for id in self.aboard}
        if len(self._samples) and state.time_s > start_s:
            times_s = middles_s(start_s, state.time_s)
            rows = self._rows(times_s)
            orbits = _orbits(rows)
            areas_m2 = self._bare_m2 + sum(
                (times_s > self._captures.get(id, 0.0)) * each for id, each in cargo_m2.items()
            )
            sailing = rows["sail_out"] * sail_m2 > 0
            for what, part in (CRAFT, ~sailing), (SAILS, sailing):
                if part.any():
                    yield Stay(
                        what,
                        float(rows["mass_kg"][part].mean()),
                        float(np.broadcast_to(areas_m2, POINTS)[part].mean()),
                        float(np.median(orbits[part, 2])),
                        dwell_s(orbits[part, 0], orbits[part, 1], (state.time_s - start_s) / POINTS),
                        sail_m2=sail_m2 * float(rows["sail_out"][part].mean()),
                    )
        if state.fate != REENTERED and not held:
            area_m2 = self._bare_m2 + sum(cargo_m2.values())
            left = Stay.adrift(STRANDED, state.body.mass_kg, area_m2, Shape.of(state.body), self.own_kg)
            yield (
                replace(left, what=SAILS, sail_m2=sail_m2 * state.sail.opened)
                if sail_m2 * state.sail.opened
                else left
            )

    def if_stranded(self) -> Stay:
        """Dead where it does its work: at its first capture, or else on the highest orbit that it reaches."""
        times_s = [*self._captures.values()][:1] or middles_s(0.0, self.state.time_s)[::20].tolist()
        orbit = max(map(self.orbit_at, [*times_s, *[0.0] * (not self._captures)]))
        return Stay.adrift(IF_STRANDED, self.mission.setup.scenario.craft.mass_kg, self._bare_m2, orbit)

    @property
    def _bare_m2(self) -> float:
        return self.mission.craft.datasheet.mean_area_m2

    @cached_property
    def _captures(self) -> dict[int, float]:
        return {each.details["target"]: each.time_s for each in self.mission.world.events.of_kind("capture")}

    def _rows(self, times_s: np.ndarray) -> np.ndarray:
        return self._samples[
            np.searchsorted(self._samples["time_s"], times_s).clip(max=len(self._samples) - 1)
        ]

    def _released(self) -> Iterator[Stay]:
        world = self.mission.world
        for id, fall in world.falls.items():
            target, tape, orbit = world.target(id), world.tapes.get(id), Shape.of(fall.body)
            up = fall.reentry_s is None
            has_kit = bool(KIT.table.of(self.mission.setup.scenario).count)
            yield Stay(
                "objects on tethers" if tape else "objects with kits" if has_kit else "released objects",
                fall.body.mass_kg,
                target.area_m2,
                orbit.inclination_rad,
                dwell_of_fall_s(fall),
                orbit if up else None,
                max(fall.body.mass_kg - target.mass_kg * (id in self._captures), 0.0) * up,
                tether_m=tape.tether.length_m if tape else 0.0,
                tape_width_m=tape.tether.width_m if tape else 0.0,
            )

    def shed(self) -> Iterator[Stay]:
        """Nets whose lines have parted, and the stack that the kits came on."""
        world, kits = self.mission.world, KIT.table.of(self.mission.setup.scenario)
        net_kg = self.mission.craft.datasheet.net_mass_kg
        for event in world.events.of_kind("line_parted"):
            yield Stay.adrift("nets", net_kg, _NET_M2_KG * net_kg, self.orbit_at(event.time_s), net_kg)
        stack = self.state.kits.stack_id
        if kits.count > 1 and stack not in (*self.aboard, *world.falls):
            mass_kg = kits.stack_frame_kg + self.state.kits.waiting * kits.mass_kg
            yield Stay.adrift(
                "the stack of kits", mass_kg, world.target(stack).area_m2, self.orbit_at(0.0), mass_kg
            )
