"""What the craft learns of itself in flight, against the errors that it was really built with."""

import math

import numpy as np
import pytest

import netsail
from agents.procedures.pointing import nose_first
from tests.support.bench import Bench
from twin.geometry.quaternions import rotate
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, norm


def built_with(seed=0, **sigmas):
    return Bench({"seed": seed, "craft.as_built.sigmas": sigmas}).settled()


@pytest.mark.parametrize("seed", range(3))
def test_the_camera_is_aligned_by_its_stars(seed):
    bench = built_with(seed, camera_alignment=5.0)
    bench.bus.point(nose_first())
    bench.bus.switch_payload(True)
    bench.fly(3000)
    state = bench.state
    true = state.camera.sensor.errors[0].turn - state.star_tracker.sensor.errors[0].turn
    left = state.computer.camera_calibration.turn - true
    assert math.degrees(math.hypot(true.y, true.z)) > 0.2
    assert math.degrees(math.hypot(left.y, left.z)) < 0.01


@pytest.mark.parametrize("seed", range(3))
def test_translations_show_each_thrust_and_the_centre_of_mass(seed):
    bench = built_with(seed, translation_thrust=4.0, centre_of_mass=2.0)
    state = bench.state
    for direction in X_AXIS, -X_AXIS, Y_AXIS, -Y_AXIS, Z_AXIS, -Z_AXIS:
        bench.bus.start_burn(rotate(state.rotation.attitude, direction) * 0.1, False)
        bench.fly(15)
        bench.bus.stop_burn()
    true = np.array([state.propulsion.translation[index].thrust_n / 0.055 for index in range(6)])
    learnt = np.array([state.computer.burn.translation.nozzles[index].gain for index in range(6)])
    assert np.abs(true - 1).max() > 0.08
    assert np.abs(learnt - true).max() < 0.025
    assert norm(state.computer.burn.centre_body - state.centre_of_mass) < 0.0015


def test_a_burn_gains_what_was_asked_of_thrusters_that_are_all_strong():
    bench = built_with()
    state = bench.state
    for thruster in state.propulsion.main:
        thruster.thrust_n *= 1.08
    bench.bus.start_burn(rotate(state.rotation.attitude, X_AXIS) * 20.0, True)
    bench.fly(30)
    assert state.propulsion.delta_v_m_s == pytest.approx(20, rel=0.015)


@pytest.mark.parametrize(
    "changes",
    [
        {"craft.as_built.sigmas.camera_alignment": 5},
        {"craft.centre_of_mass_m": [0, 0.025, 0], "craft.as_built.sigmas.centre_of_mass": 0},
    ],
)
def test_a_turned_camera_or_a_far_centre_of_mass_does_not_cost_the_mission(changes):
    run = netsail.run(overrides=changes)
    assert (run.outcome, run.summary["alarms"]) == ("success", [])
