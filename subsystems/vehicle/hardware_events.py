"""What follows from a change in the hardware: the event, and any change of shape."""

from collections import Counter
from collections.abc import Callable
from contextlib import AbstractContextManager

from subsystems.airframe import COLLIDED, REENTERED
from subsystems.capture.net import launch
from subsystems.disposal.dead_man import has_power
from subsystems.dynamics.every_step import TIME_SLACK_S
from subsystems.interface.telemetry import (
    ADCS_SHED,
    BLACKOUT,
    CLOSED,
    EMPTY,
    FLYING,
    HOLDING,
    LATCHED,
    PAYLOAD_SHED,
    SPENT,
    STOWED,
)
from subsystems.power.battery import spill_excess
from subsystems.spacecraft.arm_cargo import make_fast
from subsystems.spacecraft.shape import open_sail, open_wings, reshape, seat_catch, stow_empty_net
from subsystems.spacecraft.state import CraftState
from subsystems.vehicle.shutdown import keep_shut_down
from subsystems.vehicle.watchdog import dead_man_due_s, note_computer, watchdog_due_s
from twin.astro.constants import HOUR_S
from twin.dynamics.attitude import set_inertia
from twin.geometry.vectors import norm
from twin.world.world import World

_SHED = {
    PAYLOAD_SHED: "the payload is off",
    ADCS_SHED: "attitude control and propulsion are off",
    BLACKOUT: "the computer is off",
}
_MOST_SHED_EVENTS = 5
"""A weak battery sheds in every eclipse. The log keeps the first few of each level; the telemetry has all."""
_LONGEST_ON_THE_LINE_S = 6 * HOUR_S
"""A net left out for longer is taken to have fouled and parted its line."""

Log = Callable[..., None]


def fire_net(state: CraftState, log: Log) -> None:
    if state.net.left and state.net.stage in (STOWED, SPENT):
        launch(state.net, state.body, state.rotation, state.centre_of_mass, state.time_s)
        log("net_fired", "The net is away")


def part_line(state: CraftState, log: Log, text: str) -> None:
    """The net drifts off, with whatever it has closed on."""
    net = state.net
    if net.stage in (FLYING, CLOSED, EMPTY):
        _log_parting(state, log, text, net.stage)
        net.stage = SPENT
        net.parted = True
        net.tension_n = net.paid_out_m = 0.0


def _log_parting(state: CraftState, log: Log, text: str, stage: int) -> None:
    log("line_parted", text + f", and object {state.target.id} is adrift in the net" * (stage == CLOSED))


def let_sail_go(state: CraftState, log: Log) -> None:
    before = state.sail.opened
    open_sail(state)
    if state.sail.opened > before:
        log("sail_out", f"The sail is out, with {state.sail.area_m2 * state.sail.opened:.3g} m²")


def let_wings_go(state: CraftState, log: Log) -> None:
    open_wings(state)
    if state.structure.wings_out and any(panel.area_m2 for panel in state.power.panels):
        log("panels_out", "The solar wings are out")


def take_aboard(state: CraftState, world: World, log: Log) -> None:
    """Seat the caught object in the cradle, and log the capture."""
    target = world.target(state.target.id)
    target.captured = True
    seat_catch(state)
    text = f"Captured object {target.id}, {target.size_m:.2f} m across and {target.mass_kg:.2f} kg"
    log("capture", text, target=target.id, mass_kg=target.mass_kg, size_m=target.size_m)


def follow_parameters(state: CraftState, log: Log) -> None:
    """Let the hardware do what a change to its parameters implies."""
    if state.net.triggered:
        state.net.triggered = False
        fire_net(state, log)
    if state.sail.triggered:
        let_sail_go(state, log)
    keep_shut_down(state)
    spill_excess(state.power)
    reshape(state)
    note_computer(state)


