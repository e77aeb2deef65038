"""The phases of a chaser that leaves a de-orbit kit on each body, and goes back to the stack for the next."""

import math

import numpy as np
from pydantic import Field

from agents.aborts import PhaseFailed
from agents.berthing.departure import drift_joined, part
from agents.berthing.estimates import scene_of
from agents.berthing.final_approach import berth, leaving_safely
from agents.berthing.inspection import InspectionSettings, await_go, inspect
from agents.berthing.keep_out import inspection_station
from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.guidance.close.settings import GuidanceSettings
from agents.guidance.controlled_reentry import EntryPlace, aim_entry
from agents.guidance.transfer import Goal, plan_transfer
from agents.navigation.orbit import average_orbit, published_orbit
from agents.phases.tracking import TrackingSettings, tracking
from agents.planning.drift import FAR_STAGE_M
from agents.planning.problem import Leg
from agents.procedures.element_sets import await_element_sets
from agents.procedures.proximity.hold_points import ApproachSettings, close_in
from agents.procedures.target_choice import itinerary_of, latest_report, own_orbit
from subsystems.interface.bus import Process
from subsystems.interface.datasheet import KitSheet
from subsystems.interface.tags import Tag
from twin.astro.constants import DAY_S, HOUR_S, STANDARD_GRAVITY_M_S2
from twin.core.settings import NotNegative, Positive, Settings
from twin.geometry.quaternions import rotate
from twin.geometry.vectors import X_AXIS

LEAST_RETURN_DAYS = 2


class FetchSettings(Settings):
    max_days: float = Field(16.0, ge=LEAST_RETURN_DAYS, le=200)
    """The longest transfer back to the stack of kits."""
    day_price_m_s: NotNegative = 0.5
    """What a day saved on the way back is worth."""
    light_min: Positive = 10.0
    """The stack does not tumble, so a short look serves."""
    handling_s: Positive = 900.0
    """To move a kit from the stack into the craft."""


class FixSettings(EntryPlace):
    handling_s: float = Field(900.0, ge=60)
    """To clamp the kit on. The orbit is determined meanwhile."""
    perigee_km: float = Field(0.0, ge=-1000, le=80)
    """After the kit's burn."""
    earliest_h: float = Field(3.0, ge=1)
    latest_h: Positive = 48.0
    """The span after the release in which the kit may burn. A longer one holds a pass nearer to the aim."""


@phase(FetchSettings, tags=[Tag.THRUSTING, Tag.PROXIMITY, Tag.BERTHING], devices=["kit", "arm"])
def fetch_kit(craft: Craft, settings: FetchSettings) -> Steps:
    """Unless a kit is aboard: return to the stack, berth with it as with any body, take one, and leave."""
    kit = _kit(craft)
    memory = craft.memory
    if craft.telemetry.kits_aboard:
        return
    if not craft.telemetry.kits_waiting:
        raise PhaseFailed("no kit is left")
    if memory.cargo is None:
        yield from _meet_stack(craft, settings, kit)
        guidance = memory.settings.get("approach", GuidanceSettings())
        yield from leaving_safely(craft, guidance, _berth_with_stack(craft, settings, guidance))
    yield from drift_joined(craft, settings.handling_s)
    craft.bus.take_kit()
    memory.given_up_kg -= kit.mass_kg
    itinerary_of(craft).legs = []
    yield from part(craft, with_kit=True)


