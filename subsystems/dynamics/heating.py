"""The thermal network in flight: what heats each node, and what the temperatures forbid.

Temperatures change slowly, so they catch up now and then, and not at every step of a fidelity.
"""

import math

from subsystems.dynamics.coarse_attitude import attitude_at, tumbles
from subsystems.dynamics.every_step import TIME_SLACK_S, next_multiple_s
from subsystems.power.battery import heater_has_power
from subsystems.power.solar_panels import cell_output_w
from subsystems.spacecraft.state import CraftState
from subsystems.thermal.heater import run_heater
from subsystems.thermal.network import conduct, is_within, note_extreme
from subsystems.thermal.nodes import BATTERY_NODE, CORE_NODE, FIRST_WALL, FIRST_WING
from twin.astro.constants import EARTH_RADIUS_M
from twin.astro.ellipse import turned_about
from twin.core.jit import compiled
from twin.environment.earthshine import ALBEDO, INFRARED_W_M2, mean_view_factor, view_factor
from twin.environment.radiation import solar_flux_w_m2, sunlight
from twin.geometry.quaternions import Quat, unrotate
from twin.geometry.vectors import Vec, cross, dot, norm, unit

SIX_DOF_EVERY_S = 10.0
COARSE_EVERY_S = 120.0
_POINTS_AN_ORBIT = 12
_MOST_ORBITS = 2
"""The most orbits of heating simulated in one step. Of a longer step, only the last ones are simulated."""


@compiled
def heat_is_due(state: CraftState) -> bool:
    return state.time_s >= state.thermal.due_s - TIME_SLACK_S


@compiled
def warm_in_place(state: CraftState, every_s: float) -> None:
    """Advance the temperatures to the present time, with the heating of the present position and attitude."""
    thermal = state.thermal
    step_s = state.time_s - thermal.time_s
    if step_s > 0.0:
        core_w, battery_w, harvest = dissipation(state, step_s)
        heat_outside(state, state.body.r_gcrf, state.rotation.attitude, False, harvest)
        heat_inside(state, core_w, battery_w, step_s)
        _note_extremes(state)
        apply_limits(state, thermal.heater.power_w, battery_takes_charge(state), core_works(state))
    thermal.due_s = next_multiple_s(state.time_s, every_s)


@compiled
def warm_along_orbit(state: CraftState) -> None:
    """Advance the temperatures to the present time along a circular orbit, in the commanded attitude or tumbling."""
    thermal = state.thermal
    r_gcrf = state.body.r_gcrf
    v_gcrf = state.body.v_gcrf
    since_s = state.time_s - thermal.time_s
    spin = cross(r_gcrf, v_gcrf) / dot(r_gcrf, r_gcrf)
    if since_s <= 0.0:
        return
    orbits = min(since_s * norm(spin) / (2.0 * math.pi), _MOST_ORBITS)
    points = math.ceil(orbits * _POINTS_AN_ORBIT)
    step_s = orbits * 2.0 * math.pi / norm(spin) / points
    core_w, battery_w, harvest = dissipation(state, since_s)
    tumbling = tumbles(state)
    heater_w = 0.0
    charging = 0
    working = 0
    for point in range(points):
        back_rad = (point + 0.5 - points) * step_s * norm(spin)
        r = turned_about(unit(spin), back_rad, r_gcrf)
        v = turned_about(unit(spin), back_rad, v_gcrf)
        heat_outside(
            state, r, state.rotation.attitude if tumbling else attitude_at(state, r, v), tumbling, harvest
        )
        heat_inside(state, core_w, battery_w, step_s)
        _note_extremes(state)
        heater_w += thermal.heater.power_w / points
        charging = charging + battery_takes_charge(state)
        working = working + core_works(state)
    apply_limits(state, heater_w, 2 * charging > points, 2 * working > points)
    thermal.due_s = next_multiple_s(state.time_s, COARSE_EVERY_S)


@compiled
def dissipation(state: CraftState, since_s: float) -> tuple[float, float, float]:
    """From the power system's accounts: the watts in the core and in the battery, and the share of the cells'
    output that was drawn. What is not drawn stays in the panels as heat."""
    power = state.power
    accounts = power.accounts
    seen = power.accounts_as_heat
    generated_j = accounts.generated - seen.generated
    harvest = 1.0 - (accounts.shunted - seen.shunted) / generated_j if generated_j > 0.0 else 0.0
    core_w = max(0.0, (accounts.consumed - seen.consumed) / since_s - power.heater_w)
    battery_w = (accounts.lost - seen.lost) / since_s
    seen.generated = accounts.generated
    seen.consumed = accounts.consumed
    seen.shunted = accounts.shunted
    seen.lost = accounts.lost
    return core_w, battery_w, harvest