class HardwareEvents:
    def __init__(self, log: Log, log_aboard: Log) -> None:
        self._log = log
        self._log_aboard = log_aboard
        self.sheds: Counter[int] = Counter()
        self.stowed: list[int] = []
        """The catches that stay aboard."""

    def handle(self, state: CraftState, world: World, switches_before: tuple[int, int, int]) -> None:
        level_before, stage_before, _ = switches_before
        keep_shut_down(state)
        if state.power.level > level_before and not state.shutdown.passivated:
            self._shed(state.power.level)
        note_computer(state)
        if state.net.stage != stage_before:
            self._net(state, world, stage_before)
        if state.net.stage in (STOWED, HOLDING, SPENT):
            state.computer.net_commanded = False
        if state.arm.stage == LATCHED and not state.cargo.present:
            self._latched(state, world)
        if state.fate == COLLIDED and state.obstacle.struck:
            self._log("collision", "Collided with an obstacle", target=None)
        elif state.fate == COLLIDED:
            other = state.target
            speed_m_s = norm(other.body.v_gcrf - state.body.v_gcrf)
            self._log("collision", f"Collided with object {other.id} at {speed_m_s:.2f} m/s", target=other.id)
        elif state.fate == REENTERED and not state.reentry.begun:
            cargo = state.cargo.id if state.cargo.present else None
            aboard = [*self.stowed, *filter(None, [cargo])]
            listed = f" with object{'s' * (len(aboard) > 1)} {', '.join(map(str, aboard))}" * bool(aboard)
            self._log("reentry", f"Re-entered{listed}", target=cargo)

    def run_timers(
        self,
        state: CraftState,
        world: World,
        cycle_power: Callable[[str], None] | None,
        changing: Callable[[], AbstractContextManager[CraftState]],
    ) -> None:
        """Let the watchdog, the dead-man timer and a net that has long been out do what is due."""
        now_s = state.time_s + TIME_SLACK_S
        if now_s >= watchdog_due_s(state):
            state.timers.watchdog_fired = True
            if state.computer.halted and cycle_power:
                self._timer_alarm("The watchdog cycles the computer's power", "watchdog", "retry")
                cycle_power("computer")
        if now_s >= dead_man_due_s(state):
            self._dead_man(state, changing)
        if state.net.stage in (CLOSED, EMPTY) and now_s > state.net.fired_s + _LONGEST_ON_THE_LINE_S:
            part_line(state, self._log, "The line has fouled and parted")

    def _dead_man(
        self, state: CraftState, changing: Callable[[], AbstractContextManager[CraftState]]
    ) -> None:
        """Without power the timer loses its count, and begins again."""
        timers = state.timers
        if not has_power(state.power):
            timers.dead_man_lost_s = state.time_s - timers.down_since_s
            return
        timers.dead_man_fired = True
        if not state.dead_man.working:
            return
        text = "The dead-man timer lets the sail go"
        if state.computer.halted:
            self._timer_alarm(text, "dead_man", "dispose")
        else:
            self._log("dead_man", text)
        with changing():
            let_sail_go(state, self._log)

    def _timer_alarm(self, text: str, monitor: str, step: str) -> None:
        self._log_aboard(
            "alarm", text, monitor=monitor, device="computer", symptom=False, response=step, steps=[step]
        )

    def _latched(self, state: CraftState, world: World) -> None:
        held = state.target
        world.target(held.id).captured = held.id != state.kits.stack_id
        make_fast(state)
        text = f"The arm has {{}}, {state.arm.miss_m:.2f} m from the middle of the box"
        if held.id == state.kits.stack_id:
            self._log("berthed", text.format("the stack of kits"))
        else:
            sizes = {"mass_kg": held.body.mass_kg, "size_m": 2 * held.radius_m}
            self._log("capture", text.format(f"object {held.id}"), target=held.id, **sizes)

    def _shed(self, level: int) -> None:
        self.sheds[level] += 1
        if self.sheds[level] <= _MOST_SHED_EVENTS:
            self._log_aboard("load_shed", f"Low battery: {_SHED[level]}", level=level)

    def _net(self, state: CraftState, world: World, stage_before: int) -> None:
        net = state.net
        if net.stage == HOLDING:
            rotation = state.target.rotation
            momentum = rotation.inertia_kg_m2 @ rotation.omega_body
            set_inertia(rotation, net.packed_kg_m2)
            rotation.omega_body = rotation.inverse_inertia @ momentum
            take_aboard(state, world, self._log)
        elif net.stage == SPENT and net.parted:
            _log_parting(state, self._log, "The line has snapped", stage_before)
        elif net.stage == SPENT:
            stow_empty_net(state)
