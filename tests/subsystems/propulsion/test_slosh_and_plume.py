"""Propellant that moves in its tank, and exhaust that strikes a target."""

import math

import numpy as np
import pytest

from agents.procedures.pointing import idle
from subsystems.adcs.wheels import stored_momentum
from subsystems.propulsion.plume import plume_load
from tests.support.bench import VACUUM, Bench, scene
from twin.dynamics.attitude import spin_momentum_gcrf
from twin.geometry.quaternions import rotate, unrotate
from twin.geometry.solids import PATCHES, Solid, patch
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, ZERO, Vec, dot, norm

SLOSH = {"share": 0.5, "period_s": 20.0, "damping_ratio": 0.02, "tank_m": [-0.15, 0.0, 0.0]}


def sloshing():
    changes = {"craft.propulsion.slosh": SLOSH, "craft.as_built.scale": 0, "simulation.six_dof_sample_s": 0.2}
    bench = scene(Vec(1e5, 0.0, 0.0), changes=changes)
    bench.bus.point(idle())
    bench.fly(1)
    return bench


def test_sloshing_rocks_a_free_craft_at_the_coupled_frequency_and_keeps_its_momentum():
    bench = sloshing()
    state = bench.state
    state.rotation.omega_body = Z_AXIS * 1e-3  # as if struck: the liquid has yet to follow
    before = spin_momentum_gcrf(state.rotation, stored_momentum(state.wheels))
    bench.fly(200)
    rates = bench.samples["omega_body_rad_s"][15:, 2]
    crossings = np.flatnonzero(np.diff(np.sign(rates - 1e-3)))
    share = 0.5 * 0.388 * (0.15 + state.centre_of_mass.x) ** 2 / state.rotation.inertia_kg_m2.z.z
    assert 2 * 0.2 * np.diff(crossings).mean() == pytest.approx(20 * math.sqrt(1 - share), rel=0.01)
    assert np.ptp(rates[-200:]) < 0.5 * np.ptp(rates[:200]), "it is damped"
    inside = stored_momentum(state.wheels) + state.propulsion.slosh.momentum_body
    assert math.dist(spin_momentum_gcrf(state.rotation, inside), before) < 1e-3 * norm(before)


@pytest.mark.parametrize(("is_cylinder", "volume_m3"), [(False, 24.0), (True, 6 * math.pi)])
def test_the_patches_enclose_the_solid(is_cylinder, volume_m3):
    patches = [patch(Solid(Vec(3.0, 1.0, 1.0), is_cylinder), index) for index in range(PATCHES)]
    assert sum(dot(centre, area) for centre, area in patches) / 3 == pytest.approx(volume_m3), (
        "Gauss's theorem"
    )


@pytest.mark.parametrize("range_m", [3.0, 10.0, 100.0])
def test_a_disc_takes_the_share_of_the_plume_inside_its_cone(range_m):
    force, torque = plume_load(Solid(Vec(1e-3, 1.0, 1.0), True), X_AXIS * -range_m, X_AXIS, 11.0)
    assert force.x == pytest.approx(1 - math.cos(math.atan(1 / range_m)) ** 13, rel=0.03)
    assert torque == pytest.approx(ZERO, abs=1e-12)


def test_braking_blows_the_target_away_and_turns_it_but_a_sideways_burn_does_not():
    def felt(push_body):
        bench, still = (Bench(VACUUM).settled() for _ in range(2))
        for each in bench, still:
            each.stage(Vec(1.5, 0.1, 0.0))
        bench.bus.start_burn(rotate(bench.state.rotation.attitude, push_body * 0.05), on_main=False)
        for each in bench, still:
            each.fly(6)
        ours, theirs = bench.state.target, still.state.target
        gained = unrotate(bench.state.rotation.attitude, ours.body.v_gcrf - theirs.body.v_gcrf)
        return gained.x, math.dist(ours.rotation.omega_body, theirs.rotation.omega_body)

    pushed_m_s, turned_rad_s = felt(-X_AXIS)
    assert 0.003 < pushed_m_s * 0.5 / (0.05 * 4) < 0.03, "about 0.013 m² at 1.3 m, in a plume of 0.5 sr"
    assert turned_rad_s > 1e-5
    assert abs(felt(Y_AXIS)[0]) < 0.02 * pushed_m_s
