"""The approach: from hold point to hold point on a go, and back one on a no-go."""

import math
from functools import partial
from itertools import pairwise

from pydantic import Field, field_validator, model_validator

from agents.aborts import WEAK_THRUSTERS, Abandon, NoGo, PhaseFailed
from agents.craft import Craft, Steps
from agents.guidance.hops import Hop, Targeting, clearance_m, plan_hop, safest_hop, stopping_burn
from agents.guidance.passive_risk import passive_risk
from agents.guidance.slow_hops import Safety, SlowHop, slow_hop, timed_slow_hop
from agents.navigation.relative import RelativeFilter
from agents.procedures.agility import slew_s
from agents.procedures.proximity.camera_tracking import (
    CLOSE_RANGE_M,
    nearer_than,
    next_good_view,
    relative,
    search,
    watch,
)
from agents.procedures.proximity.flight_rules import RULES, RuleLimits
from agents.procedures.proximity.hops import (
    can_fly,
    fly_hop,
    lead_s,
    nudge,
    pace_of,
    slow_notice_s,
    soonest_s,
    watch_guarded,
)
from agents.procedures.routines import recharge
from subsystems.interface.segment import Above, Condition
from subsystems.interface.telemetry import PAYLOAD_SHED
from twin.astro.constants import HOUR_S
from twin.core.errors import suggest
from twin.core.settings import NotNegative, Positive, Settings
from twin.geometry.vectors import norm

_CAPTURE_LIGHT_S = 240.0
"""Light to spare after the last hop, for the hold and the shot."""
_STATION_CHECK_S = 600.0
_LAST_HOPS_S = (1000.0, 1500.0, 2200.0)
_LAST_HOP_ORBITS = (1, 2, 3, 4, 6, 8, 12, 16, 24)
_ROOM = 1.5
"""A last hold point this many times outside the keep-out sphere is reached by a passively safe hop too."""
_EXPOSED_ORBITS = 3.0
"""How far ahead the risk of the last hop and hold is worked out."""
_LATE_S = 5.0
"""A burn that would be no later than this is not planned again."""
_SHORTEST_HOP = 1.3
"""As a ratio of ranges."""


class ApproachSettings(Settings):
    hold_points_m: list[Positive] = Field([2000.0, 500.0, 100.0, 8.0], min_length=2)
    """Behind the target. Every hop but the last is passively safe."""
    keep_out_m: Positive = 15.0
    least_unranged_m: NotNegative = 50.0
    """Without a range finder or a stereo camera that works, the craft goes to no nearer hold point."""
    safe_for_orbits: Positive = 1.0
    """How long the drift after a missed burn must stay outside the keep-out sphere, at three sigma."""
    last_hop_s: Positive | None = None
    """Unset, 1,000 s, or as much longer as the thrusters need."""
    hold_s: NotNegative = 60.0
    ground_go_at_m: list[Positive] = []
    """Hold points that may be left only on the ground's command."""
    ground_timeout_h: Positive = 24.0
    retries: int = Field(3, ge=0)
    targeting: Targeting = "yamanaka-ankersen"
    rules: list[str] = Field(
        default_factory=lambda: ["battery", "propellant", "in_sight", "navigation", "on_station", "at_rest"]
    )
    limits: RuleLimits = RuleLimits()

    @field_validator("rules")
    @classmethod
    def _known(cls, names: list[str]) -> list[str]:
        for name in names:
            if name not in RULES:
                raise ValueError(f"there is no flight rule {name!r}. {suggest(name, RULES)}")
        return names

    @model_validator(mode="after")
    def _closing(self) -> "ApproachSettings":
        if any(near >= far for far, near in pairwise(self.hold_points_m)):
            raise ValueError("hold_points_m must shrink. List them from the farthest to the nearest.")
        if not set(self.ground_go_at_m) <= set(self.hold_points_m[:-1]):
            raise ValueError(
                "ground_go_at_m names no hold point where the craft can wait. Choose any but the last."
            )
        if self.hold_points_m[-2] <= self.keep_out_m:
            raise ValueError("only the last hold point may be inside keep_out_m. Move the others out.")
        return self