@compiled
def heat_outside(state: CraftState, r_gcrf: Vec, attitude: Quat, tumbling: bool, harvest: float) -> None:
    """Sunlight, albedo and the Earth's infrared on each outer node, less what its cells deliver."""
    thermal = state.thermal
    sun_gcrf = state.ambient.sun_gcrf
    sun_body = unrotate(attitude, unit(sun_gcrf))
    nadir_body = unrotate(attitude, -unit(r_gcrf))
    sin_limb = min(1.0, EARTH_RADIUS_M / norm(r_gcrf))
    full_w_m2 = solar_flux_w_m2(sun_gcrf)
    direct_w_m2 = full_w_m2 * sunlight(r_gcrf, sun_gcrf)
    albedo_w_m2 = full_w_m2 * ALBEDO * max(0.0, -dot(sun_body, nadir_body))
    _follow_wings(state)
    for index in range(FIRST_WALL, thermal.count):
        node = thermal.nodes[index]
        sun = 0.25 * node.sides
        earth = mean_view_factor(sin_limb) * node.sides
        if node.sides and not tumbling:
            cos_sun = dot(node.normal_body, sun_body)
            cos_nadir = dot(node.normal_body, nadir_body)
            sun = max(0.0, cos_sun)
            earth = view_factor(cos_nadir, sin_limb)
            if node.sides == 2:
                sun = abs(cos_sun)
                earth = 2.0 * earth - cos_nadir * sin_limb * sin_limb
        light_w_m2 = node.absorptivity * (direct_w_m2 * sun + albedo_w_m2 * earth)
        node.heat_w = node.area_m2 * (light_w_m2 + node.emissivity * thermal.finish * INFRARED_W_M2 * earth)
    for index in range(state.power.count):
        panel = state.power.panels[index]
        node = thermal.nodes[panel.node if panel.area_m2 > 0.0 else panel.wall]
        cos_sun = 0.25 if tumbling else dot(panel.normal_body, sun_body)
        node.heat_w = max(0.0, node.heat_w - harvest * cell_output_w(panel, cos_sun, direct_w_m2))


@compiled
def _follow_wings(state: CraftState) -> None:
    """Update each wing's thermal node to its panel's normal and area. A folded wing exposes no area."""
    for index in range(state.power.count):
        panel = state.power.panels[index]
        if panel.node >= FIRST_WING:
            node = state.thermal.nodes[panel.node]
            node.normal_body = panel.normal_body
            node.area_m2 = panel.area_m2 * panel.exposed


@compiled
def heat_inside(state: CraftState, core_w: float, battery_w: float, step_s: float) -> None:
    """Add the dissipation and the heater, and let the time pass."""
    thermal = state.thermal
    thermal.nodes[CORE_NODE].heat_w = core_w
    thermal.nodes[BATTERY_NODE].heat_w = battery_w
    powered = heater_has_power(state.power, thermal.heater.rated_w)
    run_heater(thermal.heater, thermal.nodes[BATTERY_NODE], thermal.nodes[CORE_NODE], powered, step_s)
    thermal.heater_j += thermal.heater.power_w * step_s
    conduct(thermal, step_s)


@compiled
def battery_takes_charge(state: CraftState) -> bool:
    return is_within(state.thermal.battery_limits, state.thermal.nodes[BATTERY_NODE].temperature_k)


@compiled
def core_works(state: CraftState) -> bool:
    return is_within(state.thermal.core_limits, state.thermal.nodes[CORE_NODE].temperature_k)


@compiled
def _note_extremes(state: CraftState) -> None:
    if state.shutdown.passivated:  # nothing is left that the limits protect
        return
    thermal = state.thermal
    note_extreme(thermal.battery_limits, thermal.nodes[BATTERY_NODE].temperature_k)
    note_extreme(thermal.core_limits, thermal.nodes[CORE_NODE].temperature_k)


@compiled
def apply_limits(state: CraftState, heater_w: float, takes_charge: bool, works: bool) -> None:
    """Pass the heater's load to the power bus, and set the thermal cut-offs."""
    thermal = state.thermal
    power = state.power
    since_s = state.time_s - thermal.time_s
    thermal.time_s = state.time_s
    if not (state.reentry.begun or state.shutdown.passivated):
        thermal.uncharged_s += since_s * (not power.takes_charge)
        thermal.cut_off_s += since_s * thermal.cut_off
    power.heater_w = heater_w
    power.takes_charge = takes_charge
    thermal.cut_off = not works
