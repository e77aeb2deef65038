"""Which parts survive a re-entry, each as one tumbling lump of one material.

The craft falls whole to 78 km, as ORSAT and DAS also assume. Each part then starts cold, is heated over its whole
surface, oxidises, radiates, and melts away from within, so it keeps its outline. No part shields another.
"""

import math
from typing import NamedTuple

import numpy as np

from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2, STEFAN_BOLTZMANN_W_M2_K4
from twin.dynamics.hypersonic import heat_flux_w_m2, knudsen_number, rarefaction, tumbling_drag_coefficient
from twin.environment.atmosphere import exponential_kg_m3

BREAK_UP_M = 78e3
HARMLESS_J = 15.0
_PERSON_M = 0.6
_MEAN_SHARE = 0.275
"""Of the stagnation flux, over the whole of a tumbling sphere."""
_AIR_J_KG_K, _START_K = 1100.0, 300.0
_SUBSONIC_DRAG = 0.6
_REACTING = 0.5 * 0.232
"""Of the air that reaches the wall: its oxygen, of which half is taken to react."""


class Material(NamedTuple):
    density_kg_m3: float
    heat_j_kg_k: float
    """The mean up to its melting."""
    melting_k: float
    fusion_j_kg: float
    emissivity: float
    oxidation_j_kg: float = 0.0
    """For each kilogram of oxygen."""


MATERIALS = {
    "aluminium": Material(2700.0, 1010.0, 870.0, 390e3, 0.15, 35e6),
    "steel": Material(7900.0, 600.0, 1700.0, 280e3, 0.35, 17e6),
    "titanium": Material(4430.0, 800.0, 1940.0, 390e3, 0.4, 30e6),
    "copper": Material(8900.0, 430.0, 1356.0, 205e3, 0.2),
    "tungsten": Material(19300.0, 160.0, 3690.0, 220e3, 0.2),
    "glass": Material(2200.0, 1150.0, 2000.0, 150e3, 0.8),
    "plastic": Material(1500.0, 1500.0, 700.0, 250e3, 0.8),
}
"""Handbook values, which are unverified."""


class Piece(NamedTuple):
    name: str
    material: str
    mass_kg: float
    surface_m2: float
    """Of its convex outline. Its mean cross-section is a quarter of this."""
    copies: int = 1


class Fate(NamedTuple):
    demise_m: float | None
    """The height at which the last of it melts. None if it lands."""
    mass_kg: float
    energy_j: float


def casualty_area_m2(piece: Piece, fate: Fate) -> float:
    """Of all its copies: where a person who stands would be struck."""
    return piece.copies * (_PERSON_M + math.sqrt(piece.surface_m2 / 4)) ** 2 * (fate.energy_j > HARMLESS_J)


def box_surface_m2(size_m: list[float]) -> float:
    return 2 * float(np.dot(size_m, np.roll(size_m, 1)))


def fates(whole: Piece, pieces: list[Piece]) -> list[Fate]:
    """After a natural decay."""
    fall = _Fall(120e3, math.sqrt(MU_EARTH_M3_S2 / (EARTH_RADIUS_M + 120e3)), math.radians(-0.1))
    while fall.height_m > BREAK_UP_M:
        fall = fall.after(whole.mass_kg, whole.surface_m2)[0]
    return [_fate(piece, fall) for piece in pieces]


class _Fall(NamedTuple):
    height_m: float
    speed_m_s: float
    slope_rad: float

    def after(self, mass_kg: float, surface_m2: float) -> tuple["_Fall", float]:
        """One step on, and its length. It is short enough that neither the speed nor the air changes much."""
        height_m, speed_m_s, slope_rad = self
        density, radius_m = exponential_kg_m3(height_m / 1e3), EARTH_RADIUS_M + height_m
        drag = tumbling_drag_coefficient(
            2.2, rarefaction(knudsen_number(density, math.sqrt(surface_m2 / math.pi)))
        )
        braking_m_s2 = density * speed_m_s**2 / 2 * drag * surface_m2 / 4 / mass_kg
        gravity_m_s2 = MU_EARTH_M3_S2 / radius_m**2
        step_s = min(2.0, 0.01 * speed_m_s / braking_m_s2, 0.02 * speed_m_s / gravity_m_s2)
        return _Fall(
            height_m + speed_m_s * math.sin(slope_rad) * step_s,
            speed_m_s - (braking_m_s2 + gravity_m_s2 * math.sin(slope_rad)) * step_s,
            slope_rad + (speed_m_s / radius_m - gravity_m_s2 / speed_m_s) * math.cos(slope_rad) * step_s,
        ), step_s


def _fate(piece: Piece, fall: _Fall) -> Fate:
    material, mass_kg, temperature_k = MATERIALS[piece.material], piece.mass_kg, _START_K
    nose_m = math.sqrt(piece.surface_m2 / (4 * math.pi))
    while fall.speed_m_s > 1e3 and fall.height_m > 0:
        energy_j_kg = fall.speed_m_s**2 / 2
        given_j_kg = max(0.0, energy_j_kg - _AIR_J_KG_K * temperature_k) + _REACTING * material.oxidation_j_kg
        cold_w_m2 = heat_flux_w_m2(exponential_kg_m3(fall.height_m / 1e3), fall.speed_m_s, nose_m)
        flux_w_m2 = _MEAN_SHARE * cold_w_m2 * given_j_kg / energy_j_kg
        radiated_w_m2 = material.emissivity * STEFAN_BOLTZMANN_W_M2_K4 * temperature_k**4
        fall, step_s = fall.after(mass_kg, piece.surface_m2)
        capacity_j_k = (
            mass_kg * material.heat_j_kg_k + 4 * radiated_w_m2 / temperature_k * piece.surface_m2 * step_s
        )
        temperature_k += (flux_w_m2 - radiated_w_m2) * piece.surface_m2 * step_s / capacity_j_k
        if temperature_k > material.melting_k:
            mass_kg -= (temperature_k - material.melting_k) * capacity_j_k / material.fusion_j_kg
            temperature_k = material.melting_k
        if mass_kg < 0.01 * piece.mass_kg:
            return Fate(fall.height_m, 0.0, 0.0)
    weight_n = mass_kg * MU_EARTH_M3_S2 / EARTH_RADIUS_M**2
    return Fate(
        None, mass_kg, mass_kg * weight_n / (exponential_kg_m3(0.0) * _SUBSONIC_DRAG * piece.surface_m2 / 4)
    )
