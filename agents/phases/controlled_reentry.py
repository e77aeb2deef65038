"""Bringing a craft that is too heavy to burn up down over an empty ocean."""

import cmath
import math

from pydantic import Field

from agents.aborts import PhaseFailed
from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.guidance.controlled_reentry import EntryPlace, aim_entry, aim_from_apogee
from agents.navigation.orbit import Orbit
from agents.procedures.burns import burn_lead_s, largest_burn_m_s
from agents.procedures.lowering import slow_down, slowing_m_s
from agents.procedures.routines import coast, determine_orbit
from subsystems.interface.bus import Process
from subsystems.interface.tags import Tag
from twin.astro.constants import EARTH_RADIUS_M, HOUR_S
from twin.core.settings import Positive
from twin.geometry.vectors import norm

_NEAR_ENOUGH_M_S = 0.5


class ControlledReentrySettings(EntryPlace):
    staging_perigee_km: float = Field(180.0, ge=130)
    """Ordinary burns bring the perigee here. The last must do the rest in one firing."""
    perigee_km: float = Field(40.0, ge=-1000, le=80)
    latest_h: Positive = 24.0
    """How long to wait on the staging orbit for the pass that is nearest to the aim."""


@phase(
    ControlledReentrySettings,
    tags=[Tag.THRUSTING, Tag.DISPOSAL],
    devices=["thruster", "gnss"],
    leaves={"target": None},
)
def controlled_reentry(craft: Craft, settings: ControlledReentrySettings) -> Steps:
    """Lower the perigee in steps, then into the air with one burn. A craft that cannot goes to the next phase."""
    if craft.memory.crippled or craft.telemetry.sail_out or not craft.has("thruster"):
        return
    aim = settings.aim(settings.perigee_km)
    epoch_s = craft.almanac.epoch_s
    try:
        orbit = yield from determine_orbit(craft)
        entry = aim_entry(orbit, epoch_s, aim, craft.now_s, craft.now_s)
        if entry.delta_v_m_s > craft.delta_v_left_m_s:
            raise PhaseFailed(
                f"it takes {entry.delta_v_m_s:.0f} m/s, and {craft.delta_v_left_m_s:.0f} are left"
            )
        orbit = yield from _stage(
            craft, orbit, orbit.at(entry.burn_s).latitude_rad, settings.staging_perigee_km * 1e3
        )
        earliest_s = craft.now_s + burn_lead_s(craft)
        entry = aim_from_apogee(orbit, epoch_s, aim, earliest_s, earliest_s + settings.latest_h * HOUR_S)
        if entry.burn_s > craft.now_s + orbit.period_s:  # the air changes the period meanwhile
            yield from coast(craft, entry.burn_s - 0.4 * orbit.period_s)
            orbit = yield from determine_orbit(craft)
            entry = aim_from_apogee(orbit, epoch_s, aim, craft.now_s, craft.now_s)
        place = {
            "latitude_deg": math.degrees(entry.latitude_rad),
            "longitude_deg": math.degrees(entry.longitude_rad),
        }
        craft.log(
            "entry_aimed",
            "Aiming to enter at {latitude_deg:.0f}°, {longitude_deg:.0f}°".format(**place),
            **place,
        )
        yield from slow_down(craft, orbit, entry.burn_s, entry.delta_v_m_s)
    except PhaseFailed as why:
        craft.log("lowering_stopped", f"Gave up the controlled re-entry: {why}")
        return
    craft.fdir.enter(craft, None)
    yield from coast(craft, craft.now_s + orbit.period_s)


def _stage(craft: Craft, orbit: Orbit, latitude_rad: float, perigee_m: float) -> Process[Orbit]:
    """Burn at one argument of latitude, orbit after orbit, until the far side is low enough."""
    while True:
        at_s = orbit.next_pass_s(
            latitude_rad - cmath.phase(orbit.eccentricity), craft.now_s + burn_lead_s(craft)
        )
        here_m = norm(orbit.at(at_s).state_gcrf(craft.almanac.epoch_s)[0]) - EARTH_RADIUS_M
        opposite_m = 2 * (orbit.semi_major_axis_m - EARTH_RADIUS_M) - here_m
        wanted_m_s = slowing_m_s(here_m, opposite_m, perigee_m)
        if wanted_m_s < _NEAR_ENOUGH_M_S:
            return orbit
        yield from slow_down(craft, orbit, at_s, min(wanted_m_s, largest_burn_m_s(craft)))
        orbit = yield from determine_orbit(craft)
