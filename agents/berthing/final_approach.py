"""Flying the approach, with an abort always ready."""

from dataclasses import dataclass

from agents.aborts import Abandon, Abort, NoGo
from agents.berthing.escape import Trouble, enter_ellipse, fly_abort
from agents.berthing.estimates import motion_of, scene_of
from agents.berthing.grab import grab
from agents.berthing.inspection import InspectionSettings, await_go
from agents.berthing.path_following import SLACK_S, follow, hand_back, off_path_m
from agents.berthing.plan_log import log_plan
from agents.craft import Craft, Steps
from agents.guidance.close.aborts import abort_times_s, plan_abort
from agents.guidance.close.approach import replan
from agents.guidance.close.path import GuidedPath
from agents.guidance.close.settings import GuidanceSettings
from agents.procedures.proximity.camera_tracking import relative

_LEAST_INTERVALS = 4
"""The fewest thrust intervals left at which to replan. Later, a plan would fit noise, so feedback alone is used."""
_OFF_PATH_M = 0.5
_BLIND_S = 60.0


@dataclass
class Flight:
    """The path in hand and its aborts, in order."""

    path: GuidedPath
    aborts: list[GuidedPath]


def leaving_safely(craft: Craft, settings: GuidanceSettings, steps: Steps) -> Steps:
    """Fly steps that break off only at a safe point. If they do, go on from there into the safety ellipse."""
    try:
        yield from steps
    except Abort as abort:
        trouble = Trouble(abort)
        if craft.memory.relative and relative(craft).spin:
            scene = scene_of(craft, settings)
            yield from enter_ellipse(craft, settings, scene.sweeps_m, trouble)
        raise trouble.worst or abort from None


def berth(
    craft: Craft, path: GuidedPath, inspection: InspectionSettings, settings: GuidanceSettings
) -> Steps:
    """Fly the approach that is due now. After a no-go on the way, try again from the safe point."""
    for tries_left in range(settings.retries, -1, -1):
        try:
            yield from _attempt(craft, _prepared(craft, path, settings), settings)
            return
        except NoGo as why:
            craft.log("no_go", f"No-go in the approach: {why}")
            if not tries_left:
                raise Abandon.after("gave up the approach", why) from None
        path = yield from await_go(craft, inspection, settings)


def _prepared(craft: Craft, path: GuidedPath, settings: GuidanceSettings) -> Flight:
    """The plan made while waiting, made again from where the craft is, and all its aborts."""
    if craft.now_s > path.times_s[0] + 1.0:
        raise NoGo("its start has passed")
    scene = scene_of(craft, settings)
    path = replan(scene, path, motion_of(craft))
    if path.broken:
        raise NoGo(f"it would break {path.broken}")
    aborts = [plan_abort(scene, path.motion_at(time_s)) for time_s in abort_times_s(path)]
    for number, abort in enumerate(aborts):
        if abort.broken:
            raise NoGo(
                f"abort {number} would break {abort.broken}", cause=f"an abort would break {abort.broken}"
            )
    craft.memory.planned_m_s += path.delta_v_m_s
    log_plan(craft, path, aborts)
    return Flight(path, aborts)


def _attempt(craft: Craft, flight: Flight, settings: GuidanceSettings) -> Steps:
    start_kg = craft.telemetry.propellant_kg
    grid = flight.path.leg.grid
    try:
        for node_s in grid.times_s[grid.cuts :: grid.cuts]:
            yield from follow(craft, flight.path, node_s)
            _review(craft, flight, settings, node_s)
        hand_back(craft, "approach")
        burnt_kg = start_kg - craft.telemetry.propellant_kg
        craft.log(
            "arrived", f"The docking points meet, for {burnt_kg:.3g} kg of propellant", propellant_kg=burnt_kg
        )
        if craft.datasheet.berthing.grab_s:
            yield from grab(craft, settings)
    except Abort as abort:
        trouble = Trouble(abort)
        if craft.memory.relative:
            craft.log("breaking_off", f"Breaking off the approach: {abort}")
            yield from fly_abort(craft, flight.path, flight.aborts, trouble)
        raise trouble.worst or abort from None


def _review(craft: Craft, flight: Flight, settings: GuidanceSettings, node_s: float) -> None:
    """At each node, poll the flight rules. At an abort point, or for an obstacle, plan again."""
    blocked = craft.telemetry.obstacle_radius_m and not flight.path.leg.scene.obstacles
    if blocked:
        craft.fdir.report(craft, "obstacle")
    if (off_m := off_path_m(craft, flight.path)) > _OFF_PATH_M:
        raise NoGo(f"the craft is {off_m:.1f} m off its path", cause="the craft is off its path")
    if relative(craft).unseen_s > _BLIND_S:
        raise NoGo("the target is out of sight")
    at_abort_point = any(abs(abort.times_s[0] - node_s) < SLACK_S for abort in flight.aborts)
    has_time = flight.path.end_s - node_s > (_LEAST_INTERVALS - 0.5) * flight.path.leg.grid.interval_s
    replanned = has_time and (at_abort_point or blocked) and _replan(craft, flight, settings, node_s)
    if blocked and not replanned:
        raise NoGo("there is no way round the obstacle")
    if blocked:
        craft.log("detour", "The approach goes on round the obstacle")


def _replan(craft: Craft, flight: Flight, settings: GuidanceSettings, node_s: float) -> bool:
    """Replan the path and its next abort, and adopt them only if both are feasible. Returns whether they were."""
    scene = scene_of(craft, settings)
    path = replan(scene, flight.path, motion_of(craft))
    if path.broken:
        return False
    number = next(n for n, abort in enumerate(flight.aborts) if abort.times_s[0] > node_s + SLACK_S)
    abort = plan_abort(scene, path.motion_at(flight.aborts[number].times_s[0]))
    if not abort.broken:
        flight.path = path
        flight.aborts[number] = abort
    return not abort.broken
