"""Station keeping, in both its senses: at a range from a target, or at an altitude against drag."""

from collections.abc import Iterator

from pydantic import Field

from agents.craft import Craft, Steps
from agents.executive.phase import PHASES, phase
from agents.procedures.operating.checks import CheckedSettings, Objection
from agents.procedures.operating.durations import lasting
from agents.procedures.operating.formation import Formation, behind, nearest_allowed_m, outer_hold_m
from agents.procedures.operating.orbit_changes import OrbitGoal, change_orbit
from agents.procedures.proximity.camera_tracking import relative
from agents.procedures.routines import coast, determine_orbit
from agents.procedures.target_choice import brief_of
from subsystems.interface.segment import Fidelity
from subsystems.interface.tags import Tag
from twin.astro.constants import DAY_S, EARTH_RADIUS_M
from twin.core.settings import Positive

_LONGEST_WAIT_S = 4 * DAY_S
_CAUTION = 3.0
"""The orbit is measured again before air this many times denser could have brought it to the band's floor."""
_USED_BAND = 0.7
"""A boost begins this share of the band below the altitude, and ends as far above it."""


class StationKeepingSettings(CheckedSettings):
    days: Positive = 1.0
    range_m: Positive | None = None
    """Behind a target that is in sight. Unset, the present range, but no nearer than the nearest hold point outside
    the keep-out sphere."""
    altitude_km: Positive | None = None
    """With no target: the mean semi-major axis less the equatorial radius. Unset, the present one."""
    band_km: float = Field(2.0, ge=0.2)
    """How far above or below that altitude the craft may be."""

    def objections(self, craft: Craft) -> Iterator[Objection]:
        key = "phases.station_keeping.range_m"
        if self.range_m and not _search_phase(list(craft.memory.settings)):
            remedy = "List tracking before it, or leave the key out to hold the altitude."
            yield Objection(key, "no phase finds a target to hold a range from", remedy)
        elif self.range_m and self.range_m < (least_m := nearest_allowed_m(craft)):
            problem = f"{self.range_m:g} m leaves this craft no room outside the keep-out sphere"
            yield Objection(
                key, problem, f"Give at least {least_m:g}, or lower phases.rendezvous.keep_out_m."
            )


@phase(
    StationKeepingSettings,
    tags=[Tag.THRUSTING],
    devices=[("thruster", "translation_thruster", "ion_thruster")],
    leaves=lambda settings: {"range_m": settings.range_m} if settings.range_m else {},
)
def station_keeping(craft: Craft, settings: StationKeepingSettings) -> Steps:
    """Hold a range from the target if one is in sight, and otherwise hold the altitude against drag."""
    memory = craft.memory
    interrupted = memory.notes.get("holding_range") == memory.step
    if interrupted and memory.relative is None:  # a safe mode has taken the craft away
        memory.next_phase = _search_phase([record.name for record in memory.phases])
        memory.next_phase = memory.next_phase or _search_phase(list(memory.settings))
        return
    with lasting(craft, settings.days * DAY_S) as end_s:
        if memory.relative is None:
            yield from _hold_altitude(craft, settings, end_s)
        else:
            memory.notes["holding_range"] = memory.step
            yield from _hold_range(craft, settings, end_s)
            del memory.notes["holding_range"]


def _search_phase(names: list[str]) -> str | None:
    return next((name for name in reversed(names) if Tag.SEARCH in PHASES[name].tags), None)


def _hold_range(craft: Craft, settings: StationKeepingSettings, end_s: float) -> Steps:
    """The time counts from the arrival at that range."""
    if settings.altitude_km:
        craft.log("notice", "A target is in sight, so phases.station_keeping.altitude_km has no effect")
    hold_m = settings.range_m or max(outer_hold_m(craft), float(round(relative(craft).range_m)))
    formation = Formation(craft, "raise phases.station_keeping.range_m")
    span_s = end_s - craft.now_s
    yield from formation.move_to(hold_m)
    craft.log("holding", f"Holding at {hold_m:g} m", hold_m=hold_m)
    yield from formation.follow(behind(hold_m), hold_m, craft.now_s + span_s)
    text = f"Held station {hold_m:g} m from the target for {24 * settings.days:g} h"
    craft.log("station_kept", text, target=craft.memory.target, range_m=hold_m, days=settings.days)


def _hold_altitude(craft: Craft, settings: StationKeepingSettings, end_s: float) -> Steps:
    if settings.range_m:
        craft.log("notice", "No target is in sight, so phases.station_keeping.range_m has no effect")
    orbit = yield from determine_orbit(craft)
    stated_m = (
        EARTH_RADIUS_M + settings.altitude_km * 1e3 if settings.altitude_km else orbit.semi_major_axis_m
    )
    wanted_m = craft.memory.notes.setdefault("kept_orbits_m", {}).setdefault(end_s, stated_m)
    band_m = settings.band_km * 1e3
    within_m_s = (1 - _USED_BAND) / 2 * band_m * orbit.mean_motion_rad_s / 2
    sinking_m_s = 0.0
    boosts = 0
    while craft.now_s < end_s:
        sinking_m_s = max(sinking_m_s, -brief_of(craft).sinking(orbit).decay_rate_m_s)
        above_m = orbit.semi_major_axis_m - wanted_m
        safe_s = (above_m + band_m) / (_CAUTION * sinking_m_s)
        lasts = safe_s > end_s - craft.now_s
        if abs(above_m) > band_m or (above_m < -_USED_BAND * band_m and not lasts):
            goal = OrbitGoal(wanted_m + _USED_BAND * band_m, within_m_s=within_m_s)
            remedy = "shorten phases.station_keeping.days, change its altitude_km"
            orbit = yield from change_orbit(craft, goal, remedy)
            boosts += 1
            safe_s = band_m / (_CAUTION * sinking_m_s)
        wait_s = max(craft.period_s, min(safe_s, _LONGEST_WAIT_S))
        yield from coast(craft, min(end_s, craft.now_s + wait_s), Fidelity.AVERAGED)
        if craft.now_s < end_s:
            before = orbit
            orbit = yield from determine_orbit(craft)
            sinking_m_s = (before.semi_major_axis_m - orbit.semi_major_axis_m) / (
                orbit.time_s - before.time_s
            )
    altitude_km = (wanted_m - EARTH_RADIUS_M) / 1e3
    text = f"Held {altitude_km:.1f} ± {settings.band_km:g} km to the end, with {boosts} boost{'s' * (boosts != 1)}"
    craft.log("station_kept", text, altitude_km=altitude_km, days=settings.days, boosts=boosts)
