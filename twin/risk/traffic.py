"""The flux of tracked objects on an orbit, from how a catalog fills the shells of low orbit (Kessler 1981).

Nodes and perigees are taken as random, and every object as moving at the circular speed. Two such orbits whose
planes differ by θ meet at a rate that goes as 1 / cos(θ / 2), so nearly opposed planes count most.
"""

import math
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from weakref import WeakKeyDictionary

import numpy as np

from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.catalog.bodies.sizes import sizes_when_hit
from twin.catalog.catalog import Catalog
from twin.core.arrays import Floats

SHELL_M = 20e3
HEIGHTS_M = np.arange(100e3, 2001e3, SHELL_M)
"""Of the shells' middles, above the equator's radius."""
TABLE = Path(__file__).parent / "data" / "traffic.npz"

_TILT_RAD = math.radians(2.0)
_TILTS_RAD = np.arange(91) * _TILT_RAD
_NODES_RAD = (np.arange(48) + 0.5) * math.pi / 48
_ROOTS = (np.arange(24) + 0.5) / 24
ANOMALIES_RAD, _WEIGHTS = math.pi * _ROOTS**2, 2 * _ROOTS / len(_ROOTS)
"""Eccentric anomalies over half an orbit, closest together at the perigee."""
_SPEEDS_M_S = np.sqrt(MU_EARTH_M3_S2 / (EARTH_RADIUS_M + HEIGHTS_M))
_VOLUMES_M3 = 4 * math.pi * (EARTH_RADIUS_M + HEIGHTS_M) ** 2 * SHELL_M
_LEAST_OF_EACH = {"debris": 5000, "payload": 1000, "rocket body": 500}
_FRAGMENTS_M = 0.1, 1.0


@dataclass(frozen=True, eq=False)
class Traffic:
    """Objects of like size and mass form a class."""

    source: str
    residents: Floats
    """How many are in each shell, on average, in the shape (inclinations, shells, classes)."""
    radii_m: Floats
    """Of the sphere with each class's mean cross-section."""
    masses_kg: Floats
    _seen: dict[int, tuple[Floats, float]] = field(default_factory=dict, repr=False)

    @staticmethod
    def of(catalog: Catalog, source: str) -> "Traffic":
        sizes = sizes_when_hit(catalog, _FRAGMENTS_M)
        keys = np.log(sizes.area_m2.clip(1e-4) * 3).round() + 1j * np.log(sizes.mass_kg.clip(1e-3)).round()
        classes = np.unique(keys, return_inverse=True)[1]
        count = classes.max() + 1
        axes_m = catalog.semi_major_axis_m
        swings_m, heights_m = axes_m * catalog.eccentricity, axes_m - EARTH_RADIUS_M
        groups = np.rint(catalog.inclination_rad / _TILT_RAD).astype(int) * count + classes
        shares = shell_shares(heights_m - swings_m, heights_m + swings_m, groups, len(_TILTS_RAD) * count)
        areas_m2, masses_kg = (np.bincount(classes, each) / np.bincount(classes) for each in sizes[1:3])
        return Traffic(
            source, shares.reshape(len(_TILTS_RAD), count, -1).mT, np.sqrt(areas_m2 / math.pi), masses_kg
        )

    def flux(self, inclination_rad: float) -> Floats:
        """Per m² of cross-section and second, in the shape (shells, classes)."""
        return self._met(inclination_rad)[0]

    def impact_m_s(self, inclination_rad: float) -> float:
        """The root mean square."""
        return self._met(inclination_rad)[1]

    def crossings(self, inclination_rad: float, shares: Floats) -> tuple[Floats, Floats]:
        """For an orbit with these shares of the shells: the angles at which others cross it, and the flux at each.

        The shapes are (inclinations, nodes) and (inclinations, nodes, classes).
        """
        cosines = _half_cosines(inclination_rad)
        by_tilt = np.einsum("tsc,s->tc", self.residents, shares * _SPEEDS_M_S / _VOLUMES_M3)
        return 2 * np.arccos(cosines), by_tilt[:, None] * (2 / math.pi / len(_NODES_RAD) / cosines)[..., None]

    def _met(self, inclination_rad: float) -> tuple[Floats, float]:
        if (key := round(math.degrees(inclination_rad) * 2)) not in self._seen:
            cosines = _half_cosines(math.radians(key / 2))
            rates = 2 / math.pi * (1 / cosines).mean(axis=1)
            flux = np.tensordot(rates, self.residents, 1) * (_SPEEDS_M_S / _VOLUMES_M3)[:, None]
            weights = self.residents.sum(axis=(1, 2))[:, None] / cosines + 1e-300
            speed_m_s = (
                2
                * np.interp(800e3, HEIGHTS_M, _SPEEDS_M_S)
                * math.sqrt(np.average(1 - cosines**2, weights=weights))
            )
            self._seen[key] = flux, float(speed_m_s)
        return self._seen[key]


