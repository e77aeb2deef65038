"""The shot, the line and the joined stack, in a staged scene."""

import math

import pytest

from subsystems.adcs.wheels import stored_momentum
from subsystems.interface.bus import MissionOver
from subsystems.interface.segment import Above
from subsystems.interface.telemetry import CLOSED, EMPTY, HOLDING, SPENT
from tests.support.bench import scene
from twin.dynamics.attitude import set_inertia, spin_momentum_gcrf
from twin.geometry.cylinders import Hull
from twin.geometry.quaternions import rotate, unrotate
from twin.geometry.vectors import ZERO, Vec, cross, diagonal, dot, norm, perpendicular, unit


def totals(state):
    """Mass, the velocity of the centre of mass, and the angular momentum about it."""
    bodies, spin = [state.body], spin_momentum_gcrf(state.rotation, stored_momentum(state.wheels))
    if state.target.present:
        bodies.append(state.target.body)
        spin += spin_momentum_gcrf(state.target.rotation, ZERO)
    mass_kg = sum(body.mass_kg for body in bodies)
    r, v = (
        sum((getattr(b, name) * (b.mass_kg / mass_kg) for b in bodies), ZERO) for name in ("r_gcrf", "v_gcrf")
    )
    return mass_kg, v, sum((cross(b.r_gcrf - r, b.v_gcrf - v) * b.mass_kg for b in bodies), spin)


def test_a_capture_conserves_mass_momentum_and_angular_momentum():
    bench, untouched = (scene(Vec(8.0, 0.3, 0.0), Vec(0.0, 0.0, 0.004)) for _ in range(2))
    inertia_before = bench.state.rotation.inertia_kg_m2
    bench.bus.fire_net()
    bench.fly(25)
    assert bench.state.net.stage == CLOSED
    bench.bus.start_reel()
    assert bench.fly(1000, Above("net_stage", HOLDING))
    untouched.fly(bench.state.time_s)

    (mass_kg, v, spin), (mass_before_kg, v_before, spin_before) = totals(bench.state), totals(untouched.state)
    assert mass_kg == pytest.approx(mass_before_kg) == 4.5
    assert math.dist(v, v_before) < 1e-5
    assert math.dist(spin, spin_before) < 0.03 * norm(spin_before)
    assert math.degrees(norm(bench.state.rotation.omega_body)) > 3, "so the stack must be detumbled"
    assert bench.state.rotation.inertia_kg_m2.y.y - inertia_before.y.y > 0.6 * 3.9 / 4.5 * 0.25**2


def test_the_line_pulls_only_when_taut_and_never_beyond_its_brake():
    bench = scene(Vec(8.0, 0.0, 0.0))
    bench.mission.vehicle.recorder.six_dof_every_s = 0.2
    bench.bus.fire_net()
    bench.fly(60)
    tension_n = bench.samples["line_tension_n"]
    assert tension_n[1:20] == pytest.approx(0.001), "the drag of the spool"
    assert tension_n.max() == pytest.approx(0.03)
    assert tension_n.min() == 0


@pytest.mark.parametrize(
    ("offset", "drift", "stage"),
    [
        (Vec(8.0, 0.8, 0.0), ZERO, CLOSED),
        (Vec(8.0, 1.7, 0.0), ZERO, EMPTY),  # it is outside the 1.5 m radius
        (Vec(2.0, 0.6, 0.0), ZERO, EMPTY),  # the mouth has not opened yet
        (Vec(8.0, 0.0, 0.0), Vec(0.0, 0.3, 0.0), EMPTY),  # it drifts out of the way
        (Vec(30.0, 0.0, 0.0), ZERO, EMPTY),  # beyond the line
    ],
)
def test_geometry_decides_the_shot(offset, drift, stage):
    bench = scene(offset, drift)
    bench.bus.fire_net()
    bench.fly(20)
    assert bench.state.net.stage == stage


def test_an_empty_net_is_wound_back_in():
    bench = scene(Vec(8.0, 3.0, 0.0))
    bench.bus.fire_net()
    bench.fly(30)
    assert bench.state.body.mass_kg == pytest.approx(3.9)
    bench.bus.start_reel()
    bench.fly(1000, Above("net_stage", SPENT))
    assert bench.state.body.mass_kg == pytest.approx(4.0)
    assert math.degrees(norm(bench.state.rotation.omega_body)) < 5


