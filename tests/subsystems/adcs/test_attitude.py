"""Attitude control, estimation, the sensors and the torques."""

import math

import numpy as np
import pytest

from agents.procedures.cargo import measure_inertia
from agents.procedures.pointing import rate_damping, thrusting_along, wheel_torque
from subsystems.adcs.wheels import stored_momentum
from subsystems.interface.pointing import NADIR, ORBIT_NORMAL, POINT, Aim, Pointing
from subsystems.interface.segment import Below
from subsystems.sensors.camera import magnitude
from tests.support.bench import VACUUM, Bench
from twin.astro.constants import MU_EARTH_M3_S2
from twin.dynamics.attitude import gravity_gradient_torque
from twin.dynamics.surfaces import Surfaces, box_faces, in_flow, plate_faces, set_faces
from twin.geometry.quaternions import rotate
from twin.geometry.vectors import X_AXIS, Z_AXIS, ZERO, Vec, angle_between, diagonal, norm, unit


@pytest.mark.parametrize("rate_deg_s", [5, 50])
def test_b_dot_stops_a_tumble_no_faster_than_the_torquers_can(rate_deg_s):
    bench = Bench({"insertion.tip_off_deg_s": rate_deg_s})
    momentum = norm(bench.state.rotation.inertia_kg_m2 @ bench.state.rotation.omega_body)
    bench.bus.point(rate_damping())
    assert bench.fly(40_000, Below("rate_rad_s", math.radians(0.5), for_s=10))
    assert norm(bench.state.rotation.omega_body) < math.radians(0.6)
    assert bench.state.time_s > 0.8 * momentum / (0.3 * math.sqrt(3) * 4.5e-5)


def test_the_controller_tracks_a_moving_frame():
    bench = Bench().settled()
    bench.bus.point(
        Pointing(
            mode=POINT, first=Aim(axis_body=Z_AXIS, at=NADIR), second=Aim(axis_body=X_AXIS, at=ORBIT_NORMAL)
        )
    )
    bench.fly(3000)
    state = bench.state
    assert math.degrees(angle_between(rotate(state.rotation.attitude, Z_AXIS), -state.body.r_gcrf)) < 0.1
    assert state.rotation.omega_body.x == pytest.approx(math.sqrt(MU_EARTH_M3_S2 / 7.158e6**3), rel=0.15)


def test_the_filter_learns_the_gyros_bias_and_knows_its_own_error():
    bench = Bench(
        {"craft.sensors.gyro.bias_deg_h": 200, "craft.sensors.star_tracker.alignment_deg": 0}
    ).settled()
    bench.fly(3000)
    gyro = bench.state.gyro
    true, learnt = gyro.bias_body + gyro.sensor.errors[0].offset, bench.state.computer.estimator.bias_body
    assert math.dist(true, learnt) < 0.02 * norm(true)
    rms_rad = math.sqrt(np.mean(bench.samples["knowledge_error_rad"][-400:] ** 2) / 3)
    assert rms_rad == pytest.approx(bench.state.telemetry.attitude_sigma_rad, rel=0.35)


def test_without_stars_the_sun_and_field_give_a_degree_or_two():
    bench = Bench({"craft.sensors.star_tracker.fitted": False}).settled()
    bench.fly(12_000)
    assert 0.02 < math.degrees(np.median(bench.samples["knowledge_error_rad"][-1000:])) < 2


def test_a_wheel_saturates_and_the_torquers_empty_it():
    bench = Bench({"craft.adcs.wheels.axes": np.eye(3)}).settled()
    bench.bus.point(wheel_torque(Vec(0.0, 1e-3, 0.0)))
    bench.fly(60)
    assert stored_momentum(bench.state.wheels).y == -0.018

    bench = Bench().settled()
    bench.state.wheels.units[1].momentum_n_m_s = 0.012
    bench.fly(12_000)
    assert norm(stored_momentum(bench.state.wheels)) < 0.001


def test_the_star_tracker_is_blind_towards_the_sun_the_earth_and_in_a_fast_turn():
    def has_stars(towards, rate_rad_s=0.0):
        bench = Bench({"craft.sensors.star_tracker.heads": [[1, 0, 0]]}).settled()
        state = bench.state
        assert state.ambient.sunlight == 1
        bench.bus.point(thrusting_along(bench.bus.datasheet, towards(state)))
        bench.fly(120)
        state.rotation.omega_body = X_AXIS * rate_rad_s
        bench.bus.point(rate_damping())
        bench.fly(2)
        return state.computer.readings.star_tracker.valid

    def clear_sky(state):
        return unit(unit(state.body.r_gcrf) - state.ambient.to_sun_gcrf * 0.5)

    assert has_stars(clear_sky)
    assert not has_stars(clear_sky, math.radians(3))
    assert not has_stars(lambda state: state.ambient.to_sun_gcrf)
    assert not has_stars(lambda state: -unit(state.body.r_gcrf))


def test_the_inertia_is_measured_with_the_wheels():
    bench = Bench(VACUUM | {"craft.inertia_kg_m2": [0.02, 0.09, 0.1]}).settled()
    measured = bench.do(measure_inertia(bench.craft))
    assert np.array(measured) == pytest.approx(np.array(bench.state.rotation.inertia_kg_m2), abs=0.003)


def test_gravity_gradient_peaks_at_45_degrees():
    radius_m = 7e6
    torque = gravity_gradient_torque(diagonal(0.01, 0.04, 0.04), unit(Vec(1.0, 1.0, 0.0)) * radius_m)
    assert torque == pytest.approx((0, 0, 1.5 * MU_EARTH_M3_S2 / radius_m**3 * 0.03), abs=1e-15)


def test_a_box_shows_its_projected_area_and_a_plate_behind_the_centre_of_mass_weathercocks():
    surfaces, flow = Surfaces(drag_coefficient=1.0, speed_ratio=1e9), unit(Vec(1.0, 1.0, 0.0))
    set_faces(surfaces, box_faces(Vec(0.3, 0.1, 0.1)), ZERO)
    area_m2, lever, _ = in_flow(surfaces, flow)
    assert area_m2 == pytest.approx((0.01 + 0.03) / math.sqrt(2))
    assert lever == pytest.approx(ZERO)
    set_faces(surfaces, plate_faces(3.0, X_AXIS, X_AXIS * -0.2), ZERO)
    assert in_flow(surfaces, flow).turning == pytest.approx((0, 0, 3.0 * 0.2 / 2)), (
        "it turns the nose into the flow"
    )
    assert surfaces.mean_area_m2 == 1.5


def test_the_full_moon_has_its_known_magnitude():
    # A Lambert sphere's Bond albedo is 1.5 times its geometric albedo, which is 0.12 for the Moon.
    assert magnitude(math.pi * 1737e3**2, 1.5 * 0.12, 384_400e3, 0.0, 1.0) == pytest.approx(-12.7, abs=0.1)
