"""The attitude methods of Gray et al. (2022): Wahba's problem, the sensors, the two laws and the torquers."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from agents.procedures.pointing import rate_damping
from subsystems.adcs.controller import EULER, LINEAR, NONLINEAR, Controller, feedback_torque
from subsystems.adcs.wahba import davenport, observation, quest
from subsystems.adcs.wheels import stored_momentum
from subsystems.interface.pointing import FIXED, POINT, Aim, Pointing
from subsystems.sensors.coarse_sun_sensor import read_coarse_sun_sensor
from subsystems.sensors.common.direction import measured
from subsystems.sensors.common.readings import DirectionReading
from subsystems.sensors.common.view import Ambient, View
from subsystems.sensors.nadir_sensor import read_nadir_sensor
from subsystems.sensors.sun_sensor import read_sun_sensor
from tests.support.bench import AS_DESIGNED, VACUUM, Bench
from tests.support.cube import NO_PAYLOADS, Cube
from twin.dynamics.body import Body
from twin.geometry.quaternions import IDENTITY, Quat, normalised
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, ZERO, Vec, angle_between, diagonal, unit, vec

WEIGHTS = [1.0, 0.556, 0.02]
TABLE_3_ATTITUDE = normalised(Quat(0.6853, 0.6953, 0.1531, 0.1531))
TABLE_3_RATE = Vec(0.53, 0.53, 0.053) * math.radians(1)


@given(
    st.integers(0, 10**6),
    st.sampled_from([0.0, 1e-9, 1.0, 3.0, math.pi - 1e-7, math.pi]),
    st.sampled_from([None, 0, 1, 2]),
    st.sampled_from([0.0, 0.003, 0.2]),
    st.sampled_from([2, 3]),
)
def test_quest_and_davenport_agree_with_scipy(seed, angle, axis, noise, count):
    check_against_scipy(seed, angle, axis, noise, count)


@pytest.mark.parametrize("axis", [None, 0, 1, 2])
def test_they_agree_at_exactly_180_degrees(axis):
    check_against_scipy(1, math.pi, axis, 0.0, 3)


def check_against_scipy(seed, angle, axis, noise, count):
    draw, weights = np.random.default_rng(seed), WEIGHTS[:count]
    turn = np.array(unit(vec(draw.normal(size=3)))) if axis is None else np.eye(3)[axis]
    known = [unit(vec(row)) for row in draw.normal(size=(count, 3))]
    seen = Rotation.from_rotvec(turn * angle).inv().apply(known) + draw.normal(0, noise, (count, 3))
    seen = [unit(vec(row)) for row in seen]
    profile = sum(map(observation, seen, known, weights), diagonal(0.0, 0.0, 0.0))
    expected = Rotation.align_vectors(known, seen, weights)[0]
    for found in davenport(profile), quest(profile, sum(weights)):
        assert (Rotation.from_quat(found).inv() * expected).magnitude() < 1e-8


@pytest.fixture(scope="module")
def errors_deg():
    """By day and by night, through two orbits at the zenith."""
    found = {}
    for method in "quest", "davenport", "kalman":
        cube = Cube(NO_PAYLOADS | {"craft.adcs.estimator": method}).settled()
        cube.fly(11_000)
        rows = cube.samples[120:]
        day, error = (
            np.sum(rows["r_gcrf_m"] * rows["to_sun_gcrf"], axis=1) > 0,
            np.degrees(rows["knowledge_error_rad"]),
        )
        found[method] = error[day], error[~day]
    return found


def test_in_flight_the_two_methods_are_one_and_the_filter_beats_them(errors_deg):
    (day, night), (filtered_day, filtered_night) = errors_deg["quest"], errors_deg["kalman"]
    assert np.concatenate(errors_deg["davenport"]) == pytest.approx(np.append(day, night), abs=1e-6)
    assert day.mean() == pytest.approx(0.2147, rel=0.2), "table 6"
    assert night.mean() > 2 * day.mean()
    assert filtered_day.mean() < day.mean() / 3
    assert filtered_night.mean() < night.mean() / 3


def test_the_papers_error_lies_on_a_cone():
    sensor = Cube(NO_PAYLOADS).state.sun_sensor.sensor
    readings = np.array([measured(sensor, Z_AXIS, tick) for tick in range(400)])
    assert np.degrees(np.arccos(readings[:, 2])) == pytest.approx(0.2, rel=1e-4)
    assert np.histogram(np.arctan2(readings[:, 1], readings[:, 0]), 4)[0].min() > 70


def sensors_that_see(angle_deg, sun_body, nadir_body=X_AXIS, sunlight=1.0):
    state = Cube(NO_PAYLOADS).posed(angle_deg).state
    ambient = Ambient(to_sun_gcrf=unit(sun_body), sunlight=sunlight)
    state.rotation.attitude = IDENTITY
    view = View(
        0.0,
        0,
        Body(r_gcrf=nadir_body * -7e6),
        state.rotation,
        ambient,
        state.hinges,
        state.target,
    )
    out = {name: DirectionReading() for name in ("fine", "coarse", "nadir")}
    read_sun_sensor(state.sun_sensor, view, out["fine"])
    read_coarse_sun_sensor(state.coarse_sun_sensor, view, out["coarse"])
    read_nadir_sensor(state.nadir_sensor, view, out["nadir"])
    return {name for name, reading in out.items() if reading.valid}


def test_eclipse_shadow_and_the_field_of_view_blind_the_sensors():
    slanting = Vec(-0.5, 1.0, 0.0)
    assert sensors_that_see(90, -X_AXIS) == {"fine", "coarse", "nadir"}
    assert sensors_that_see(90, X_AXIS, sunlight=0.0) == set()
    assert sensors_that_see(90, slanting) == {"fine", "coarse", "nadir"}
    assert sensors_that_see(135, slanting) == {"nadir"}, "a swept panel shades the aft wall"
    assert sensors_that_see(90, Vec(-1.0, 1.0, 0.0)) == {"fine", "nadir"}, "a panel shades its own wall"
    assert sensors_that_see(90, X_AXIS, nadir_body=-X_AXIS) == {"coarse"}


def table_3_torque(law):
    controller = Controller(law=law, kp_n_m=50.0, kd_n_m_s=500.0)
    return feedback_torque(controller, TABLE_3_ATTITUDE, TABLE_3_RATE, ZERO, 1.0)


def test_the_first_torque_of_table_3_and_its_nonlinear_form():
    assert table_3_torque(LINEAR) == pytest.approx((-38.891, -39.391, -8.118), abs=2e-3)
    more_damping = TABLE_3_RATE * (500 * (1 - 0.1531**2))
    assert table_3_torque(NONLINEAR) == pytest.approx(table_3_torque(LINEAR) - more_damping, abs=1e-3)


def test_table_3s_manoeuvre_is_flown_on_wheels():
    exact = {"rate_hz": 100, "max_rate_deg_s": 90, "noise_arcsec": 1e-3, "roll_noise_arcsec": 1e-3}
    changes = {
        "craft.mass_kg": 4000,
        "craft.size_m": [4, 4, 4],
        "craft.inertia_kg_m2": [10_000, 9_000, 12_000],
        "craft.adcs": {"law": "linear", "kp_n_m": 50, "kd_n_m_s": 500, "control_rate_hz": 100},
        "craft.adcs.wheels": {"torque_n_m": 100, "momentum_n_m_s": 2000},
        "craft.adcs.stray_dipole_a_m2": 0,
        "craft.sensors.gyro": {"rate_hz": 100, "noise_deg_sqrt_h": 1e-6, "bias_deg_h": 0},
        "craft.sensors.star_tracker": exact | {"sun_exclusion_deg": 1},
    }
    bench = Bench(VACUUM | AS_DESIGNED | changes)
    rotation = bench.state.rotation
    rotation.attitude, rotation.omega_body = TABLE_3_ATTITUDE, TABLE_3_RATE
    first, second = (Aim(axis_body=axis, at=FIXED, direction_gcrf=axis) for axis in (X_AXIS, Y_AXIS))
    bench.bus.point(Pointing(mode=POINT, first=first, second=second))
    bench.fly(50)
    assert rotation.attitude == pytest.approx((0.13929, 0.11781, 0.04506, 0.98219), abs=3e-4)
    assert math.hypot(*stored_momentum(bench.state.wheels)) > 100
    bench.fly(50)
    assert rotation.attitude == pytest.approx((-0.10450, -0.07772, -0.01669, 0.99134), abs=3e-4)


@pytest.mark.parametrize("law", ["linear", "nonlinear", "euler", "tracking"])
def test_each_law_holds_the_zenith_on_wheels(law):
    cube = Cube(NO_PAYLOADS | {"craft.adcs.law": law, "craft.adcs.estimator": "kalman"}).settled()
    cube.fly(6000)
    rows = cube.samples[-600:]
    ups = Rotation.from_quat(rows["attitude"]).apply(-X_AXIS)
    assert max(map(angle_between, map(vec, ups), map(vec, rows["r_gcrf_m"]))) < math.radians(1)


def test_each_torquer_saturates_at_its_own_dipole():
    cube = Cube(NO_PAYLOADS)
    cube.bus.point(rate_damping())
    dipoles = []
    for _ in range(300):
        cube.fly(1)
        dipoles.append([coil.current * coil.largest_a_m2 for coil in cube.state.torquers.coils])
    assert np.abs(dipoles).max(axis=0) == pytest.approx([0.13, 0.24, 0.24])


def test_the_euler_law_acts_on_roll_pitch_and_yaw():
    from scipy.spatial.transform import Rotation as Turn

    attitude = Quat(*Turn.from_euler("ZYX", [0.9, -0.4, 0.2]).as_quat().tolist())
    controller = Controller(law=EULER, kp_n_m=2.0, kd_n_m_s=3.0)
    torque = feedback_torque(controller, attitude, Vec(0.1, 0.0, 0.0), ZERO, 1.0)
    assert torque == pytest.approx((-0.4 - 0.3, 0.8, -1.8))
