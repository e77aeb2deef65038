"""The phases of a chaser that brings fragments to depots. `tracking` and `rendezvous` follow each spiral."""

from agents.aborts import Abandon, PhaseFailed
from agents.craft import Craft, Steps
from agents.executive.phase import phase
from agents.fleet.depot import Delivery
from agents.fleet.duty import Duty
from agents.procedures.depot_service import await_ground, duty_of, nearest_depot, spiral_to, status_of
from agents.procedures.routines import coast
from agents.procedures.spirals import SpiralSettings
from subsystems.interface.bus import MissionOver
from subsystems.interface.segment import Fidelity
from subsystems.interface.tags import Tag
from twin.astro.constants import DAY_S
from twin.core.settings import Count, NotNegative, Settings

NOT_LATCHED = "the depot could not latch the craft"

_WAITS_S = (2 * DAY_S, 32 * DAY_S)
"""A chaser with no order asks again after the first, and then ever less often."""


class AssignmentSettings(Settings):
    reserve_m_s: NotNegative = 100.0
    """Ion-thruster ΔV that is held back when orders are planned."""
    reserve_kg: NotNegative = 0.15
    """A chaser with less close-range propellant than this retires."""
    max_misses: Count = 5
    """After this many failed approaches in a row, the chaser is taken to be faulty."""


@phase(AssignmentSettings, tags=[Tag.STANDBY], leaves={"ordered": True})
def assignment(craft: Craft, settings: AssignmentSettings) -> Steps:
    """Get an order from the fleet, or wait for one. A chaser with cargo, or at its life's end, turns for a depot."""
    duty = duty_of(craft)
    memory = craft.memory
    wait_s = _WAITS_S[0]
    _close_last_order(craft, duty, settings)
    while memory.cargo is None and not duty.ended:
        if craft.telemetry.propellant_kg < settings.reserve_kg:
            duty.ended = "its close-range propellant is spent"
        elif take_order(craft, settings):
            return
        else:
            yield from _idle(craft, duty, wait_s)
            wait_s = min(2 * wait_s, _WAITS_S[1])
    memory.next_phase = "retirement" if duty.berthed else "towing"


def take_order(craft: Craft, settings: AssignmentSettings) -> bool:
    """Ask the fleet for a target. Returns whether it gave one."""
    duty = duty_of(craft)
    if (priced := duty.dispatcher.assign(status_of(craft, settings.reserve_m_s))) is None:
        return False
    order, price_m_s = priced
    depot = duty.dispatcher.depots[order.depot]
    craft.log(
        "order",
        f"Ordered to take object {order.target} to {depot.name}",
        **order._asdict(),
        delta_v_m_s=price_m_s,
    )
    craft.memory.planned_m_s += price_m_s
    duty.leave_port()
    duty.target = order.target
    duty.depot = depot
    return True


def _close_last_order(craft: Craft, duty: Duty, settings: AssignmentSettings) -> None:
    """A fragment that was missed stays claimed, so that nobody makes the same trip again."""
    memory = craft.memory
    duty.missed = duty.missed + memory.passed_over
    memory.passed_over = []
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
        yield from coast(craft, craft.now_s + wait_s, Fidelity.AVERAGED)
        duty.idle_s += wait_s


@phase(
    SpiralSettings,
    tags=[Tag.LOW_THRUST],
    devices=["ion_thruster", "gnss"],
    leaves=lambda settings: {"target": "near", "range_m": 1e3 * settings.behind_km},
)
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


@phase(
    SpiralSettings,
    tags=[Tag.LOW_THRUST, Tag.DELIVERY],
    devices=["ion_thruster", "gnss"],
    leaves=lambda settings: {"target": "near", "range_m": 1e3 * settings.behind_km, "at_depot": True},
)
def towing(craft: Craft, settings: SpiralSettings) -> Steps:
    """Spiral to a depot with whatever is aboard, and queue for a port."""
    duty = duty_of(craft)
    loaded = craft.memory.cargo is not None
    if duty.target is not None and loaded:
        duty.target = None
        duty.missed = []
    if not (duty.depot and craft.name in duty.depot.expected and not duty.depot.down):
        duty.free_port()
        duty.free_storage()
        duty.depot, leg_s = nearest_depot(craft, with_room=loaded)
        craft.memory.planned_m_s += status_of(craft).spent_m_s(leg_s)
    depot = duty.depot
    if loaded and depot.has_room:
        depot.expected.add(craft.name)

    def has_port(there: bool) -> bool:
        if there and duty.port is None:
            duty.port = depot.ports.ask(craft.name)
        return duty.port is not None and duty.port.is_granted

    yield from spiral_to(craft, depot.id, depot.orbit, settings, f"dock at {depot.name}", has_port)


@phase(
    needs="rendezvous",
    tags=[Tag.PROXIMITY, Tag.CAPTURE],
    leaves={"ordered": False, "target": None, "cargo": None, "docked": True},
)
def docking(craft: Craft, settings: Settings) -> Steps:
    """Be berthed, unload, and refuel if the depot allows."""
    duty = duty_of(craft)
    memory = craft.memory
    if (depot := duty.depot) is None or not duty.dock.latch(depot.id):
        raise Abandon(NOT_LATCHED)
    duty.berthed = True
    duty.missed = []
    memory.relative = None
    memory.target = None
    craft.bus.switch_payload(False)
    craft.surveillance.task([])
    craft.log("docked", f"Berthed at {depot.name}", depot=depot.index)
    if depot.accepts(craft.name) and (id := duty.dock.unload()) is not None:
        depot.store(Delivery(craft.now_s, craft.name, id))
        craft.log("delivery", f"Object {id} is stored in {depot.name}", target=id, depot=depot.index)
        memory.cargo = None
        craft.bus.set_dry_mass(craft.dry_mass_kg)
        craft.memory.stack_inertia_kg_m2 = None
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
    yield from coast(craft, craft.now_s + depot.unloading_s, Fidelity.AVERAGED)


@phase(tags=[Tag.DISPOSAL])
def retirement(craft: Craft, settings: Settings) -> Steps:
    """Stay at the depot for good. A chaser that has failed elsewhere tries once to get to one."""
    duty = duty_of(craft)
    memory = craft.memory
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
        memory.failure = memory.cause = None
        memory.next_phase = "towing"
    else:
        craft.log("stranded", f"Cannot reach a depot: {memory.failure}")
    yield from ()