def close_in(craft: Craft, settings: ApproachSettings) -> Steps:
    """Reach the last hold point with a go, from wherever the craft is."""
    holds = settings.hold_points_m
    retries = settings.retries
    index = next(
        (i for i, hold_m in enumerate(holds) if hold_m < 0.7 * relative(craft).range_m), len(holds) - 1
    )
    while index < len(holds):
        if holds[index] < settings.least_unranged_m and not craft.can_range:
            raise PhaseFailed(
                f"nothing measures the range for the hold point at {holds[index]:g} m",
                cause="nothing measures the range",
                remedy="fit craft.sensors.range_finder with a spare, or lower phases.rendezvous.least_unranged_m",
            )
        try:
            exposed = index == len(holds) - 1 and holds[index] < _ROOM * settings.keep_out_m
            if exposed:
                yield from _last_hop(craft, settings, holds[index])
            elif abs(relative(craft).range_m / holds[index] - 1) > 0.1:
                yield from _safe_hop(craft, settings, holds[index])
            yield from _hold(craft, settings, holds[index], patient=not exposed)
            index += 1
        except NoGo as broken:
            craft.log("no_go", f"No-go for the {holds[index]:g} m hold point: {broken}", hold_m=holds[index])
            if not retries:
                yield from retreat(craft, settings, holds[0])
                raise Abandon.after("gave up the approach", broken) from None
            retries -= 1
            index = 0 if craft.telemetry.charge < settings.limits.min_charge else max(0, index - 1)
            yield from retreat(craft, settings, holds[index])
            yield from _recover(craft, settings)


def retreat(craft: Craft, settings: ApproachSettings, hold_m: float) -> Steps:
    """Go back to a hold point by the safest hop there is. No flight rule stops this."""
    hold_m = max(hold_m, float(round(relative(craft).range_m)))
    craft.log("retreat", f"Retreating to {hold_m:.0f} m", hold_m=hold_m)
    yield from fly_hop(craft, _safest(craft, settings, hold_m), hold_m, settings.targeting, ())


def _recover(craft: Craft, settings: ApproachSettings) -> Steps:
    """Mend what can be mended before the next try: the charge, and the sight of the target."""
    if craft.telemetry.charge < settings.limits.min_charge:
        craft.bus.switch_payload(False)
        yield from recharge(craft, (1 + settings.limits.min_charge) / 2, 3 * craft.period_s)
    if relative(craft).unseen_s > settings.limits.max_unseen_s:
        yield from search(craft, craft.now_s + 2 * craft.period_s)
    craft.bus.switch_payload(True)
    yield from watch(craft, craft.now_s + _STATION_CHECK_S)


def _safest(craft: Craft, settings: ApproachSettings, hold_m: float) -> Hop | SlowHop:
    """Two impulses, if the thrusters and the tank allow. Otherwise many small burns."""
    if hop := _quick_hop(craft, settings, hold_m):
        return hop
    pace = pace_of(craft)
    then = relative(craft).at(craft.now_s + slow_notice_s(craft, pace))
    safety = Safety(min(settings.keep_out_m, then.range_m / 2), settings.safe_for_orbits * craft.period_s)
    if slow := slow_hop(then, hold_m, craft.period_s, pace, safety):
        return slow
    raise Abandon(
        f"the thrusters cannot reach {hold_m:g} m", cause="the thrusters are too weak", remedy=WEAK_THRUSTERS
    )


def _quick_hop(craft: Craft, settings: ApproachSettings, hold_m: float) -> Hop | None:
    period_s = craft.period_s
    limits = settings.safe_for_orbits * period_s, settings.keep_out_m, settings.targeting
    hop = None
    for _ in range(2):  # the burn's length moves its middle
        then = relative(craft).at(soonest_s(craft, norm(hop.delta_v_gcrf) if hop else 0.0))
        hop = safest_hop(then, hold_m, period_s, *limits, partial(can_fly, craft, hold_m))
        if hop is None or soonest_s(craft, norm(hop.delta_v_gcrf)) - hop.start_s < _LATE_S:
            break
    return hop


def _guards(craft: Craft, settings: ApproachSettings, hold_m: float) -> tuple[Condition, ...]:
    nearest_m = max(hold_m / 2, settings.keep_out_m * (hold_m > settings.keep_out_m))
    return nearer_than(craft, nearest_m), Above("shed_level", PAYLOAD_SHED)


