"""Getting away: down the next abort trajectory to a safe point, and from there into the safety ellipse."""

from collections.abc import Sequence

from agents.aborts import Abandon, Abort, NoGo, PhaseFailed, SafeMode
from agents.berthing.estimates import motion_of, scene_of
from agents.berthing.keep_out import keep_out_m
from agents.berthing.path_following import SLACK_S, follow, hand_back, off_path_m, pilot
from agents.craft import Craft, Steps
from agents.guidance.close.aborts import plan_abort, side_of
from agents.guidance.close.ellipse import entry_burn, entry_s, leaving_burn, smallest_ellipse
from agents.guidance.close.path import GuidedPath
from agents.guidance.close.settings import GuidanceSettings
from agents.guidance.hops import clearance_m
from agents.procedures.proximity.camera_tracking import relative, watch
from agents.procedures.proximity.hops import lead_s, nudge
from subsystems.interface.bus import Process
from subsystems.interface.schedule import Schedule
from twin.astro.constants import HOUR_S
from twin.geometry.vectors import norm

_GRAVITY = (NoGo, SafeMode, Abandon, PhaseFailed)
"""The kinds of abort, from the least severe to the most."""
_OFF_PATH_M = 0.5
_KNOWN_ATTITUDE_RAD = 0.06
_STEADYING_S = 120.0
_CHECK_S = 10.0
_MOST_PLANS = 6
_MOST_TRIES = 8


class Trouble:
    """Keeps the most severe abort raised so far, so that a further alarm does not interrupt an escape."""

    def __init__(self, first: Abort | None = None) -> None:
        self.worst = first

    def endure(self, steps: Process[object]) -> Process[bool]:
        """Fly the steps, recording any abort instead of raising it. Returns whether they ran to their end."""
        try:
            yield from steps
        except Abort as another:
            self.worst = max(self.worst or another, another, key=lambda each: _GRAVITY.index(type(each)))
            return False
        return True


def fly_abort(craft: Craft, approach: GuidedPath, aborts: Sequence[GuidedPath], trouble: Trouble) -> Steps:
    """Go on to the next abort and take it. A craft that has left the path, or finds it blocked, plans one at once."""
    settings = approach.leg.scene.settings
    abort = next((each for each in aborts if each.times_s[0] >= craft.now_s - SLACK_S), None)
    if abort and (yield from _ride(craft, approach, abort.times_s[0], trouble)):
        _announce(craft, abort, next(number for number, each in enumerate(aborts) if each is abort))
        if (yield from _ride(craft, abort, abort.end_s, trouble)):
            return hand_back(craft, "abort")
    for _ in range(_MOST_PLANS):
        yield from _steady(craft, trouble)
        abort = plan_abort(scene_of(craft, settings), motion_of(craft))
        if not craft.has("translation_thruster") or abort.shortfall == float("inf"):
            break
        _announce(craft, abort, None)
        if (yield from _ride(craft, abort, abort.end_s, trouble)):
            break
    return hand_back(craft, "abort")


def enter_ellipse(craft: Craft, settings: GuidanceSettings, sweeps_m: float, trouble: Trouble) -> Steps:
    """Enter the passively safe ellipse and stop tracking. A craft that cannot get clear keeps its relative filter."""
    radius_m = keep_out_m(craft, sweeps_m)
    for _ in range(_MOST_TRIES):
        entered = yield from trouble.endure(_enter_ellipse(craft, settings, sweeps_m))
        if entered and clearance_m(relative(craft), settings.safe_for_h * HOUR_S) >= radius_m:
            craft.memory.relative = None
            craft.bus.switch_payload(False)
            break
    craft.bus.find_pose(False)


def _ride(craft: Craft, path: GuidedPath, until_s: float, trouble: Trouble) -> Process[bool]:
    """Follow a path for as long as it is good. Returns whether it was."""
    while craft.now_s < until_s - SLACK_S:
        blocked = craft.telemetry.obstacle_radius_m and not path.leg.scene.obstacles
        lost = off_path_m(craft, path) > _OFF_PATH_M + relative(craft).sigma_m
        if blocked or lost or not craft.has("translation_thruster"):
            return False
        yield from trouble.endure(follow(craft, path, min(until_s, craft.now_s + _CHECK_S)))
    return craft.now_s < until_s + _CHECK_S


def _steady(craft: Craft, trouble: Trouble) -> Steps:
    """Stop turning until the attitude is known again."""
    give_up_s = craft.now_s + _STEADYING_S
    while craft.telemetry.attitude_sigma_rad > _KNOWN_ATTITUDE_RAD and craft.now_s < give_up_s:
        yield from trouble.endure(pilot(craft, Schedule(), 1.0))


def _announce(craft: Craft, abort: GuidedPath, number: int | None) -> None:
    which = "an abort planned on the spot" if number is None else f"abort {number}"
    point = "ahead of" if side_of(abort) > 0 else "behind"
    craft.memory.planned_m_s += abort.delta_v_m_s
    craft.log(
        "abort", f"Taking {which}, to the safe point {point} the target", number=number, side=side_of(abort)
    )


def _enter_ellipse(craft: Craft, settings: GuidanceSettings, sweeps_m: float) -> Steps:
    """It is sized for the keep-out sphere. The clearance in the log is from contact."""
    safe_for_s = settings.safe_for_h * HOUR_S
    craft.bus.switch_payload(True)
    then = relative(craft).at(craft.now_s + lead_s(craft))
    ellipse = smallest_ellipse(then, settings.ellipse_m, keep_out_m(craft, sweeps_m), safe_for_s)
    arrival_s = entry_s(then)
    leaving = leaving_burn(then, ellipse)
    yield from nudge(craft, leaving, then.estimate.time_s, "to the safety ellipse")
    yield from watch(craft, arrival_s - lead_s(craft))
    then = relative(craft).at(craft.now_s + lead_s(craft))
    entering = entry_burn(then, ellipse)
    craft.memory.planned_m_s += norm(leaving) + norm(entering)
    yield from nudge(craft, entering, then.estimate.time_s, "into the safety ellipse")
    clear_m = clearance_m(relative(craft), safe_for_s) - sweeps_m
    text = f"On a safety ellipse of {ellipse.amplitude_m:.0f} m, clear by {clear_m:.0f} m at 3σ"
    craft.log("ellipse", text, amplitude_m=ellipse.amplitude_m, clearance_m=clear_m)
