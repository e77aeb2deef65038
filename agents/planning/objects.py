"""The candidates as columns: their orbits on the mission's clock, and what is known of their sizes."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from agents.navigation.orbit import Orbit
from twin.astro.constants import EARTH_RADIUS_M, J2, MU_EARTH_M3_S2
from twin.astro.mean_elements import secular_rates_of_many
from twin.catalog.catalog import Catalog
from twin.catalog.element_set import ElementSet
from twin.catalog.sgp4_theory import BALLISTIC_M2_KG_PER_BSTAR, SGP4_RADIUS_M, sgp4_density_kg_m3
from twin.catalog.surveillance_report import Report


@dataclass(frozen=True)
class Orbits:
    """Many `Orbit`s, as arrays that broadcast. As in an element set, J3's part of the eccentricity is left out."""

    time_s: Any
    semi_major_axis_m: Any
    latitude_rad: Any
    eccentricity: Any
    inclination_rad: Any
    raan_rad: Any
    decay_rate_m_s: Any

    @classmethod
    def of(cls, orbit: Orbit) -> Self:
        plain = replace(orbit, eccentricity=orbit.eccentricity - orbit.frozen_eccentricity)
        return cls(*(np.array([getattr(plain, field.name)]) for field in fields(cls)))

    def __getitem__(self, index: Any) -> "Orbits":
        return Orbits(*(column[index] for column in vars(self).values()))

    @property
    def perigee_m(self) -> Any:
        """As an altitude."""
        return self.semi_major_axis_m * (1 - np.abs(self.eccentricity)) - EARTH_RADIUS_M

    @property
    def apogee_m(self) -> Any:
        return self.semi_major_axis_m * (1 + np.abs(self.eccentricity)) - EARTH_RADIUS_M

    @property
    def normal(self) -> np.ndarray:
        """The pole of each plane, along the last axis."""
        sin_i = np.sin(self.inclination_rad)
        node = self.raan_rad
        return np.stack([sin_i * np.sin(node), -sin_i * np.cos(node), np.cos(self.inclination_rad)], axis=-1)

    def at(self, time_s: Any) -> "Orbits":
        dt = time_s - self.time_s
        a = self.semi_major_axis_m
        sunk_m = np.clip(self.decay_rate_m_s * dt, -a / 2, a / 2)
        node, perigee, anomaly = secular_rates_of_many(
            a + sunk_m / 2, np.abs(self.eccentricity), self.inclination_rad
        )
        columns = np.broadcast_arrays(
            time_s,
            a + sunk_m,
            self.latitude_rad + (perigee + anomaly) * dt,
            self.eccentricity * np.exp(1j * perigee * dt),
            self.inclination_rad,
            self.raan_rad + node * dt,
            self.decay_rate_m_s,
        )
        return Orbits(*columns)

    def one(self, row: int) -> Orbit:
        orbit = Orbit(*(column[row].item() for column in vars(self).values()))
        return replace(orbit, eccentricity=orbit.eccentricity + orbit.frozen_eccentricity)


@dataclass(frozen=True)
class Objects:
    """One row an object. Its orbit is as of its element set's epoch."""

    id: np.ndarray
    name: np.ndarray
    designator: np.ndarray
    size_m: np.ndarray
    area_m2: np.ndarray
    mass_kg: np.ndarray
    size_basis: np.ndarray
    """Where the size is from: "known", "size class" or "estimated"."""
    published_decay_m_s: np.ndarray
    down_s: np.ndarray
    """When the catalog says that it came down, or infinity."""
    orbits: Orbits

    def __len__(self) -> int:
        return len(self.id)

    def __getitem__(self, index: Any) -> "Objects":
        return Objects(*(column[index] for column in vars(self).values()))

    def row(self, id: int) -> int:
        return int(np.flatnonzero(self.id == id)[0])

    def updated(self, reports: Sequence[Report], epoch_s: float) -> "Objects":
        """With fresh element sets in place of the catalog's."""
        fresh = replace(self, orbits=self.orbits[np.arange(len(self))])
        for each in (report.element_set for report in reports):
            for name, value in vars(published_orbits(each, epoch_s, each.decay_rate_m_s)).items():
                getattr(fresh.orbits, name)[self.id == each.id] = value
        return fresh


def decay_rates_m_s(catalog: Catalog) -> np.ndarray:
    """The rates that B* stands for: SGP4's C1 (Hoots and Roehrich 1980)."""
    a = catalog.semi_major_axis_m
    e = catalog.eccentricity
    floor_m = SGP4_RADIUS_M + 78e3
    height_m = np.maximum(a - floor_m, 1.0)
    eta = np.minimum(a * e / height_m, 0.999)
    oblate = 0.375 * J2 * SGP4_RADIUS_M**2 / (a * height_m) * (3 * np.cos(catalog.inclination_rad) ** 2 - 1)
    oblate *= (8 + 3 * eta**2 * (8 + eta**2)) / (1 - eta**2)
    shape = (1 + 1.5 * eta**2 + e * eta * (4 + eta**2) + oblate) / (1 - eta**2) ** 3.5
    density_kg_m3 = sgp4_density_kg_m3(height_m + 78e3) * shape
    return -BALLISTIC_M2_KG_PER_BSTAR * catalog.bstar * density_kg_m3 * np.sqrt(MU_EARTH_M3_S2 * a)


def published_orbits(sets: Catalog | ElementSet, epoch_s: float, decay_rate_m_s: Any) -> Orbits:
    return Orbits(
        sets.epoch_s - epoch_s,
        sets.semi_major_axis_m,
        sets.arg_perigee_rad + sets.mean_anomaly_rad,
        sets.eccentricity * np.exp(1j * sets.arg_perigee_rad),
        sets.inclination_rad,
        sets.raan_rad,
        decay_rate_m_s,
    )