def _safe_hop(craft: Craft, settings: ApproachSettings, hold_m: float) -> Steps:
    """If no hop that long is safe, stop partway first: errors shrink with the hop."""
    hop = _safest(craft, settings, hold_m)
    partway_m = float(round(math.sqrt(hold_m * relative(craft).range_m)))
    if hop.clearance_m < settings.keep_out_m and partway_m > _SHORTEST_HOP * hold_m:
        yield from _safe_hop(craft, settings, partway_m)
        yield from _hold(craft, settings, partway_m, patient=True)
        hop = _safest(craft, settings, hold_m)
    if hop.clearance_m < settings.keep_out_m:
        raise NoGo(
            f"no hop is passively safe (the best clears by {hop.clearance_m:.0f} m)",
            cause="no hop is passively safe",
            remedy="widen phases.rendezvous.hold_points_m, or lower keep_out_m",
        )
    text = f"Hop to {hold_m:g} m, passively safe by {hop.clearance_m:.0f} m"
    craft.log("hop", text, hold_m=hold_m, clearance_m=hop.clearance_m)
    yield from fly_hop(craft, hop, hold_m, settings.targeting, _guards(craft, settings, hold_m))


def _last_hop(craft: Craft, settings: ApproachSettings, hold_m: float) -> Steps:
    """Wait at the hold point before, so as to arrive in light that lasts through the capture. Then go in."""
    lit_s = min(settings.last_hop_s or math.inf, _LAST_HOPS_S[0])
    before_m = settings.hold_points_m[-2]
    quick = _last_quick_hop(craft, settings, hold_m)
    duration_s = quick.arrival_s - quick.start_s if quick else lit_s
    view = next_good_view(
        craft, lit_s + settings.hold_s + 2 * lead_s(craft) + _CAPTURE_LIGHT_S, duration_s - lit_s
    )
    if view is None:
        raise NoGo(
            "the target is never lit for long enough", remedy="shorten phases.rendezvous.last_hop_s or hold_s"
        )
    hop: Hop | SlowHop
    if quick:
        yield from _keep_station(craft, settings, before_m, view[0] + lit_s - duration_s)
        then = relative(craft).at(soonest_s(craft, norm(quick.delta_v_gcrf)))
        hop = plan_hop(then, hold_m, duration_s, duration_s, settings.targeting)
    else:
        hop = _last_slow_hop(craft, hold_m, view[0] + lit_s)
    craft.log("hop", f"Last hop, to {hold_m:g} m", hold_m=hold_m)
    if isinstance(hop, Hop):
        _note_exposure(
            craft, settings, relative(craft).at(hop.start_s).after_burn(hop.delta_v_gcrf), "last hop"
        )
    yield from fly_hop(craft, hop, hold_m, settings.targeting, _guards(craft, settings, hold_m))


def _last_quick_hop(craft: Craft, settings: ApproachSettings, hold_m: float) -> Hop | None:
    """The briefest that can be flown, and whose end the camera can follow."""
    durations_s = [settings.last_hop_s] if settings.last_hop_s else _LAST_HOPS_S
    hops = (plan_hop(relative(craft), hold_m, each, each, settings.targeting) for each in durations_s)
    followed_m_s = math.pi * hold_m / slew_s(craft)
    flyable = [hop for hop in hops if can_fly(craft, hold_m, hop, thrifty=False)]
    return next((hop for hop in flyable if hop.stop_m_s <= followed_m_s), flyable[-1] if flyable else None)


def _last_slow_hop(craft: Craft, hold_m: float, arrival_s: float) -> SlowHop:
    """It arrives a whole number of orbits after the time given, when the light is the same."""
    pace = pace_of(craft)
    start_s = craft.now_s + slow_notice_s(craft, pace)
    arrivals_s = [arrival_s + orbits * craft.period_s for orbits in _LAST_HOP_ORBITS]
    if hop := timed_slow_hop(
        relative(craft).at(start_s), hold_m, arrivals_s, pace, Safety(hold_m / 2, pace.every_s)
    ):
        return hop
    raise Abandon(
        f"the thrusters cannot reach {hold_m:g} m", cause="the thrusters are too weak", remedy=WEAK_THRUSTERS
    )


