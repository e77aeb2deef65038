"""Hidden truth is changed while the measurements are held fixed, and no command changes."""

import ctypes
import inspect
from dataclasses import is_dataclass
from functools import reduce

import pytest

from agents.executive.sequencer import fly_mission
from scenarios.builders.mission_builder import build
from scenarios.loading.loader import load
from subsystems.dynamics.every_step import publish
from subsystems.flight_software.computer import control
from subsystems.interface.bus import MissionOver
from subsystems.interface.steering import Steering
from subsystems.spacecraft.inventory import MODES
from subsystems.spacecraft.state import CraftState
from subsystems.vehicle.ion_autopilot import Autopilot
from tests.support.bench import Bench
from twin.core.structs import Struct
from twin.geometry.quaternions import rotate
from twin.geometry.vectors import Y_AXIS, Vec

BRIEFED = {"datasheet", "user_devices", "stations", "catalog", "accuracy"}
"""What an agent is told before the launch. All else that it gets from the bus or the ground is a measurement."""


def plain(value):
    if is_dataclass(value):
        return plain(list(vars(value).values()))
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return bytes(value) if isinstance(value, Struct) else value


class Recording:
    """Stands between the agent and a service, and keeps each call with its answer."""

    def __init__(self, service, tape):
        self._service = service
        self._tape = tape

    def __getattr__(self, name):
        found = getattr(self._service, name)
        if name in BRIEFED:
            return found
        if not callable(found):
            return self._kept(name, (), found)
        if name == "fly":
            return self._fly
        return lambda *arguments: self._kept(name, arguments, found(*arguments))

    def _fly(self, segment):
        try:
            return self._kept("fly", (segment,), (yield from self._service.fly(segment)))
        except MissionOver as over:
            raise self._kept("fly", (segment,), over) from None

    def _kept(self, name, arguments, answer):
        self._tape.append((name, plain(arguments), answer))
        return answer


class Playback(Recording):
    """Gives the recorded answers, and insists on the recorded calls."""

    def __getattr__(self, name):
        if name in BRIEFED:
            return getattr(self._service, name)
        if not inspect.ismethod(getattr(self._service, name)):
            return self._kept(name, ())
        return self._fly if name == "fly" else lambda *arguments: self._kept(name, arguments)

    def _fly(self, segment):
        if isinstance(answer := self._kept("fly", (segment,)), MissionOver):
            raise answer
        return answer
        yield

    def _kept(self, name, arguments):
        *call, answer = next(self._tape)
        assert call == [name, plain(arguments)]
        return answer


def wired(kind, tape, **inputs):
    mission = build(load("meridius", **inputs))
    craft = mission.craft
    craft.bus, craft.surveillance = kind(craft.bus, tape), kind(craft.surveillance, tape)
    return mission


@pytest.fixture(scope="module")
def tape():
    calls = []
    mission = wired(Recording, calls)
    mission.stand_down = lambda: mission.world.clock.timeout(0)
    mission.fly()
    assert mission.craft.memory.captured
    return calls


def play(tape, **inputs):
    left = iter(tape)
    mission = wired(Playback, left, **inputs)
    assert not list(fly_mission(mission.craft, mission.setup.procedure))
    assert not list(left)


def test_the_agent_flies_the_same_mission_in_another_world(tape):
    """Another seed gives other build errors, and every object another orbit, mass and tumble."""
    world = {"craft.as_built.scale": 10, "targets.albedo": 0.5, "targets.tumble_deg_s": [50, 90]}
    play(tape, seed=1, overrides=world | {"insertion.tip_off_deg_s": 40})


def test_but_it_does_not_when_it_is_told_of_a_change(tape):
    with pytest.raises(AssertionError):
        play(tape, overrides={"craft.propulsion.main.thrust_n": 2.7})


ON_BOARD = {"time_s", "tick", "computer", "telemetry", "health", "watch", "guards", "tripwires", "operations"}
RATED = {
    "count",
    "normal_body",
    "rated_w",
    "lit",
    "exposed",
    "shed_payload_below",
    "power_w",
    "level",
    "passivated",
    "efficiency",
    "takes_charge",
}
"""Ratings and switch positions that the flight software reads where they lie."""


def disturb(part):
    """Change every number and switch of a struct or an array."""
    for name in part.offsets if isinstance(part, Struct) else range(len(part)):
        value = getattr(part, name) if isinstance(part, Struct) else part[name]
        if name in RATED:
            continue
        if isinstance(value, Struct | ctypes.Array):
            disturb(value)
        else:
            (setattr if isinstance(part, Struct) else type(part).__setitem__)(part, name, changed(value))


def changed(value):
    if isinstance(value, tuple):
        return type(value)(*map(changed, value))
    return (
        not value if isinstance(value, bool) else value + 1 if isinstance(value, int) else 0.3 * value + 0.1
    )


@pytest.fixture(scope="module")
def steering():
    """A craft in the middle of a translation, with an ion thruster to steer."""
    bench = Bench({"craft.ion_thruster": {"fitted": True, "power_w": 25, "thrust_n": 5e-4}}).settled()
    bench.bus.start_burn(rotate(bench.state.rotation.attitude, Y_AXIS) * 0.2, False)
    bench.fly(3)
    return bench


def decisions(bench, state):
    """One turn of all that the flight software decides between two readings."""
    control(state.computer)
    autopilot = Autopilot(Steering(steady_lvlh=Vec(0.0, 1.0, 0.0)), state)
    next_s = autopilot.command_arc(state, bench.mission.world.environment)
    publish(state)
    shares = [arc.share for arc in autopilot._schedule.arcs]
    return bytes(state.computer), bytes(state.telemetry), state.ion_thruster.switched_on, next_s, shares


def test_the_flight_software_decides_the_same_whichever_piece_of_the_truth_is_changed(steering):
    expected = decisions(steering, steering.state.copy())
    assert 0 < sum(expected[-1]) < len(expected[-1]), "the power must matter"
    for piece in CraftState.offsets.keys() - ON_BOARD:
        state = steering.state.copy()
        value = getattr(state, piece)
        disturb(value) if isinstance(value, Struct) else setattr(state, piece, changed(value))
        assert bytes(state) != bytes(steering.state)
        assert decisions(steering, state) == expected, piece


def test_no_fault_writes_what_the_flight_software_reads_as_rated():
    written = {path.rpartition(".")[2] for mode in MODES.values() for path in mode.writes}
    assert written.isdisjoint(RATED)


@pytest.mark.parametrize("measured", ["computer.v_gcrf", "telemetry.charge", "computer.estimator.attitude"])
def test_but_it_does_not_when_a_measurement_is(steering, measured):
    state = steering.state.copy()
    *parents, name = measured.split(".")
    owner = reduce(getattr, parents, state)
    value = getattr(owner, name)
    setattr(owner, name, value * 0.99 if name == "v_gcrf" else changed(value))
    assert decisions(steering, state) != decisions(steering, steering.state.copy())
