"""The loop's hold, by shape and spin."""

import math

import numpy as np
import pytest

from subsystems.capture.loop_catcher import LoopCatcher, grips
from tests.subsystems.failure_modes.loop_effects import loop_scene
from twin.dynamics.attitude import Rotation, set_inertia
from twin.geometry.inertia import box_inertia
from twin.geometry.random_vectors import random_attitude
from twin.geometry.vectors import X_AXIS, Z_AXIS, ZERO, Vec
from twin.world.nearby_target import NearbyTarget


def share_held(sides_m, spin_deg_s=0.0, tries=400):
    draw, loop, held = np.random.default_rng(0), LoopCatcher(diameter_m=1.2, closing_s=1.0), 0
    for _ in range(tries):
        rotation = Rotation(attitude=random_attitude(draw), omega_body=Z_AXIS * math.radians(spin_deg_s))
        set_inertia(rotation, box_inertia(1.0, Vec(*sides_m)))
        held += grips(loop, NearbyTarget(rotation=rotation, half_m=Vec(*sides_m) / 2), X_AXIS)
    return held / tries


@pytest.mark.parametrize("width", [0.1, 0.5, 0.8, 1.0])
def test_a_still_body_is_held_from_the_share_of_directions_inside_its_cone(width):
    """The cone cos θ > W / L, with its twin at the other end, covers 1 − W / L of the sphere."""
    assert share_held((0.5, 0.5 * width, 0.04)) == pytest.approx(1 - width, abs=0.06)


def test_spin_spoils_the_hold():
    still, turning, whirling = (share_held((0.5, 0.25, 0.04), spin, tries=100) for spin in (0, 45, 150))
    assert still > 1.4 * turning > whirling == 0


def test_a_body_wider_than_the_loop_is_never_held():
    assert share_held((4.0, 1.3, 0.1), tries=50) == 0


@pytest.mark.parametrize(
    ("offset", "drift", "held"),
    [
        (Vec(5.0, 0, 0), ZERO, True),
        (Vec(8.0, 0, 0), ZERO, False),
        (Vec(4.0, 3.0, 0), ZERO, False),
        (Vec(5.0, 0, 0), Vec(0, 0.5, 0), False),
    ],
    ids=["in front", "too far", "too far aside", "passing by"],
)
def test_the_boom_must_reach(offset, drift, held):
    bench = loop_scene(offset, drift)
    before_kg = bench.state.body.mass_kg
    assert bench.bus.close_loop() is held
    assert bench.state.body.mass_kg == pytest.approx(before_kg + 0.5 * held)
