"""The test bench with STRATHcube on it."""

import contextlib
import math

from agents.procedures.pointing import facing_zenith, nose_first
from scenarios.builders.mission_builder import build
from scenarios.loading.loader import load
from subsystems.adcs.pointing import wanted_attitude
from subsystems.interface.bus import MissionOver
from subsystems.power.hinges import set_angle
from subsystems.spacecraft.shape import reshape
from tests.support.bench import AS_DESIGNED, Bench
from twin.astro.constants import DAY_S
from twin.geometry.vectors import X_AXIS, ZERO

NO_PAYLOADS = {"craft.radar.fitted": False, "craft.relay.fitted": False}


class Cube(Bench):
    """As designed, since its tests are against the paper and closed forms."""

    def __init__(self, changes=None, faults=(), catalog=()):
        self.mission = mission = build(
            load("strathcube", catalog, overrides=AS_DESIGNED | (changes or {}), faults=faults)
        )
        self.craft, self.bus, self.state = mission.craft, mission.craft.bus, mission.vehicle.state
        self.payloads = mission.vehicle.payloads
        mission.injector.start()

    def posed(self, angle_deg):
        """Still, with the panels at an angle."""
        self.bus.turn_panels(math.radians(angle_deg))
        for hinge in self.state.hinges.units:
            set_angle(hinge, math.radians(angle_deg))
        reshape(self.state)
        self.state.rotation.omega_body = ZERO
        return self

    def settled(self):
        """Pointing at the zenith, with the panels at 90°."""
        self.posed(90).bus.point(facing_zenith(self.bus.datasheet))
        self.fly(300)
        return self


def falling(changes=None, faults=()):
    """A shuttlecock let go at 125 km, with the relay on."""
    low = {"insertion": {"altitude_km": 125, "inclination_deg": 51.6}, "craft.radar.fitted": False}
    cube = Cube(low | (changes or {}), faults).posed(135)
    body = cube.state.body
    cube.state.rotation.attitude = wanted_attitude(nose_first(), 0.0, body.r_gcrf, body.v_gcrf, X_AXIS)
    cube.bus.switch_relay(True)
    with contextlib.suppress(MissionOver):
        cube.fly(DAY_S)
    return cube
