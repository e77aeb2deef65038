"""The phases of a chaser that brings fragments to depots. `tracking` and `rendezvous` follow each spiral."""

from agents.aborts import Abandon
from agents.craft import Craft, PhaseFailed, Steps
from agents.fleet.depot import Delivery
from agents.fleet.duty import Duty
from agents.fleet.errands import await_ground, duty_of, nearest_depot, report, spiral_to
from agents.phase import phase
from agents.routines import coast
from agents.settings import Count, NotNegative, Settings
from agents.spiralling import SpiralSettings
from subsystems.bus import MissionOver
from subsystems.segment import Gear
from twin.constants import DAY_S

_WAITS_S = (2 * DAY_S, 32 * DAY_S)
"""A chaser with no order asks again after the first, and then ever less often."""


class AssignmentSettings(Settings):
    reserve_m_s: NotNegative = 100.0
    """Of the ion thruster, which no order may count on."""
    reserve_kg: NotNegative = 0.15
    """A chaser with less close-range propellant than this retires."""
    max_misses: Count = 5
    """So many in a row are blamed on the chaser."""


@phase(AssignmentSettings)
def assignment(craft: Craft, settings: AssignmentSettings) -> Steps:
    """Get an order from the fleet, or wait for one. A chaser with cargo, or at its life's end, turns for a depot."""
    duty, memory, wait_s = duty_of(craft), craft.memory, _WAITS_S[0]
    _close_last_order(craft, duty, settings)
    while memory.cargo is None and not duty.ended:
        if craft.telemetry.propellant_kg < settings.reserve_kg:
            duty.ended = "its close-range propellant is spent"
        elif order := duty.dispatcher.assign(report(craft, settings.reserve_m_s)):
            depot = duty.dispatcher.depots[order.depot]
            craft.log("order", f"Ordered to take object {order.target} to {depot.name}", **order._asdict())
            duty.leave_port()
            duty.target, duty.depot = order.target, depot
            return
        else:
            yield from _idle(craft, duty, wait_s)
            wait_s = min(2 * wait_s, _WAITS_S[1])
    memory.next_phase = "retirement" if duty.berthed else "towing"


def _close_last_order(craft: Craft, duty: Duty, settings: AssignmentSettings) -> None:
    """A fragment that was missed stays claimed, so that nobody makes the same trip again."""
    memory = craft.memory
    duty.missed, memory.passed_over = duty.missed + memory.passed_over, []
    if duty.target is not None and duty.target not in (*duty.missed, *memory.captured):
        duty.dispatcher.release(duty.target, craft.name)
    duty.target = memory.target = None
    if not duty.berthed:
        duty.free_port()
    if memory.cargo is None:
        duty.free_storage()
    if len(duty.missed) >= settings.max_misses:
        raise PhaseFailed(f"{len(duty.missed)} approaches in a row have failed")


def _idle(craft: Craft, duty: Duty, wait_s: float) -> Steps:
    spare_s = (
        duty.life_end_s - craft.now_s - 1.5 * (nearest_depot(craft, False)[1] + duty.close_work_days * DAY_S)
    )
    if not duty.dispatcher.has_work:
        duty.ended = "there is nothing left to fetch, or no room for it"
    elif spare_s < wait_s + 2 * duty.close_work_days * DAY_S:
        duty.ended = "its life is over"
    else:
        duty.leave_port()
        yield from coast(craft, craft.now_s + wait_s, Gear.MEAN)
        duty.idle_s += wait_s


@phase(SpiralSettings)
def chase(craft: Craft, settings: SpiralSettings) -> Steps:
    """Take the plan from the ground, then match the fragment's plane, orbit and phase on low thrust."""
    duty = duty_of(craft)

    def still_ordered(there: bool) -> bool:
        if duty.target is None or craft.now_s > duty.life_end_s:
            raise Abandon("the order has lapsed")
        return True

    if (target := duty.target) is None:
        raise Abandon("the order has lapsed")
    yield from await_ground(craft, f"plan the trip to object {target}")
    known = duty.dispatcher.known_orbit(target)
    yield from spiral_to(craft, target, known, settings, f"close in on object {target}", still_ordered)


@phase(SpiralSettings)
def towing(craft: Craft, settings: SpiralSettings) -> Steps:
    """Spiral to a depot with whatever is aboard, and queue for a port."""
    duty, loaded = duty_of(craft), craft.memory.cargo is not None
    if duty.target is not None and loaded:
        duty.target, duty.missed = None, []
    if not (duty.depot and craft.name in duty.depot.expected and not duty.depot.down):
        duty.free_port()
        duty.free_storage()
        duty.depot = nearest_depot(craft, with_room=loaded)[0]
    depot = duty.depot
    if loaded and depot.has_room:
        depot.expected.add(craft.name)

    def has_port(there: bool) -> bool:
        if there and duty.port is None:
            duty.port = depot.ports.ask(craft.name)
        return duty.port is not None and duty.port.is_granted

    yield from spiral_to(craft, depot.id, depot.orbit, settings, f"dock at {depot.name}", has_port)


@phase(needs="rendezvous")
def docking(craft: Craft, settings: Settings) -> Steps:
    """Be berthed, unload, and refuel if the depot allows."""
    duty, memory = duty_of(craft), craft.memory
    if (depot := duty.depot) is None or not duty.dock.latch(depot.id):
        raise Abandon("the depot's arm could not reach")
    duty.berthed, duty.missed, memory.relative, memory.target = True, [], None, None
    craft.bus.switch_payload(False)
    craft.surveillance.task([])
    craft.log("docked", f"Berthed at {depot.name}", depot=depot.index)
    if depot.accepts(craft.name) and (id := duty.dock.unload()) is not None:
        depot.store(Delivery(craft.now_s, craft.name, id))
        craft.log("delivery", f"Object {id} is stored in {depot.name}", target=id, depot=depot.index)
        memory.cargo = None
        craft.bus.set_dry_mass(craft.dry_mass_kg)
        craft.bus.set_inertia(craft.datasheet.inertia_kg_m2)
    if memory.cargo:
        duty.ended = duty.ended or "no depot has room for its cargo"
    own = craft.telemetry
    given_kg = (
        depot.top_up(depot.propellant, own.propellant_kg, duty.full_kg[0] * (not duty.ended)),
        depot.top_up(depot.ion_propellant, own.ion_propellant_kg, duty.full_kg[1] * (not duty.ended)),
    )
    if any(given_kg):
        duty.dock.fill(*given_kg)
        craft.log("refuelled", f"Took on {sum(given_kg):.2f} kg of propellant", propellant_kg=sum(given_kg))
    memory.next_phase = "assignment"
    yield from coast(craft, craft.now_s + depot.unloading_s, Gear.MEAN)


@phase(disposal=True)
def retirement(craft: Craft, settings: Settings) -> Steps:
    """Stay at the depot for good. A chaser that has failed elsewhere tries once to get to one."""
    duty, memory = duty_of(craft), craft.memory
    first_failure = memory.failure is not None and not duty.failed
    if memory.failure:
        duty.withdraw(memory.failure, memory.captured)
    if duty.berthed and duty.depot:
        duty.free_port()
        duty.depot.moored.append(craft.name)
        duty.moored_s = craft.now_s
        craft.log("moored", f"Docked for good at {duty.depot.name}: {duty.ended}", depot=duty.depot.index)
        raise MissionOver
    if first_failure and craft.has("ion_thruster"):
        memory.failure, memory.next_phase = None, "towing"
    else:
        craft.log("stranded", f"Cannot reach a depot: {memory.failure}")
    yield from ()
