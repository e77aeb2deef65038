"""What is about to pass a craft: the catalog's objects by screening, or others drawn from the flux.

An object that is no target truly follows its element set. The ground sees it, and the craft, with an error.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from scenarios.loading.setup import Setup
from subsystems.vehicle.vehicle import Vehicle
from twin.astro.apsides import apsides
from twin.astro.constants import DAY_S, HOUR_S
from twin.catalog.batch_sgp4 import Propagators
from twin.catalog.bodies.sizes import sizes_when_hit
from twin.catalog.catalog import Catalog
from twin.core.arrays import Floats
from twin.core.noise import generator
from twin.dynamics.propagate import Reentered, Trajectory
from twin.geometry.vectors import vec
from twin.risk.crossings import Crossing, drawn_crossings
from twin.risk.encounter import Encounter, Path, orbit_axes
from twin.risk.traffic import is_whole, shell_shares, traffic_around
from twin.world.world import World

_DRAWN_S = 10 * DAY_S
"""Encounters are drawn for so long at once, by the orbit at its start."""
_USUAL_SCREENED_DAYS, _FRESH_S = 7.0, 14 * DAY_S
_FEW_OBJECTS = 1000
_REACH_SIGMAS, _LARGEST_M = 6.0, 10.0
_SAME_S = 600.0
_SLOWEST_M_S = 100.0
"""A slower object is a target, and guidance keeps clear of it."""


@dataclass
class Threat:
    """An approach, and how far the ground has got with it. It is plain data."""

    time_s: float
    radius_m: float
    """The other object's."""
    errors: Floats
    """Of what the ground sees, in sigmas."""
    id: int | None = None
    state: Floats | None = None
    """The other object's. That of a drawn one is fixed only if the craft is told to dodge it."""
    crossing: Crossing | None = None
    warned: bool | None = None
    answered: bool = False

    @property
    def name(self) -> str:
        return "an object drawn from the flux" if self.id is None else f"object {self.id}"

    def is_same(self, other: "Threat") -> bool:
        return self.id is not None and self.id == other.id and abs(self.time_s - other.time_s) < _SAME_S

    def other_beside(self, own: Floats) -> Floats:
        return (
            self.crossing.state_beside(own)
            if self.state is None and self.crossing
            else np.asarray(self.state)
        )


