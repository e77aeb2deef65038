"""The true flight of a body with a kit on it: the wait, the burn, and the fall to the top of the atmosphere."""

import math

from subsystems.disposal.kits import Kits
from twin.astro.constants import DAY_S, HOUR_S, STANDARD_GRAVITY_M_S2
from twin.astro.ground_track import place_under
from twin.core.noise import generator
from twin.dynamics.body import REENTRY_ALTITUDE_M, Body
from twin.dynamics.cowell import cowell_step
from twin.dynamics.propagate import Trajectory
from twin.environment.sky import altitude_m
from twin.geometry.vectors import dot, norm, unit, vec
from twin.world.world import World

_STEP_S = 2.0
_LONGEST_FALL_S = 2 * HOUR_S


def fly_kit(
    world: World, kits: Kits, id: int, body: Body, time_s: float, ignition_s: float, delta_v_m_s: float
) -> None:
    """Work out the whole flight now. A body that the burn does not bring down is left to decay."""
    if kits.thrust_n == 0.0 or ignition_s > world.end_s - DAY_S / 8:
        world.let_fall(id, body, time_s, None)
        return
    body = Trajectory(world.environment, body, time_s, "cowell").body_at(ignition_s)
    time_s, gained_m_s = _burn(world, kits, id, body, ignition_s, delta_v_m_s)
    text = f"The kit slows object {id} by {gained_m_s:.0f} m/s"
    world.events.add(ignition_s, f"object {id}", "kit_burn", text, target=id, delta_v_m_s=gained_m_s)
    give_up_s = time_s + _LONGEST_FALL_S
    while time_s < give_up_s:
        sky = world.environment.sky_at(time_s)
        if altitude_m(sky, body.r_gcrf) <= REENTRY_ALTITUDE_M:
            _note_entry(world, id, body, time_s)
            break
        cowell_step(body, sky, time_s, _STEP_S)
        time_s += _STEP_S
    world.let_fall(id, body, time_s, None)


def _burn(
    world: World, kits: Kits, id: int, body: Body, time_s: float, delta_v_m_s: float
) -> tuple[float, float]:
    """Burn the kit retrograde until it has given the ΔV or its tank is dry. Returns the end time and the true ΔV."""
    error = vec(generator(world.seed, "kit", id).normal(0.0, kits.burn_error, 3))
    exhaust_m_s = kits.specific_impulse_s * STANDARD_GRAVITY_M_S2
    gained_m_s = 0.0
    dry_kg = body.mass_kg - kits.propellant_kg
    last_kg = max(dry_kg, body.mass_kg * math.exp(-delta_v_m_s / exhaust_m_s))
    while body.mass_kg > last_kg:
        cowell_step(body, world.environment.sky_at(time_s), time_s, _STEP_S / 2)
        after_kg = max(last_kg, body.mass_kg - kits.thrust_n * _STEP_S / exhaust_m_s)
        kick = (error - unit(body.v_gcrf)) * (exhaust_m_s * math.log(body.mass_kg / after_kg))
        body.v_gcrf += kick
        body.mass_kg = after_kg
        gained_m_s = gained_m_s + norm(kick)
        cowell_step(body, world.environment.sky_at(time_s), time_s + _STEP_S / 2, _STEP_S / 2)
        time_s += _STEP_S
    return time_s, gained_m_s


def _note_entry(world: World, id: int, body: Body, time_s: float) -> None:
    latitude_deg, longitude_deg = map(
        math.degrees, place_under(body.r_gcrf, world.environment.epoch_s + time_s)
    )
    slope_deg = math.degrees(math.asin(dot(unit(body.r_gcrf), unit(body.v_gcrf))))
    north = "NS"[latitude_deg < 0]
    east = "EW"[longitude_deg < 0]
    world.events.add(
        time_s,
        f"object {id}",
        "kit_entry",
        f"Object {id} enters the atmosphere at {abs(latitude_deg):.1f}° {north}, {abs(longitude_deg):.1f}° {east}",
        target=id,
        latitude_deg=latitude_deg,
        longitude_deg=longitude_deg,
        slope_deg=slope_deg,
    )
