"""The effects of the failure modes of the arm and the kits, and of an obstacle."""

import contextlib

import pytest

from subsystems.airframe import COLLIDED
from subsystems.interface.bus import MissionOver
from subsystems.interface.segment import Fidelity, Segment
from tests.support.close import flown_once, ready


def events(fault, kind):
    return flown_once(*[f"{fault}@approach"] * bool(fault)).world.events.of_kind(kind)


def grab_s(fault):
    held = events(fault, "capture")
    return held[0].time_s - events(fault, "in_box")[-1].time_s if held else None


def kit_m_s(fault):
    return sum(burn.details["delta_v_m_s"] for burn in events(fault, "kit_burn")), len(
        events(fault, "kit_entry")
    )


def collides_drifting_away(fault):
    mission = ready(*[f"{fault}@+1"] * bool(fault))
    state, clock = mission.vehicle.state, mission.world.clock
    state.body.v_gcrf *= 1 - 1e-5
    mission.injector.start()
    with contextlib.suppress(MissionOver):
        clock.run(until=clock.process(mission.craft.bus.fly(Segment(Fidelity.SIX_DOF, 100.0))))
    return state.fate == COLLIDED


EFFECTS = {
    "arm.jammed": (grab_s, lambda faulty, healthy: faulty is None),
    "arm.slow": (grab_s, lambda faulty, healthy: faulty == pytest.approx(2 * healthy)),
    "kit.no_ignition": (kit_m_s, lambda faulty, healthy: faulty == (0, 0)),
    # 125 kg of 2,100 at 290 s, by the rocket equation
    "kit.leak": (kit_m_s, lambda faulty, healthy: faulty == (pytest.approx(174.5, rel=0.02), 0)),
    "path.obstacle": (collides_drifting_away, lambda faulty, healthy: faulty),
}