def _half_cosines(inclination_rad: float) -> Floats:
    """Of the angle to each other plane, by its inclination and the difference of the nodes."""
    across = math.sin(inclination_rad) * np.outer(np.sin(_TILTS_RAD), np.cos(_NODES_RAD))
    return np.sqrt(
        ((1 + math.cos(inclination_rad) * np.cos(_TILTS_RAD)[:, None] + across) / 2).clip(1e-4, 1.0)
    )


def around(perigees_m: Floats, apogees_m: Floats) -> tuple[Floats, Floats]:
    """Heights around each orbit, and the share of its time that each stands for."""
    swings_m = ((apogees_m - perigees_m) / 2)[:, None] * np.cos(ANOMALIES_RAD)
    middles_m = ((apogees_m + perigees_m) / 2)[:, None]
    return middles_m - swings_m, (1 - swings_m / (middles_m + EARTH_RADIUS_M)) * _WEIGHTS


def shell_shares(
    perigees_m: Floats, apogees_m: Floats, groups: np.ndarray | None = None, count: int = 0
) -> Floats:
    """Of each orbit's time, in the shape (orbits, shells). With `groups`, they are added up in so many rows."""
    if groups is None:
        groups, count = np.arange(len(perigees_m)), len(perigees_m)
    heights_m, shares = around(perigees_m, apogees_m)
    below, beyond = np.divmod(((heights_m - HEIGHTS_M[0]) / SHELL_M + 1).clip(0, len(HEIGHTS_M) + 1), 1.0)
    width = len(HEIGHTS_M) + 3  # with room for what is outside
    places = (groups[:, None] * width + below.astype(int)).ravel()
    totals = np.bincount(places, (shares * (1 - beyond)).ravel(), count * width)
    totals += np.bincount(places + 1, (shares * beyond).ravel(), count * width)
    return np.asarray(totals, float).reshape(count, width)[:, 1:-2]


def is_whole(catalog: Catalog) -> bool:
    """Whether it holds all that is tracked, and not one cloud or the working satellites alone."""
    return not catalog.synthetic and all(
        (catalog.kind == kind).sum() >= least for kind, least in _LEAST_OF_EACH.items()
    )


_OF_CATALOGS: WeakKeyDictionary[Catalog, Traffic] = WeakKeyDictionary()


def traffic_around(catalog: Catalog) -> Traffic:
    """A whole catalog's own. Any other says little of what its objects would meet, so it gets the built-in table."""
    if catalog not in _OF_CATALOGS:
        _OF_CATALOGS[catalog] = (
            Traffic.of(catalog, "the catalog") if is_whole(catalog) else built_in_traffic()
        )
    return _OF_CATALOGS[catalog]


@cache
def built_in_traffic() -> Traffic:
    with np.load(TABLE) as table:
        return Traffic(
            str(table["source"]), table["residents"].astype(float), table["radii_m"], table["masses_kg"]
        )
