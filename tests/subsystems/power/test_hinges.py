"""Hinged panels: their mass properties, their power, and the shuttlecock."""

import math

import numpy as np
import pytest

from agents.procedures.pointing import nose_first
from subsystems.adcs.pointing import wanted_attitude
from subsystems.interface.segment import Below, Fidelity
from subsystems.power.solar_panels import generation_w
from subsystems.spacecraft.panel_geometry import shade_cells
from tests.support.bench import VACUUM
from tests.support.cube import NO_PAYLOADS, Cube
from twin.astro.constants import DAY_S
from twin.core.errors import InputError
from twin.dynamics.attitude import spin_momentum_gcrf
from twin.dynamics.hypersonic import air_load
from twin.dynamics.surfaces import in_flow
from twin.environment.atmosphere import airspeed_gcrf, density_kg_m3
from twin.geometry.quaternions import rotate, turned
from twin.geometry.vectors import X_AXIS, Y_AXIS, ZERO, Vec, angle_between, dot, unit

AREA_M2, LENGTH_M, MASS_KG, HINGE_X_M = 0.0166, 0.2, 0.07, -0.1135


def grains(angle_deg):
    """The four panels as many equal point masses."""
    angle, spots = math.radians(angle_deg), (np.arange(60) + 0.5) / 60
    along, across = (
        each.reshape(-1, 1) for each in np.meshgrid(spots * LENGTH_M, (spots - 0.5) * AREA_M2 / LENGTH_M)
    )
    x, points = np.array([1.0, 0, 0]), []
    for out in np.array([[0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]]):
        span = x * math.cos(angle) + out * math.sin(angle)
        points.append(x * HINGE_X_M + out * 0.05 + along * span + across * np.cross(x, out))
    return np.concatenate(points)


def inertia_of(points, mass_kg):
    points = np.atleast_2d(points)
    return mass_kg / len(points) * (np.sum(points**2) * np.eye(3) - points.T @ points)


@pytest.mark.parametrize("angle_deg", [0, 40, 90, 135])
def test_the_mass_properties_are_those_of_the_moved_grains(angle_deg):
    state, mass_kg, stowed_centre = (
        Cube(NO_PAYLOADS).posed(angle_deg).state,
        2.41486,
        np.array([0.00798, 0.00127, 0.00029]),
    )
    centre = stowed_centre + (grains(angle_deg) - grains(0)).mean(axis=0) * 4 * MASS_KG / mass_kg
    about_origin = np.diag([0.00445, 0.00962, 0.0102]) + inertia_of(stowed_centre, mass_kg)
    about_origin += inertia_of(grains(angle_deg), 4 * MASS_KG) - inertia_of(grains(0), 4 * MASS_KG)
    assert state.centre_of_mass == pytest.approx(centre, abs=1e-6)
    assert np.array(state.rotation.inertia_kg_m2) == pytest.approx(
        about_origin - inertia_of(centre, mass_kg), abs=1e-6
    )


def test_opening_takes_its_time_and_slows_a_spin_as_momentum_demands():
    cube = Cube(NO_PAYLOADS | VACUUM)
    rotation = cube.state.rotation
    rotation.omega_body = X_AXIS * 0.1
    before = spin_momentum_gcrf(rotation, ZERO)
    cube.bus.turn_panels(math.pi / 2)
    assert cube.fly(100, Below("hinge_lag_rad", 1e-6))
    assert cube.state.time_s == pytest.approx(90 / 3, abs=1.5)
    assert spin_momentum_gcrf(rotation, ZERO) == pytest.approx(before, abs=1e-9)
    assert rotation.omega_body.x < 0.05


def power_w(angle_deg, sun_body):
    state = Cube(NO_PAYLOADS).posed(angle_deg).state
    shade_cells(state, sun_body, False)
    return generation_w(state.power, sun_body, 1361.0)


def test_the_angle_sets_the_power_and_the_panels_shade_the_walls():
    assert power_w(90, -X_AXIS) == pytest.approx(4 * 4.4)
    assert power_w(135, -X_AXIS) == pytest.approx(4 * 4.4 * math.sqrt(0.5))
    assert power_w(0, Y_AXIS) == power_w(90, Y_AXIS) == pytest.approx(4.4), "one wall's worth, covered or not"
    high = Vec(-math.sqrt(0.75), 0.5, 0.0)
    assert power_w(90, high) == pytest.approx(4 * 4.4 * math.sqrt(0.75)), (
        "the wall is under its panel's shadow"
    )


