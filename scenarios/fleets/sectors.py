"""The fragments that a fleet is after, their sectors, and the depots at the sectors' barycentres."""

import math
from dataclasses import dataclass

import numpy as np

from agents.fleet.situation import Fragments, angles_rad
from agents.planning.candidates import candidates
from agents.planning.objects import Orbits
from agents.planning.settings import ChoiceSettings
from scenarios.loading.setup import Setup
from scenarios.schema.fleet import Depots, FleetSettings
from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.catalog.catalog import Catalog
from twin.catalog.sgp4_theory import brouwer_axis_m
from twin.core.errors import InputError

FIRST_DEPOT_ID = 990_000_001
_LEAST_INCLINATION_RAD = math.radians(5.0)


@dataclass(frozen=True)
class Pool:
    fragments: Fragments
    band: np.ndarray

    @property
    def highest(self) -> Orbits:
        return self.fragments.orbits[self.band == 0]


def wanted_fragments(setup: Setup, fleet: FleetSettings) -> Pool:
    """Those that pass the filter of `[phases.tracking]`, in its band of altitude or a lower one, at the epoch."""
    choice = setup.procedure.settings_of(ChoiceSettings) or ChoiceSettings()
    floors_km = fleet.lower_bands_km
    if floors_km:
        if not choice.altitude_km or floors_km[0] >= choice.altitude_km[0]:
            remedy = "Give floors below the first figure of phases.tracking.altitude_km, or an empty list."
            raise InputError(
                setup.locate("fleet.lower_bands_km"), "these are not below the fleet's band", remedy
            )
        floors_km = [choice.altitude_km[0], *floors_km]
        choice = choice.model_copy(update={"altitude_km": [floors_km[-1], choice.altitude_km[1]]})
    found = candidates(setup.catalog, setup.epoch_s, choice, setup.fragments_m)
    altitudes_km = (found.orbits.semi_major_axis_m - EARTH_RADIUS_M) / 1e3
    band = (altitudes_km[:, None] < np.array(floors_km[:-1])).sum(axis=1)
    sector = np.zeros(len(found), int)
    return Pool(Fragments(found.id, found.size_m, found.mass_kg, sector, found.orbits.at(0.0)), band)


def equal_sectors(orbits: Orbits, count: int, where: str) -> list[np.ndarray]:
    """The rows in each of so many ranges of node with equal numbers. The first starts after the widest gap."""
    if count > len(nodes := orbits.raan_rad % math.tau):
        remedy = "Lower it, widen the filter in [phases.tracking], or give another catalog."
        raise InputError(
            where, f"{len(nodes)} fragments pass the filter, too few for {count} sectors", remedy
        )
    order = np.argsort(nodes, kind="stable")
    widest = np.diff(nodes[order], prepend=nodes[order[-1]] - math.tau).argmax()
    return np.array_split(np.roll(order, -widest), count)


def barycentres(orbits: Orbits, sectors: list[np.ndarray]) -> Orbits:
    return circles(
        np.array([orbits.semi_major_axis_m[rows].mean() for rows in sectors]),
        np.array([orbits.inclination_rad[rows].mean() for rows in sectors]),
        np.array([np.unwrap(orbits.raan_rad[rows]).mean() % math.tau for rows in sectors]),
    )


def place_depots(pool: Pool, table: Depots, chasers: int, setup: Setup) -> Orbits:
    """The depots' orbits. Each fragment in the pool is also given its sector.

    That is the nearest depot's, unless the fragment is in one of the sectors from which the depots were placed.
    """
    sectors = []
    if table.orbits:
        altitude_km, tilt_deg, node_deg = np.array([list(dict(each).values()) for each in table.orbits]).T
        depots = circles(EARTH_RADIUS_M + altitude_km * 1e3, np.radians(tilt_deg), np.radians(node_deg))
    else:
        where = setup.locate("fleet.depots.count" if table.count else "fleet.count")
        sectors = equal_sectors(pool.highest, table.count or chasers, where)
        depots = barycentres(pool.highest, sectors)
    if np.sin(depots.inclination_rad).min() < math.sin(_LEAST_INCLINATION_RAD):
        remedy = "Choose orbits that are inclined to the equator by 5° or more."
        raise InputError(setup.locate("fleet.depots"), "low-thrust guidance needs a node to steer by", remedy)
    pool.fragments.sector[:] = angles_rad(pool.fragments.orbits, depots).argmin(axis=1)
    for index, rows in enumerate(sectors):
        pool.fragments.sector[np.flatnonzero(pool.band == 0)[rows]] = index
    return depots


def with_depots(catalog: Catalog, depots: Orbits, table: Depots, epoch_s: float) -> Catalog:
    """A depot is an object of the catalog like any other, so it drifts, is observed and is approached like one."""
    first_id = max(FIRST_DEPOT_ID, int(catalog.id.max(initial=0)) + 1)
    made = made_objects(first_id, "DEPOT", depots, table.size_m, table.mass_kg, epoch_s)
    return Catalog.joined([catalog, made])


def made_objects(
    first_id: int, name: str, orbits: Orbits, size_m: float, mass_kg: float, epoch_s: float
) -> Catalog:
    """On circular orbits."""
    a = orbits.semi_major_axis_m
    count = len(a)
    zeros = np.zeros(len(a))
    motion_rad_s = np.sqrt(MU_EARTH_M3_S2 / a**3)
    return Catalog(
        id=first_id + np.arange(count),
        name=np.array([f"{name} {index + 1}" for index in range(count)]),
        designator=np.full(count, ""),
        epoch_s=np.full(count, epoch_s),
        mean_motion_rad_s=motion_rad_s
        * (brouwer_axis_m(motion_rad_s, zeros, orbits.inclination_rad) / a) ** 1.5,
        eccentricity=zeros,
        inclination_rad=orbits.inclination_rad,
        raan_rad=orbits.raan_rad % math.tau,
        arg_perigee_rad=zeros,
        mean_anomaly_rad=zeros,
        bstar=zeros,
        kind=np.full(count, "payload"),
        size_m=np.full(count, size_m),
        mass_kg=np.full(count, mass_kg),
    )


def circles(radii_m: np.ndarray, inclinations_rad: np.ndarray, nodes_rad: np.ndarray) -> Orbits:
    zeros = np.zeros(len(radii_m))
    return Orbits(zeros, radii_m, zeros, zeros + 0j, inclinations_rad, nodes_rad, zeros)