def _hold(craft: Craft, settings: ApproachSettings, hold_m: float, patient: bool) -> Steps:
    """Watch for a while, through an eclipse if it is safe to wait, then poll the rules."""
    yield from watch(craft, craft.now_s + lead_s(craft) + settings.hold_s)
    if hold_m in settings.ground_go_at_m:
        yield from _await_ground(craft, settings, hold_m)
    if patient and relative(craft).unseen_s > settings.limits.max_unseen_s:
        view = next_good_view(craft, _STATION_CHECK_S)
        yield from _keep_station(craft, settings, hold_m, view[0] + _STATION_CHECK_S / 2 if view else 0.0)
    estimate = relative(craft).estimate
    if (
        hold_m < CLOSE_RANGE_M
        and craft.has("range_finder")
        and estimate.seen_s - estimate.ranged_s > settings.hold_s
    ):
        craft.fdir.report(craft, "no_echo")
    objections = _poll(craft, settings, hold_m)
    if objections.keys() == {"at_rest"} and hold_m < CLOSE_RANGE_M:
        # The stop's own plume blows a light target away, and would do so again after a retreat.
        at_s = soonest_s(craft, norm(stopping_burn(relative(craft))))
        yield from nudge(craft, stopping_burn(relative(craft).at(at_s)), at_s, f"trim at {hold_m:g} m")
        yield from watch(craft, craft.now_s + lead_s(craft) + settings.hold_s / 2)
        objections = _poll(craft, settings, hold_m)
    if objections:
        raise NoGo(", and ".join(objections.values()), cause=f"broken flight rules: {', '.join(objections)}")
    craft.log("go", f"Go at the {hold_m:g} m hold point", hold_m=hold_m)
    if not patient:
        _note_exposure(craft, settings, relative(craft), "last hold")


def _poll(craft: Craft, settings: ApproachSettings, hold_m: float) -> dict[str, str]:
    return {name: said for name in settings.rules if (said := RULES[name](craft, settings.limits, hold_m))}


def _note_exposure(craft: Craft, settings: ApproachSettings, drifting: RelativeFilter, stage: str) -> None:
    """Log what would come of a craft that went dead now, where the drift is not passively safe by design."""
    hull = craft.datasheet.berthing
    touch_m = math.hypot(hull.half_length_m, hull.radius_m) + craft.target_size_m / 2
    risk = passive_risk(drifting, touch_m, max(settings.safe_for_orbits, _EXPOSED_ORBITS) * craft.period_s)
    text = f"A craft that died at the {stage} would pass at {risk.closest_m:.1f} m: a {risk.chance:.1%} risk of contact"
    craft.log("exposure", text, stage=stage, touch_m=touch_m, **risk._asdict())


def _await_ground(craft: Craft, settings: ApproachSettings, hold_m: float) -> Steps:
    request = craft.ground.ask(f"leave the {hold_m:g} m hold point", may_retreat=True)
    give_up_s = craft.now_s + settings.ground_timeout_h * HOUR_S
    try:
        while craft.telemetry.commands_received < request:
            if craft.now_s > give_up_s:
                raise NoGo("the ground gave no go")
            yield from _keep_station(craft, settings, hold_m, craft.now_s + _STATION_CHECK_S, stopping=True)
    finally:
        craft.ground.cancel()
    if {"on_station", "at_rest"} & _poll(craft, settings, hold_m).keys():  # it has drifted as it waited
        yield from _safe_hop(craft, settings, hold_m)
        yield from watch(craft, craft.now_s + lead_s(craft) + settings.hold_s)


def _keep_station(
    craft: Craft, settings: ApproachSettings, hold_m: float, until_s: float, stopping: bool = False
) -> Steps:
    """Stay near a hold point, burning only when the drift stops being safe or carries the craft off.

    Args:
        stopping: Fly each hop back to its end, even past `until_s`. Over many hours, first burns alone run away.
    """
    while craft.now_s < until_s - 1e-3:
        now = relative(craft)
        safe = clearance_m(now, settings.safe_for_orbits * craft.period_s) >= settings.keep_out_m
        later = now.at(craft.now_s + _STATION_CHECK_S)
        if (
            not safe
            or abs(later.range_m - hold_m) > 0.2 * hold_m
            or norm(stopping_burn(later)) > 2e-4 * hold_m
        ):
            hop = _safest(craft, settings, hold_m)
            if hop.clearance_m < settings.keep_out_m and not safe:
                hop = _safest(craft, settings, _ROOM * max(hold_m, now.range_m))
            if hop.clearance_m < settings.keep_out_m:
                if not safe:
                    raise NoGo(
                        "the hold is not passively safe", remedy="widen phases.rendezvous.hold_points_m"
                    )
            elif isinstance(hop, Hop) and not stopping:
                craft.memory.planned_m_s += norm(hop.delta_v_gcrf)
                yield from nudge(craft, hop.delta_v_gcrf, hop.start_s, "station keeping")
            elif stopping or not safe:
                yield from fly_hop(craft, hop, hold_m, settings.targeting, _guards(craft, settings, hold_m))
        yield from watch_guarded(
            craft, min(until_s, craft.now_s + _STATION_CHECK_S), _guards(craft, settings, hold_m)
        )