@pytest.mark.parametrize("fidelity", list(Fidelity))
def test_tracking_the_sun_gains_power_and_costs_drag(fidelity):
    gained_j, areas_m2 = [], []
    for travel_deg in 0, 45:
        cube = Cube(NO_PAYLOADS).settled()
        cube.bus.turn_panels(math.pi / 2, math.radians(travel_deg))
        cube.fly(DAY_S if fidelity == Fidelity.AVERAGED else 11_000, fidelity=fidelity)
        gained_j.append(cube.state.power.accounts.generated)
        areas_m2.append(cube.samples["drag_area_m2"][cube.samples["time_s"] > 400].mean())
    assert 1.05 < gained_j[1] / gained_j[0] < 1.6
    assert areas_m2[1] > 1.3 * areas_m2[0]


def flat_plate_stiffness_m3(angle_deg, centre_x_m):
    """The restoring moment for a radian of pitch and a pascal, in free-molecular flow with Cd = 2.2.

    Each face is pushed along the flow by Cd times its projected area. Pitching the flow gives that push an arm
    to the face's centre, and moves area from the upper panel to the lower.
    """
    angle = math.radians(angle_deg)
    behind_m = centre_x_m - HINGE_X_M - LENGTH_M / 2 * math.cos(angle)
    out_m = 0.05 + LENGTH_M / 2 * math.sin(angle)
    panels = AREA_M2 * (4 * math.sin(angle) * behind_m - 2 * math.cos(angle) * out_m)
    return 2.2 * (panels + 0.01 * centre_x_m)  # the box's own push acts through its middle


@pytest.mark.parametrize("angle_deg", [90, 135, 160])
def test_the_shuttlecocks_stiffness_is_that_of_its_flat_plates(angle_deg):
    state, pitch = (
        Cube(NO_PAYLOADS | {"craft.centre_of_mass_m": [0.00798, 0, 0]}).posed(angle_deg).state,
        1e-5,
    )
    upwind, expected = unit(Vec(1.0, pitch, 0.0)), flat_plate_stiffness_m3(angle_deg, state.centre_of_mass.x)
    state.surfaces.speed_ratio = 1e9  # the closed form is for a cold gas
    assert in_flow(state.surfaces, upwind).turning.z / pitch == pytest.approx(expected, rel=1e-3)
    assert air_load(state.surfaces, upwind, 1.0)[1].z / pitch == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("altitude_km", [175, 140])
def test_let_go_askew_it_swings_about_the_flow_at_the_flat_plates_frequency(altitude_km):
    """One case is above the re-entry's height and one below."""
    orbit = {"altitude_km": altitude_km, "inclination_deg": 0}
    changes = {
        "insertion": orbit,
        "simulation.six_dof_sample_s": 1,
        "craft.centre_of_mass_m": [0.00798, 0, 0],
    }
    cube = Cube(NO_PAYLOADS | changes).posed(135)
    state, body = cube.state, cube.state.body
    aligned = wanted_attitude(nose_first(), 0.0, body.r_gcrf, body.v_gcrf, X_AXIS)
    state.rotation.attitude = turned(aligned, Y_AXIS * math.radians(5))
    cube.fly(300)
    rows, sky = cube.samples, cube.mission.world.environment.sky_at(150.0)
    r, v = Vec(*rows["r_gcrf_m"][150]), Vec(*rows["v_gcrf_m_s"][150])
    pressure_pa = 0.5 * density_kg_m3(sky, 150.0, r) * dot(airspeed_gcrf(sky, r, v), airspeed_gcrf(sky, r, v))
    stiffness_n_m = pressure_pa * flat_plate_stiffness_m3(135, state.centre_of_mass.x)
    turns_s = rows["time_s"][1:][np.diff(np.sign(rows["omega_body_rad_s"][:, 1] - 0.0012)) != 0]
    expected_s = math.pi * math.sqrt(state.rotation.inertia_kg_m2.y.y / stiffness_n_m)
    assert np.diff(turns_s[1:]).mean() == pytest.approx(expected_s, rel=0.04)
    assert angle_between(rotate(state.rotation.attitude, X_AXIS), body.v_gcrf) < math.radians(5.3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"craft.power.panels.0.hinge.span_m": [0, 0.2, 0]}, "square to normal"),
        ({"craft.power.panels.0.wing_mass_kg": 0}, "no area or no mass"),
        ({"craft.power.panels.0.wing_mass_kg": 3}, "no mass for the body"),
        ({"craft.inertia_kg_m2": [5e-4, 5e-4, 5e-4]}, "more inertia"),
        ({"craft.thermal.battery_range_c": [45, 0]}, "range is empty"),
        ({"craft.reentry.followed": False}, "no re-entry to report"),
    ],
)
def test_impossible_hardware_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        Cube(changes)
