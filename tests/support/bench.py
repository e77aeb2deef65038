"""A test bench: a craft with no agent, flown by hand through its command port."""

from agents.procedures.pointing import facing_sun
from scenarios.builders.mission_builder import build
from scenarios.loading.loader import load
from subsystems.interface.segment import Fidelity, Segment
from subsystems.spacecraft.shape import open_wings
from twin.dynamics.attitude import set_inertia
from twin.geometry.cylinders import Hull
from twin.geometry.inertia import box_inertia
from twin.geometry.quaternions import rotate
from twin.geometry.vectors import ZERO, Vec

AS_DESIGNED = {"craft.as_built.scale": 0}
VACUUM = {
    "environment.drag": False,
    "environment.radiation_pressure": False,
    "environment.third_bodies": False,
    "environment.disturbance_torques": False,
    "craft.adcs.stray_dipole_a_m2": 0,
}


class Bench:
    def __init__(self, changes=None, faults=()):
        self.mission = mission = build(load("meridius", overrides=changes, faults=faults))
        self.craft, self.bus, self.state = mission.craft, mission.craft.bus, mission.vehicle.state
        mission.injector.start()

    def fly(self, span_s, *until, fidelity=Fidelity.SIX_DOF):
        return self.do(self.bus.fly(Segment(fidelity, self.state.time_s + span_s, until, logging=True)))

    def do(self, steps):
        clock = self.mission.world.clock
        return clock.run(until=clock.process(steps))

    def settled(self):
        """Calm, with the wings out and facing the Sun."""
        open_wings(self.state)
        self.state.rotation.omega_body = ZERO
        self.bus.point(facing_sun(self.bus.datasheet))
        self.fly(300)
        return self

    def stage(self, offset_body, drift_body=ZERO):
        state, target = self.state, self.mission.world.target(900000001)
        state.target = target.hand_over(state.time_s, self.mission.vehicle.target_now)
        other = state.target
        other.body.r_gcrf = state.body.r_gcrf + rotate(state.rotation.attitude, offset_body)
        other.body.v_gcrf = state.body.v_gcrf + rotate(state.rotation.attitude, drift_body)
        other.body.mass_kg, other.radius_m, other.half_m = 0.5, 0.1, Vec(0.08, 0.05, 0.02)
        other.hull = Hull(half_length_m=0.08, radius_m=0.054)
        set_inertia(other.rotation, box_inertia(0.5, other.half_m * 2.0))

    @property
    def samples(self):
        return self.mission.vehicle.archive.table()

    def events(self, kind):
        return self.mission.world.events.of_kind(kind)


def scene(offset_body, drift_body=ZERO, faults=(), changes=None):
    """A still craft with a 0.5 kg nearby target, so high up that tides hardly act on the pair."""
    deep = {"insertion.altitude_km": 45_000, "craft.net.aim_error_deg": 0, "insertion.tip_off_deg_s": 0}
    bench = Bench(VACUUM | deep | (changes or {}), faults)
    bench.stage(offset_body, drift_body)
    return bench
