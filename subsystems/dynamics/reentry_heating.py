"""What the air's heat does in a re-entry: hinges give way, walls melt, the frame parts and its pieces melt."""

import math

from subsystems.disposal.break_up import FUSION_J_KG, MELTING_K, SAIL_PART, strength_share
from subsystems.dynamics.heating import (
    apply_limits,
    battery_takes_charge,
    core_works,
    dissipation,
    heat_inside,
    heat_outside,
)
from subsystems.spacecraft.state import CraftState
from subsystems.thermal.nodes import ALUMINIUM_J_KG_K, CORE_NODE, FIRST_WALL, FIRST_WING
from twin.astro.constants import STEFAN_BOLTZMANN_W_M2_K4
from twin.core.jit import compiled
from twin.dynamics.hypersonic import face_force_m2, heat_flux_w_m2, rarefaction
from twin.geometry.vectors import Vec, dot

_HINGE_AREA_M2_KG = 0.04
"""A hinge is a lump of aluminium that shows the flow 2 cm² for 5 g, from whatever side."""
_SAIL_MELTS_W_M2 = 4e3
"""The heat flux that melts the sail: it holds a film at 520 K that radiates from both sides with emissivity 0.5."""
_LAST_KG = 1e-3
"""Pieces with less mass than this between them are gone."""


@compiled
def heat_craft(state: CraftState, upwind_body: Vec, step_s: float) -> None:
    """The thermal network, with the air's heat on each node that faces the flow."""
    entry = state.reentry
    thermal = state.thermal
    size_m = state.structure.size_m
    width_m = min(size_m.x, size_m.y, size_m.z)
    entry.heat_flux_w_m2 = flux = heat_flux_w_m2(entry.density_kg_m3, entry.airspeed_m_s, width_m)
    core_w, battery_w, harvest = dissipation(state, max(step_s, state.time_s - thermal.time_s))
    heat_outside(state, state.body.r_gcrf, state.rotation.attitude, False, harvest)
    for index in range(FIRST_WALL, thermal.count):
        node = thermal.nodes[index]
        cosine = dot(node.normal_body, upwind_body)
        node.heat_w += flux * node.area_m2 * (abs(cosine) if node.sides == 2 else max(0.0, cosine))
    _load_hinges(state, upwind_body)
    if state.sail.opened * state.sail.membrane > 0.0 and flux > _SAIL_MELTS_W_M2:
        entry.failing = SAIL_PART
    heat_inside(state, core_w, battery_w, step_s)
    _melt_walls(state)
    apply_limits(state, thermal.heater.power_w, battery_takes_charge(state), core_works(state))
    if thermal.nodes[CORE_NODE].temperature_k >= entry.break_up_k:
        entry.broken_up = True
        state.radio.contact = state.power.generation_w = state.power.load_w = 0.0


@compiled
def _load_hinges(state: CraftState, upwind_body: Vec) -> None:
    """A panel leaves when its hinge can no longer bear the air's moment, or its own root gives way."""
    entry = state.reentry
    nodes = state.thermal.nodes
    rarefied = rarefaction(state.reentry.knudsen)
    for index in range(state.hinges.count):
        hinge = state.hinges.units[index]
        panel = state.power.panels[hinge.panel]
        if panel.area_m2 > 0.0:
            joint = nodes[panel.node - 1]
            joint.heat_w += entry.heat_flux_w_m2 * _HINGE_AREA_M2_KG * joint.capacity_j_k / ALUMINIUM_J_KG_K
            windward = panel.normal_body * math.copysign(1.0, dot(panel.normal_body, upwind_body))
            push = face_force_m2(
                panel.area_m2, windward, upwind_body, state.surfaces.drag_coefficient, rarefied
            )
            load_n_m = entry.pressure_pa * abs(dot(push, windward)) * 0.5 * hinge.length_m
            entry.hinge_loads_n_m[index] = load_n_m
            overloaded = load_n_m > entry.hinge_strength_n_m * strength_share(joint.temperature_k)
            if overloaded or nodes[panel.node].temperature_k >= entry.panel_fails_k:
                entry.failing = index


@compiled
def _melt_walls(state: CraftState) -> None:
    """A wall at its melting point takes its latent heat, and after that passes all heat on to the frame."""
    core = state.thermal.nodes[CORE_NODE]
    for index in range(FIRST_WING - FIRST_WALL):
        wall = state.thermal.nodes[FIRST_WALL + index]
        excess_j = (wall.temperature_k - MELTING_K) * wall.capacity_j_k
        if excess_j > 0.0:
            latent_j = wall.capacity_j_k / ALUMINIUM_J_KG_K * FUSION_J_KG
            taken_j = min(excess_j, latent_j - state.reentry.melted_j[index])
            state.reentry.melted_j[index] += taken_j
            core.temperature_k += (excess_j - taken_j) / core.capacity_j_k
            wall.temperature_k = MELTING_K


@compiled
def pieces_area_m2(state: CraftState) -> float:
    """The mean cross-section of all the pieces, as equal cubes of the craft's own bulk density."""
    entry = state.reentry
    return (
        1.5 * entry.pieces * (state.body.mass_kg / (entry.pieces * entry.bulk_density_kg_m3)) ** (2.0 / 3.0)
    )


@compiled
def heat_pieces(state: CraftState, step_s: float) -> None:
    """The pieces are aluminium at one temperature, kept in the core's node. What melts is blown away."""
    entry = state.reentry
    body = state.body
    core = state.thermal.nodes[CORE_NODE]
    area_m2 = pieces_area_m2(state)
    emissivity = state.thermal.nodes[FIRST_WALL].emissivity
    side_m = math.sqrt(area_m2 / (1.5 * entry.pieces))
    entry.heat_flux_w_m2 = heat_flux_w_m2(entry.density_kg_m3, entry.airspeed_m_s, side_m)
    glow_w_m2 = 4.0 * emissivity * STEFAN_BOLTZMANN_W_M2_K4 * core.temperature_k**4
    core.temperature_k += (
        (entry.heat_flux_w_m2 - glow_w_m2) * area_m2 * step_s / (body.mass_kg * ALUMINIUM_J_KG_K)
    )
    if core.temperature_k > MELTING_K:
        left_kg = body.mass_kg * (1.0 - (core.temperature_k - MELTING_K) * ALUMINIUM_J_KG_K / FUSION_J_KG)
        body.mass_kg = left_kg if left_kg > _LAST_KG else 0.0
        core.temperature_k = MELTING_K
