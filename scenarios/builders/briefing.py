"""What the planners are told of a scenario: the release orbit, the tank, the drag and the engine."""

import math

import numpy as np

from agents.craft import Craft
from agents.navigation.orbit import average_orbit
from agents.planning.craft_model import CraftModel
from agents.planning.problem import Brief
from agents.procedures.firing import drive_of
from scenarios.loading.setup import Setup
from subsystems.device import Blueprint
from subsystems.power.settings import POWER
from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.dynamics.body import Body
from twin.dynamics.propagate import Trajectory
from twin.environment.environment import Environment
from twin.geometry.vectors import Vec, cross, unit

_ALTITUDES_M = np.array([200e3, 300e3, 400e3, 500e3, 600e3, 750e3, 900e3, 1200e3, 2000e3])
_NO_DECAY_M_S = 1e-12


def briefing(setup: Setup, craft: Craft, environment: Environment, r_gcrf: Vec, v_gcrf: Vec) -> Brief:
    """The state is the one that the launcher reports at the release."""
    release = average_orbit(environment.epoch_s, np.zeros(1), np.array([r_gcrf]), np.array([v_gcrf]))
    blueprint = setup.blueprint()
    sink_rates_m_s = [_sink_rate_m_s(blueprint, environment, r_gcrf, v_gcrf, each) for each in _ALTITUDES_M]
    model = CraftModel(_ALTITUDES_M, np.array(sink_rates_m_s), drive_of(craft))
    return Brief(setup.scenario.plan, model, release, craft.delta_v_left_m_s, setup.fragments_m)


def _sink_rate_m_s(
    blueprint: Blueprint, environment: Environment, r_gcrf: Vec, v_gcrf: Vec, altitude_m: float
) -> float:
    """On a circle in the same plane, with the mean area of the box and wings over all attitudes."""
    craft = blueprint.airframe
    x, y, z = craft.size_m
    area_m2 = (x * y + y * z + z * x + sum(panel.wing_area_m2 for panel in blueprint[POWER].panels)) / 2
    radius_m = EARTH_RADIUS_M + float(altitude_m)
    body = Body(
        r_gcrf=unit(r_gcrf) * radius_m,
        v_gcrf=unit(cross(cross(r_gcrf, v_gcrf), r_gcrf)) * math.sqrt(MU_EARTH_M3_S2 / radius_m),
        mass_kg=craft.mass_kg,
        drag_area_m2=craft.drag_coefficient * area_m2,
    )
    return max(-Trajectory(environment, body, 0.0).decay_rate_m_s(0.0), _NO_DECAY_M_S)