class Lookout:
    def __init__(self, setup: Setup, world: World, vehicle: Vehicle) -> None:
        scenario = setup.scenario
        self.settings, self.world, self.vehicle = scenario.avoidance, world, vehicle
        self.warning_s = self.settings.warning_h * HOUR_S
        self._catalog, self._fragments_m = setup.catalog, setup.fragments_m
        lengths = "radial_m", "along_track_m", "cross_track_m", "semi_major_axis_m"
        usual = scenario.surveillance.accuracy
        self._accuracy = replace(
            usual, **{key: getattr(usual, key) * self.settings.error_share for key in lengths}
        )
        self._screened_until_s = vehicle.state.time_s + _screened_days(setup) * DAY_S
        self._changes = 0.0, 0.0
        """The ΔV and the sail at the last screening. If either changes, all that lies ahead is screened again."""

    def threats(self, start_s: float) -> tuple[list[Threat], float]:
        """Those from this time on, and the time up to which they reach."""
        if start_s >= self._screened_until_s:
            return self._drawn(start_s, start_s + _DRAWN_S), start_s + _DRAWN_S
        stop_s = min(start_s + self.warning_s / 2, self._screened_until_s)
        unlisted = [] if is_whole(self._catalog) else self._drawn(start_s, stop_s)
        now_s, before = self.world.clock.now, self._changes
        self._changes = self.vehicle.delta_v_by(now_s), self.vehicle.state.sail.opened
        return [*self._screened(start_s if self._changes == before else now_s, stop_s), *unlisted], stop_s

    def notice_s(self, start_s: float) -> float:
        """How long before a span its threats are to be found. A screening is as late as it can be, to be fresh."""
        return self.warning_s / (2 if start_s < self._screened_until_s else 1)

    def as_seen(self, threat: Threat, own: Floats) -> Encounter:
        """By the ground, if the craft will be in this state. Its radius holds all of it, and any sail."""
        craft, other = self.vehicle.state, threat.other_beside(own)
        roots = self._root(own), self._root(other)
        seen = other + np.hstack(roots) @ threat.errors
        radius_m = max(craft.structure.radius_m, math.sqrt(craft.sail.area_m2 * craft.sail.opened / 2))
        instant_s = self.world.environment.epoch_s + threat.time_s
        return Encounter(instant_s, np.array([own, seen]), roots, radius_m + threat.radius_m)

    def coasting(self) -> Path:
        """The craft's path from now on, if it makes no burn."""
        environment, now_s = self.world.environment, self.world.clock.now
        flight = Trajectory(environment, self.vehicle.body_now(), now_s, "cowell")

        def state_at(instant_s: float) -> list[float]:
            try:
                body = flight.body_at(max(instant_s - environment.epoch_s, now_s))
            except Reentered:
                return [math.nan] * 6
            return [*body.r_gcrf, *body.v_gcrf]

        return lambda instants_s: np.reshape(list(map(state_at, instants_s.tolist())), (-1, 6))

    def _root(self, state: Floats) -> Floats:
        return self._accuracy.error_basis(vec(state[:3]), vec(state[3:]), self.warning_s)

    def _reach_m(self, state: Floats) -> tuple[float, float]:
        """Radially and sideways. What passes further off is neither a hit nor a warning."""
        sigmas_m = math.sqrt(2) * np.linalg.norm(orbit_axes(state) @ self._root(state)[:3], axis=1)
        return _REACH_SIGMAS * sigmas_m[0] + _LARGEST_M, _REACH_SIGMAS * sigmas_m[1:].max() + _LARGEST_M

    def _drawn(self, start_s: float, stop_s: float) -> list[Threat]:
        state = self.vehicle.rough_state_now()
        perigee_m, apogee_m, inclination_rad = apsides(state[None])
        draw = generator(self.world.seed, "crossings", self.vehicle.name, round(start_s))
        span_s, shares, traffic = (
            stop_s - start_s,
            shell_shares(perigee_m, apogee_m)[0],
            traffic_around(self._catalog),
        )
        found = drawn_crossings(traffic, inclination_rad[0], shares, span_s, self._reach_m(state), draw)
        return [
            Threat(start_s + each.share * span_s, each.radius_m, _errors(draw), crossing=each)
            for each in found
        ]

    def _screened(self, start_s: float, stop_s: float) -> list[Threat]:
        from twin.risk.screening import in_gcrf, in_teme, screen_path

        world, epoch_s = self.world, self.world.environment.epoch_s
        objects, radii_m = _prepared(self._catalog, self._fragments_m)
        within_m = self._reach_m(self.vehicle.rough_state_now())[1]
        found = screen_path(in_teme(self.coasting()), objects, epoch_s + start_s, epoch_s + stop_s, within_m)
        ids = self._catalog.id[found.rows[:, 1]].tolist()
        fast = np.linalg.norm(found.states[:, 1, 3:] - found.states[:, 0, 3:], axis=1) > _SLOWEST_M_S
        states = in_gcrf(found.states[:, 1], found.instants_s)
        return [
            Threat(
                instant_s - epoch_s,
                radii_m[row],
                _errors(generator(world.seed, "approach", id, round(instant_s))),
                id,
                state,
            )
            for id, row, instant_s, state, is_fast in zip(
                ids, found.rows[:, 1], found.instants_s.tolist(), states, fast, strict=True
            )
            if is_fast and not world.target(id).captured
        ]


def _screened_days(setup: Setup) -> float:
    """A whole catalog takes a second a day, and tells no more than the flux does of a craft whose place is made up."""
    scenario, catalog, orbit = setup.scenario, setup.catalog, setup.scenario.insertion
    if scenario.avoidance.screened_days is not None:
        return scenario.avoidance.screened_days
    fresh = not catalog.synthetic and abs(setup.epoch_s - catalog.median_epoch_s) < _FRESH_S
    worth_it = orbit.element_set or orbit.position_km or len(catalog) <= _FEW_OBJECTS
    return _USUAL_SCREENED_DAYS if fresh and worth_it and not scenario.fleet else 0.0


def _errors(draw: np.random.Generator) -> Floats:
    """One for each column of the two objects' roots."""
    return draw.standard_normal(14)


@lru_cache(1)
def _prepared(catalog: Catalog, fragments_m: tuple[float, float]) -> tuple[Propagators, Floats]:
    return Propagators(catalog), sizes_when_hit(catalog, fragments_m).size_m / 2
