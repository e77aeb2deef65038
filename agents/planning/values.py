"""What a target is worth. Each valuation gives an array with one value an object."""

import math

import numpy as np

from agents.planning.objects import Objects
from agents.planning.problem import Problem, Valuation
from twin.astro.constants import LIGHT_SPEED_M_S, SOLAR_FLUX_W_M2, YEAR_S
from twin.catalog.catalog import Catalog
from twin.core.errors import InputError, suggest
from twin.risk.harm import harm, harm_if_left
from twin.risk.traffic import shell_shares, traffic_around

VALUATIONS: dict[str, Valuation] = {}

_SENSOR_REACH_M = 1000.0
"""How far a target may stray across the track and still be in OSCaR's view."""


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
    He also proposes a value from conjunctions, which he does not compute. It counts here if it is given a weight.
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
    value = weights.base + weights.certainty * certainty + weights.out_of_plane * angle_rad
    if weights.conjunctions:
        value = value + weights.conjunctions * _against_mean(collisions_a_year(objects, problem.catalog))
    return value


@valuation
def risk(objects: Objects, problem: Problem) -> np.ndarray:
    """The collision risk removed, against the mean of these objects."""
    weights = problem.settings.weights
    return weights.base + weights.risk * _against_mean(risk_kg_per_year(objects, problem.catalog))


@valuation
def ledger(objects: Objects, problem: Problem) -> np.ndarray:
    """The fragments that its collisions would make over the rest of its life, against the mean of these objects."""
    weights = problem.settings.weights
    averted = harm_if_left(
        traffic_around(problem.catalog), *_orbits(objects), objects.area_m2, objects.mass_kg
    )
    return weights.base + weights.ledger * _against_mean(averted.fragments)


def _against_mean(amounts: np.ndarray) -> np.ndarray:
    return amounts / (amounts.sum() / max(len(amounts), 1) or 1.0)


def risk_kg_per_year(objects: Objects, catalog: Catalog) -> np.ndarray:
    return objects.mass_kg * collisions_a_year(objects, catalog)


def collisions_a_year(objects: Objects, catalog: Catalog) -> np.ndarray:
    """With tracked objects, on the cross-section of both bodies."""
    perigees_m, apogees_m, inclinations_rad = _orbits(objects)
    dwells_s = shell_shares(perigees_m, apogees_m) * YEAR_S
    return harm(
        traffic_around(catalog), dwells_s, inclinations_rad, objects.area_m2, objects.mass_kg
    ).collisions


def _orbits(objects: Objects) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return objects.orbits.perigee_m, objects.orbits.apogee_m, objects.orbits.inclination_rad
