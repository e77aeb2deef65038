"""What a target is worth. Each valuation gives an array with one value an object."""

import math

import numpy as np

from agents.planning.objects import Objects
from agents.planning.problem import Problem, Valuation
from twin.astro.constants import EARTH_RADIUS_M, LIGHT_SPEED_M_S, SOLAR_FLUX_W_M2, YEAR_S
from twin.catalog.catalog import Catalog
from twin.core.errors import InputError, suggest

VALUATIONS: dict[str, Valuation] = {}

_SENSOR_REACH_M = 1000.0
"""How far a target may stray across the track and still be in OSCaR's view."""
_CLOSING_SPEED_M_S = 10e3
"""Typical of collisions in low orbit."""
_SHELLS_M = EARTH_RADIUS_M + np.arange(100e3, 3000e3, 25e3)
_AROUND = np.cos((np.arange(16) + 0.5) * math.pi / 16)


def valuation(function: Valuation) -> Valuation:
    """Make a function a valuation that `plan.value` can name."""
    VALUATIONS[function.__name__] = function
    return function


def named_valuation(name: str) -> Valuation:
    if name not in VALUATIONS:
        raise InputError("plan.value", f"there is no valuation {name!r}", suggest(name, VALUATIONS))
    return VALUATIONS[name]


def values_of(objects: Objects, problem: Problem, default: str) -> np.ndarray:
    """By the problem's own function, or the one that its settings name, or the method's default."""
    function = problem.value or named_valuation(problem.settings.value or default)
    values = np.asarray(function(objects, problem), dtype=float)
    if values.shape not in ((), (len(objects),)) or not np.isfinite(values).all():
        where = f"the valuation {getattr(function, '__name__', function)}"
        raise InputError(where, "it does not give a finite value for each object", "Return an array of them.")
    return np.broadcast_to(values, len(objects))


@valuation
def count(objects: Objects, problem: Problem) -> np.ndarray:
    """All are worth the same, so the cheapest tour wins."""
    return np.full(len(objects), problem.settings.weights.base)


@valuation
def area(objects: Objects, problem: Problem) -> np.ndarray:
    """The area collected, which Sprague (2016) counts, against the mean of these objects."""
    weights = problem.settings.weights
    return weights.base + weights.area * _against_mean(objects.area_m2)


@valuation
def hudnut(objects: Objects, problem: Problem) -> np.ndarray:
    """Hudnut (2021), appendix A.2.1: a base value, the certainty of the position, and the angle between planes.

    The position is off by what sunlight's pressure moves a free body since the element set's epoch.
    """
    weights = problem.settings.weights
    now_s = problem.start.time_s
    push_m_s2 = SOLAR_FLUX_W_M2 / LIGHT_SPEED_M_S * objects.area_m2 / objects.mass_kg
    strayed_m = np.maximum(0.5 * push_m_s2 * (now_s - objects.orbits.time_s) ** 2, 1.0)
    orbits = objects.orbits.at(now_s)
    start = problem.start
    across = np.sin(orbits.inclination_rad) * math.sin(start.inclination_rad)
    cos_angle = np.cos(orbits.inclination_rad) * math.cos(start.inclination_rad)
    angle_rad = np.arccos(np.clip(cos_angle + across * np.cos(orbits.raan_rad - start.raan_rad), -1, 1))
    certainty = np.log(_SENSOR_REACH_M / strayed_m)
    return weights.base + weights.certainty * certainty + weights.out_of_plane * angle_rad


@valuation
def risk(objects: Objects, problem: Problem) -> np.ndarray:
    """The collision risk removed, against the mean of these objects."""
    weights = problem.settings.weights
    return weights.base + weights.risk * _against_mean(risk_kg_per_year(objects, problem.catalog))


def _against_mean(amounts: np.ndarray) -> np.ndarray:
    return amounts / (amounts.sum() / max(len(amounts), 1) or 1.0)


def risk_kg_per_year(objects: Objects, catalog: Catalog) -> np.ndarray:
    """Mass times the yearly chance of being hit by a catalog object."""
    flux = flux_per_m2_year(catalog, objects.orbits.semi_major_axis_m, np.abs(objects.orbits.eccentricity))
    return objects.mass_kg * objects.area_m2 * flux


def flux_per_m2_year(catalog: Catalog, semi_major_axis_m: np.ndarray, eccentricity: np.ndarray) -> np.ndarray:
    """The catalog's density in spherical shells, averaged around each orbit, times the mean closing speed."""
    radii_m, shares = _around(catalog.semi_major_axis_m, catalog.eccentricity)
    residents = np.histogram(radii_m, _SHELLS_M, weights=shares)[0]
    density_per_m3 = np.pad(residents / np.diff(4 / 3 * math.pi * _SHELLS_M**3), 1)
    radii_m, shares = _around(semi_major_axis_m, eccentricity)
    met_per_m3 = (density_per_m3[np.searchsorted(_SHELLS_M, radii_m, "right")] * shares).sum(axis=1)
    return met_per_m3 * _CLOSING_SPEED_M_S * YEAR_S


def _around(semi_major_axis_m: np.ndarray, eccentricity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Radii at even steps of the eccentric anomaly, and the share of the time spent at each."""
    ratio = 1 - eccentricity[:, None] * _AROUND
    return semi_major_axis_m[:, None] * ratio, ratio / len(_AROUND)
