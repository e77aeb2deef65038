"""Low-thrust legs: against closed forms, and the averaged fidelity against Cowell flight."""

import cmath
import math
from dataclasses import replace

import pytest

from agents.phases.orbit_raising import RaisingSettings, orbit_raising
from agents.procedures.routines import acquire_sun
from agents.procedures.spirals import SpiralSettings, fixed_orbit, fly_course, steer_for
from scenarios.builders.mission_builder import build
from scenarios.fleets.types import varied
from scenarios.loading.loader import load
from subsystems.spacecraft.shape import open_wings
from twin.astro.constants import DAY_S

PLENTY = {"craft.power.panel_scale": 6, "craft.power.battery_wh": 400}


class Chaser:
    def __init__(self, node_deg=0, changes=None, cargo_kg=0.0):
        orbit = {"altitude_km": 800, "inclination_deg": 98.8, "raan_deg": node_deg, "tip_off_deg_s": 0}
        mission = build(varied(load("constellation"), {"insertion": orbit} | (changes or {})))
        self.craft, self.state, self.clock = mission.craft, mission.vehicle.state, mission.world.clock
        open_wings(self.state)
        self.state.body.mass_kg += cargo_kg
        self.do(acquire_sun(self.craft))

    def do(self, steps):
        self.clock.run(until=self.clock.process(steps))

    def leg(self, rise_km=0, eccentricity=0, tilt_deg=0, node_deg=0, phase_deg=0):
        """The days and the grams that it takes to get behind an orbit so far from its own."""
        own = fixed_orbit(self.craft)
        self.goal = replace(
            own,
            semi_major_axis_m=own.semi_major_axis_m + rise_km * 1e3,
            eccentricity=own.eccentricity + eccentricity,
            inclination_rad=own.inclination_rad + math.radians(tilt_deg),
            raan_rad=own.raan_rad + math.radians(node_deg),
            latitude_rad=own.latitude_rad + math.radians(phase_deg),
        )
        while not (course := steer_for(self.craft, self.goal, SpiralSettings()))[1]:
            assert self.state.time_s < 100 * DAY_S
            self.do(fly_course(self.craft, course[0]))
        return self.state.time_s / DAY_S, (8 - self.state.ion_thruster.propellant_kg) * 1e3


@pytest.mark.parametrize(
    ("node_deg", "gaps"),
    [
        (0, {"rise_km": 30, "node_deg": 0.6, "phase_deg": 120}),
        (85, {"tilt_deg": -0.3, "eccentricity": cmath.rect(0.008, 1.0), "phase_deg": -60}),
        (220, {"rise_km": -50, "eccentricity": 0.004, "tilt_deg": 0.2, "node_deg": -0.5, "phase_deg": 175}),
    ],
    ids=["noon", "dawn", "between"],
)
def test_an_averaged_leg_agrees_with_the_orbit_fidelity(node_deg, gaps):
    averaged, resolved = (
        Chaser(node_deg, {"simulation.coarsest_fidelity": fidelity}).leg(**gaps)
        for fidelity in ("averaged", "cowell")
    )
    assert averaged == pytest.approx(resolved, rel=0.05)


def test_a_leg_ends_twelve_kilometres_behind_its_goal():
    chaser = Chaser()
    chaser.leg(rise_km=-40, eccentricity=0.02j, tilt_deg=0.4, node_deg=2, phase_deg=-100)
    r, v = chaser.goal.at(chaser.state.time_s).state_gcrf(chaser.craft.almanac.epoch_s)
    offset = chaser.state.body.r_gcrf - r
    assert sum(a * b for a, b in zip(offset, v, strict=True)) / math.hypot(*v) == pytest.approx(
        -12e3, abs=6e3
    )
    assert math.hypot(*offset) < 18e3


def test_raising_costs_the_difference_of_the_circular_speeds():
    chaser = Chaser(changes={"insertion.altitude_km": 500})
    chaser.do(orbit_raising(chaser.craft, RaisingSettings(altitude_km=800)))
    assert chaser.state.propulsion.delta_v_m_s == pytest.approx(160.9, rel=0.04)
    assert abs(fixed_orbit(chaser.craft).eccentricity) < 0.004


def test_a_plane_change_with_power_to_spare_is_near_edelbaums():
    """His thrust never stops, and costs π / 2 of an impulse. Guidance also has to come to rest."""
    chaser, impulse_m_s = Chaser(changes=PLENTY), 7452 * math.radians(1)
    days, _ = chaser.leg(tilt_deg=1, node_deg=-0.6)  # the node that the drift makes up on the way
    assert impulse_m_s < chaser.state.propulsion.delta_v_m_s < 1.05 * math.pi / 2 * impulse_m_s
    assert days == pytest.approx(math.pi / 2 * impulse_m_s / (0.0036 / 16) / DAY_S, rel=0.15)


def test_eclipses_and_cargo_each_slow_a_leg():
    chasers = Chaser(changes=PLENTY), Chaser(), Chaser(cargo_kg=8)
    free, eclipsed, loaded = (chaser.leg(rise_km=200, node_deg=0.4)[0] for chaser in chasers)
    assert 1.1 * free < eclipsed < loaded / 1.25


def test_the_thruster_takes_only_what_the_panels_give():
    chaser = Chaser(changes={"craft.ion_thruster.power_w": 400})
    days, grams = chaser.leg(rise_km=100)
    burning_s = grams / 1e3 * 3000 * 9.80665 / 0.0036
    assert 0.5 < 400 * burning_s / (170 * 0.7 * days * DAY_S) < 1
    assert chaser.state.power.lowest_charge > 0.35
