"""The procedures that a chaser's phases share: reporting in, waiting for the ground, and reaching an object."""

from collections.abc import Callable

import numpy as np

from agents.aborts import Abandon, PhaseFailed
from agents.craft import Craft, Steps
from agents.fleet.depot import Depot
from agents.fleet.duty import Duty
from agents.fleet.situation import Chaser
from agents.navigation.fixes import orbit_of
from agents.navigation.orbit import Orbit
from agents.navigation.screening import trusted
from agents.planning.objects import Orbits
from agents.procedures.pointing import facing_sun
from agents.procedures.proximity.acquisition import filter_from_element_set
from agents.procedures.routines import coast
from agents.procedures.spirals import SpiralSettings, engine_of, fixed_orbit, fly_course, steer_for
from agents.procedures.target_choice import SEARCHING, itinerary_of
from subsystems.interface.segment import Above, Fidelity
from twin.astro.constants import DAY_S, HOUR_S

_ASK_AHEAD_S = DAY_S
_LISTEN_EVERY_S = HOUR_S


def duty_of(craft: Craft) -> Duty:
    if craft.duty is None:
        raise PhaseFailed("this phase needs a fleet with depots")
    return craft.duty


def status_of(craft: Craft, reserve_m_s: float = 0.0) -> Chaser:
    duty = duty_of(craft)
    return Chaser(
        craft.name,
        Orbits.of(fixed_orbit(craft, duty.dispatcher.oblate)),
        duty.home.index,
        craft.mass_kg,
        craft.datasheet.ion_thrust_n * engine_of(craft).beam,
        engine_of(craft).duty,
        craft.delta_v_left_m_s - reserve_m_s,
        (duty.life_end_s - craft.now_s) / DAY_S,
        duty.close_work_days,
    )


def nearest_depot(craft: Craft, with_room: bool) -> tuple[Depot, float]:
    """The depot in the nearest plane, and the time to reach it. Working depots come first and, if `with_room`,
    those of them that have room."""
    dispatcher = duty_of(craft).dispatcher
    situation = dispatcher.situation(status_of(craft))
    depots = dispatcher.depots
    unfit = np.array([2 * each.down + (with_room and not each.has_room) for each in depots])
    closeness = situation.depots.normal @ situation.chaser.orbit.normal[0]
    best = int(np.argmax(closeness - 4 * unfit))
    times_s = situation.leg_s(
        situation.chaser.orbit, situation.depots[[best]], np.full(1, craft.now_s), np.zeros(1)
    )
    return depots[best], float(times_s[0])


def await_ground(craft: Craft, what: str) -> Steps:
    request = craft.ground.ask(what)
    wait_s = _LISTEN_EVERY_S
    craft.point(facing_sun(craft.datasheet))
    try:
        while not (yield from craft.fly(Fidelity.AVERAGED, wait_s, Above("commands_received", request))):
            wait_s = min(1.5 * wait_s, DAY_S)
    finally:
        craft.ground.cancel()


def spiral_to(
    craft: Craft, id: int, known: Orbit, settings: SpiralSettings, what: str, ready: Callable[[bool], bool]
) -> Steps:
    """Reach the point behind an object, and keep station there until the ground has said go.

    `ready` is asked at each step, and told whether the craft is there. Then `tracking` can take over.
    """
    duty = duty_of(craft)
    request = None
    last = None
    dispatcher = duty.dispatcher
    craft.memory.target = id
    craft.surveillance.task([id])
    try:
        while True:
            try:
                if (fixes := craft.surveillance.fixes(id)) and fixes[0] is not last:
                    best = trusted(fixes, craft.surveillance.accuracy, dispatcher.epoch_s, dispatcher.oblate)
                    known = orbit_of(fixes[best], dispatcher.epoch_s, dispatcher.oblate)
                    last = fixes[0]
            except LookupError:
                raise Abandon(
                    f"object {id} is no longer there", cause="the object is no longer there"
                ) from None
            step, there = steer_for(craft, known, settings, dispatcher.oblate)
            if step.to_go_s < _ASK_AHEAD_S and craft.surveillance.missed_issues() > 1:
                yield from coast(
                    craft, craft.now_s + DAY_S, Fidelity.AVERAGED
                )  # stand off until it is tracked again
                continue
            if request is None and step.to_go_s < _ASK_AHEAD_S:
                request = craft.ground.ask(what)
            there &= last is not None
            if ready(there) and there and request and craft.telemetry.commands_received >= request:
                prepare_search(craft)
                return
            yield from fly_course(craft, step)
    finally:
        craft.ground.cancel()


def prepare_search(craft: Craft) -> None:
    """With the relative filter started, `tracking` goes straight to its search."""
    itinerary_of(craft).stage = SEARCHING
    craft.memory.relative = filter_from_element_set(craft)