def test_a_fast_pass_between_two_ticks_is_a_collision():
    bench = scene(Vec(9.0, 0.1, 0.0), Vec(-30.0, 0.0, 0.0))
    with pytest.raises(MissionOver):
        bench.fly(10)
    assert bench.events("collision")


def spun_up(spin_rad_s, changes=None):
    """A catch of 5 kg that is set spinning, square to the line, once the brake has stopped it."""
    bench = scene(Vec(8.0, 0.0, 0.0), changes=changes)
    bench.bus.fire_net()
    bench.fly(40)
    with bench.mission.vehicle.changing() as state:
        catch = state.target
        catch.body.mass_kg, catch.body.v_gcrf = 5.0, state.body.v_gcrf
        set_inertia(catch.rotation, diagonal(0.05, 0.05, 0.05))
        axis = perpendicular(catch.body.r_gcrf - state.body.r_gcrf)
        catch.rotation.omega_body = unrotate(catch.rotation.attitude, axis) * spin_rad_s
    return bench


def closing_m_s(state):
    return dot(
        state.body.v_gcrf - state.target.body.v_gcrf, unit(state.target.body.r_gcrf - state.body.r_gcrf)
    )


def test_a_spinning_catch_winds_up_the_line_and_pulls_the_two_together():
    bench = spun_up(10.0)
    bench.fly(13)  # it takes up the slack, and the line climbs to the equator of the spin
    _, _, spin_before = totals(bench.state)
    rate_before, closing_before_m_s = norm(bench.state.target.rotation.omega_body), closing_m_s(bench.state)
    bench.fly(5)
    state = bench.state
    assert state.net.wound_m > 5
    assert state.net.paid_out_m > 12, "the brake has slipped"
    assert rate_before - norm(state.target.rotation.omega_body) == pytest.approx(
        0.03 * 0.1 / 0.05 * 5, rel=0.03
    )
    assert closing_m_s(state) - closing_before_m_s == pytest.approx(0.03 * 5 * (1 / 3.9 + 1 / 5), rel=0.03)
    assert math.dist(totals(state)[2], spin_before) < 0.01 * norm(spin_before)


def test_at_the_end_of_the_line_it_snatches_the_two_into_each_other():
    bench = spun_up(30.0)
    with pytest.raises(MissionOver):
        bench.fly(60)
    assert bench.events("collision")


def test_a_weak_line_snaps_instead():
    bench = spun_up(30.0, {"craft.net.line_strength_n": 2})
    bench.fly(15)
    assert "has snapped, and object" in bench.events("line_parted")[0].text
    assert bench.state.body.mass_kg == pytest.approx(3.9)


def test_a_net_that_glances_off_knocks_the_target():
    bench = scene(Vec(2.0, 0.2, 0.0))
    untouched = scene(Vec(2.0, 0.2, 0.0))
    bench.bus.fire_net()
    bench.fly(10)
    untouched.fly(10)
    assert bench.events("net_miss")[0].details["ending"] == "rebounded"
    assert math.dist(bench.state.target.body.v_gcrf, untouched.state.target.body.v_gcrf) > 1e-4


def test_a_catch_that_still_spins_comes_aboard_without_a_collision():
    bench = scene(Vec(8.0, 0.0, 0.0))
    bench.bus.fire_net()
    bench.fly(40)
    with bench.mission.vehicle.changing() as state:
        attitude = state.rotation.attitude
        state.target.body.r_gcrf = state.body.r_gcrf + rotate(attitude, Vec(0.43, 0.0, 0.0))
        state.target.body.v_gcrf = state.body.v_gcrf - rotate(attitude, Vec(0.3, 0.0, 0.0))
        state.target.rotation.omega_body = Vec(0.0, 0.0, 10.0)
        state.structure.radius_m = 0.32
        state.target.hull = Hull(half_length_m=0.3, radius_m=0.3)
    assert bench.fly(2, Above("net_stage", HOLDING))
    assert not bench.events("collision")