@phase(
    FixSettings,
    needs="approach",
    tags=[Tag.PROXIMITY, Tag.CAPTURE],
    devices=["kit", "arm"],
    leaves={"target": None, "cargo": None},
)
def fix_kit(craft: Craft, settings: FixSettings) -> Steps:
    """Clamp the kit to the held body, program its burn, and leave."""
    kit = _kit(craft)
    memory = craft.memory
    if memory.cargo is None or not craft.telemetry.kits_aboard:
        raise PhaseFailed("a kit can be fixed only to a body that the arm holds")
    fixes = yield from drift_joined(craft, settings.handling_s)
    orbit = average_orbit(craft.almanac.epoch_s, fixes["time_s"], fixes["r_gcrf"], fixes["v_gcrf"])
    aim = settings.aim(settings.perigee_km)
    span_s = (craft.now_s + hours * HOUR_S for hours in (settings.earliest_h, settings.latest_h))
    entry = aim_entry(orbit, craft.almanac.epoch_s, aim, *span_s)
    exhaust_m_s = kit.specific_impulse_s * STANDARD_GRAVITY_M_S2
    burnt_kg = (memory.cargo.mass_kg + kit.mass_kg) * -math.expm1(-entry.delta_v_m_s / exhaust_m_s)
    ignition_s = entry.burn_s - burnt_kg * exhaust_m_s / kit.thrust_n / 2
    craft.bus.fix_kit()
    memory.given_up_kg += kit.mass_kg
    place = {
        "latitude_deg": math.degrees(entry.latitude_rad),
        "longitude_deg": math.degrees(entry.longitude_rad),
    }
    text = (
        f"The kit is set to lose {entry.delta_v_m_s:.0f} m/s in {(ignition_s - craft.now_s) / HOUR_S:.1f} h"
    )
    craft.log("kit_armed", text, target=memory.cargo.element_set.id, **place)
    yield from part(craft, with_kit=False, kit_burn=(ignition_s, entry.delta_v_m_s))


def _kit(craft: Craft) -> KitSheet:
    kit = craft.datasheet.berthing.kit
    if kit is None or not craft.datasheet.berthing.grab_s:
        raise PhaseFailed("the craft needs craft.kits and craft.arm")
    return kit


def _meet_stack(craft: Craft, settings: FetchSettings, kit: KitSheet) -> Steps:
    memory = craft.memory
    itinerary = itinerary_of(craft)
    if memory.target != kit.stack_id:
        memory.target = kit.stack_id
        craft.surveillance.task([kit.stack_id])
        yield from await_element_sets(craft)
        itinerary.legs = [(yield from _way_back(craft, settings, kit))]
        itinerary.stage = 0
    searching = memory.settings.get("tracking", TrackingSettings())
    yield from tracking(craft, searching.model_copy(update={"max_targets": 1}))
    yield from close_in(craft, memory.settings.get("rendezvous", ApproachSettings()))


def _way_back(craft: Craft, settings: FetchSettings, kit: KitSheet) -> Process[Leg]:
    """The stack laps the targets every week or two, so the day of arrival decides the cost."""
    orbit = yield from own_orbit(craft)
    start_s = craft.now_s + craft.period_s / 4
    stack = published_orbit(latest_report(craft).element_set, craft.almanac.epoch_s, craft.now_s)
    days = np.linspace(LEAST_RETURN_DAYS, settings.max_days, 12).tolist()
    plans = [
        plan
        for each in days
        if (plan := plan_transfer(orbit, Goal(stack, FAR_STAGE_M, start_s, start_s + each * DAY_S)))
    ]
    if not plans:
        raise PhaseFailed("no way back to the stack of kits was found")
    best = min(plans, key=lambda p: p.delta_v_m_s + p.miss_m_s + settings.day_price_m_s * p.arrival_s / DAY_S)
    text = f"Returning for a kit: about {best.delta_v_m_s:.0f} m/s in {(best.arrival_s - start_s) / DAY_S:.0f} days"
    craft.log("return", text, delta_v_m_s=best.delta_v_m_s)
    return Leg(kit.stack_id, start_s, best.arrival_s, best.delta_v_m_s)


def _berth_with_stack(craft: Craft, settings: FetchSettings, guidance: GuidanceSettings) -> Steps:
    """The stack has a grip at each end. The one on the Sun's side is taken."""
    rules = craft.memory.settings.get("inspection", InspectionSettings()).model_copy(
        update={"light_min": settings.light_min}
    )
    yield from inspect(craft, rules, inspection_station(craft, guidance, contact_follows=True))
    scene = scene_of(craft, guidance)
    sunward = np.dot(rotate(scene.spin.estimate.attitude, X_AXIS), scene.to_sun_gcrf)
    grip_m = [math.copysign(scene.spin.estimate.length_m / 2, sunward), 0.0, 0.0]
    guidance = guidance.model_copy(update={"docking_point_m": grip_m})
    yield from berth(craft, (yield from await_go(craft, rules, guidance)), rules, guidance)
