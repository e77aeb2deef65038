"""Planned approaches and aborts, flown open-loop through a truth of their own."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation, Slerp

from agents.guidance.close.aborts import abort_times_s, plan_abort, side_of
from agents.guidance.close.approach import plan_approach, replan
from agents.guidance.close.berth import rate_limit, time_in_box_s
from agents.guidance.close.settings import GuidanceSettings, Zone
from benchmarks.approach import plan_all, plan_best, staged
from scenarios.loading.loader import load
from tests.support.close import least_gap_m, replayed, tumble
from twin.core.errors import InputError
from twin.geometry.quaternions import Quat
from twin.geometry.vectors import Z_AXIS, vec

SL_8_KG_M2 = 1600 * np.array([1.2**2 / 2, *[(3 * 1.2**2 + 6.6**2) / 12] * 2])


def truth_of(path, cuts=3):
    """Offsets and rates, the chaser's attitudes, and the target's attitudes and rates."""
    spin, (times_s, states) = path.leg.scene.spin.estimate, replayed(path, cuts)
    own = Slerp(path.times_s, Rotation.from_quat(path.turning.attitudes))(np.minimum(times_s, path.end_s))
    return states, own, *tumble(Rotation.from_quat(spin.attitude), spin.omega_body, SL_8_KG_M2, times_s)


def torques_n_m(path):
    """From the attitudes alone, by differences."""
    turns, step_s = Rotation.from_quat(path.turning.attitudes), path.leg.grid.step_s
    momenta = turns[1:].apply(
        (turns[:-1].inv() * turns[1:]).as_rotvec() / step_s @ path.leg.scene.inertia_kg_m2
    )
    return turns[1:-1].apply(np.diff(momenta, axis=0) / step_s, inverse=True)


def changed(path, sun=None, **settings):
    """The same approach, planned again under other settings."""
    scene = path.leg.scene
    given = GuidanceSettings.model_validate(scene.settings.model_dump() | settings)
    return plan_approach(
        replace(scene, settings=given, to_sun_gcrf=scene.to_sun_gcrf if sun is None else sun), path.leg.start
    )


def most_thrust_n(path):
    return 1600 * np.linalg.norm(path.motion[:, 6:], axis=1).max()


@pytest.fixture(scope="module")
def plain():
    return plan_best(staged(3, 2.5))


@pytest.mark.parametrize(
    ("seed", "rate_deg_s", "settings"),
    [
        (0, 0.5, {"model": "hcw"}),
        (1, 3.0, {"model": "eidel"}),
        (2, 2.0, {"minimise": "propellant"}),
        (4, 2.0, {"minimise": "time"}),
        (5, 2.5, {"docking_point_m": [0.0, 1.2, 0.0], "intervals": 12}),
    ],
)
def test_an_approach_meets_the_docking_point_within_every_limit(seed, rate_deg_s, settings):
    scene = staged(seed, rate_deg_s, **settings)
    path = plan_best(scene)
    states, own, target, omegas = truth_of(path)
    grip, point = np.array(settings.get("docking_point_m", [-3.3, 0, 0])), np.array([3.0, 0, 0])
    own_omega = path.turning.omegas_body[-1]
    assert path.broken is None
    assert states[-1, :3] + own[-1].apply(point) == pytest.approx(target[-1].apply(grip), abs=0.03)
    assert states[-1, 3:] + own[-1].apply(np.cross(own_omega, point)) == pytest.approx(
        target[-1].apply(np.cross(omegas[-1], grip)), abs=1e-3
    )
    assert own[-1].apply(own_omega) == pytest.approx(target[-1].apply(omegas[-1]), abs=1e-4)
    assert "docking_point_m" in settings or (own[-1].inv() * target[-1]).magnitude() < 1e-3
    assert least_gap_m(states[:, :3], own, target, 8) >= 0.5
    assert most_thrust_n(path) <= 0.7 * 44
    assert np.abs(torques_n_m(path)).max() <= 0.2 * 44 * 0.8 * 1.03
    assert (own.apply([1, 0, 0]) @ scene.to_sun_gcrf).max() < math.cos(math.radians(35))


def test_with_nothing_in_the_way_the_energy_is_the_least_that_control_theory_allows(plain):
    """The controllability Gramian gives it for thrust that may vary freely."""
    grid = plain.leg.grid
    to_end = grid.flow.transitions[-1] @ np.linalg.inv(grid.flow.transitions)
    gramian = np.trapezoid(to_end[:, :, 3:] @ to_end[:, :, 3:].transpose(0, 2, 1), grid.times_s, axis=0)
    gap = plain.leg.goal - to_end[0] @ plain.leg.start.state
    assert plain.energy_m2_s3 == pytest.approx(gap @ np.linalg.solve(gramian, gap), rel=0.01)


def test_each_objective_is_best_by_its_own_measure(plain):
    thrifty, quick, both = (
        changed(plain, minimise=m) for m in ("propellant", "time", {"energy": 1, "time": 5})
    )
    assert not (thrifty.broken or quick.broken or both.broken)
    assert plain.energy_m2_s3 < 0.8 * thrifty.energy_m2_s3
    assert thrifty.delta_v_m_s < 0.9 * plain.delta_v_m_s
    assert quick.end_s < both.end_s <= plain.end_s and both.energy_m2_s3 < quick.energy_m2_s3


def test_tighter_limits_bend_the_path(plain):
    thrust_n, torque_n_m = 0.8 * most_thrust_n(plain), 0.9 * np.abs(torques_n_m(plain)).max()
    weak, gentle = changed(plain, max_thrust_n=thrust_n), changed(plain, max_torque_n_m=torque_n_m)
    assert not weak.broken and most_thrust_n(weak) == pytest.approx(thrust_n, rel=1e-3)
    assert not gentle.broken and np.abs(torques_n_m(gentle)).max() <= 1.01 * torque_n_m
    assert changed(plain, max_thrust_n=0.1 * thrust_n).broken == "the thrust limit"
    assert changed(plain, max_torque_n_m=0.01 * torque_n_m).broken == "the torque limit"


def test_a_zone_on_the_path_is_avoided_and_one_on_the_berth_is_refused(plain):
    centre = plain.offsets_lvlh[len(plain.motion) // 2]
    detour = changed(plain, forbidden=[{"centre_m": centre.tolist(), "radius_m": 1.0}])
    assert not detour.broken
    assert np.linalg.norm(detour.offsets_lvlh - centre, axis=1).min() == pytest.approx(1 + 1.905, abs=0.1)
    covered = changed(plain, forbidden=[{"centre_m": plain.offsets_lvlh[-1].tolist(), "radius_m": 1.0}])
    assert covered.broken == "the clearance from a forbidden zone"


def test_a_sun_that_the_path_would_face_is_kept_out_of_the_camera():
    """The berth lies on the far side, so the line of sight swings a long way."""
    scene, times_s = staged(3, 1.0), np.arange(0.0, 1800.0, 10.0)
    beyond = np.sum(scene.berths(times_s + 480)[0] * scene.safe_points(times_s, 1.0), axis=1)
    plain = plan_approach(scene, scene.waiting(times_s[beyond.argmax()], -1.0))
    sights = plain.to_body[:, 0]
    ends = sights[[0, *range(-30, 0)]]
    suns = Rotation.random(3000, rng=0).apply([1, 0, 0])
    suns = suns[(suns @ ends.T).max(axis=1) < math.cos(math.radians(45))]
    sun = suns[(suns @ sights.T).max(axis=1).argmax()]
    shaded = changed(plain, sun=sun)
    assert (sights @ sun).max() > math.cos(math.radians(35))
    assert not shaded.broken and (shaded.to_body[:, 0] @ sun).max() <= math.cos(math.radians(38))


def test_a_new_plan_from_a_displaced_state_still_arrives(plain):
    start = plain.motion_at(plain.times_s[0] + 25 * 9.6)
    again = replan(
        plain.leg.scene, plain, start._replace(state=start.state + np.array([0.3, -0.3, 0.2, 0, 0.01, 0]))
    )
    assert not again.broken and again.end_s == pytest.approx(plain.end_s)
    assert replayed(again, 1)[1][-1] == pytest.approx(plain.leg.goal, abs=0.01)


def test_every_abort_reaches_a_safe_point_with_growing_clearance():
    path, aborts = plan_all(staged(1, 3.0))
    assert np.subtract(abort_times_s(path), path.times_s[0]) == pytest.approx(np.arange(0, 481, 60), abs=4.81)
    for abort in aborts:
        states, own, target, _ = truth_of(abort, 1)
        there = abort.leg.grid.flow.axes[-1] @ states[-1, :3]
        assert not abort.broken and there == pytest.approx([0, 11 * side_of(abort), 0], abs=0.02)
        for late_s in 0, 50, 150:
            after = abort.times_s - abort.times_s[0] >= late_s
            assert least_gap_m(states[after, :3], own[after], target[after], 6) >= 0.25 + 0.03 * late_s


def test_aborts_use_both_safe_points_and_cost_more_with_more_safety():
    sides, dearer = set(), []
    for seed in range(4):
        path = plan_best(staged(seed, 1.0))
        bold, careful = (plan_abort(path.leg.scene, path.motion_at(path.end_s), safety) for safety in (0, 10))
        sides.add(side_of(bold))
        dearer.append(careful.energy_m2_s3 / bold.energy_m2_s3)
    assert sides == {-1, 1} and min(dearer) > 0.99 and max(dearer) > 1.5


def test_an_obstacle_on_the_way_out_is_avoided(plain):
    start = plain.motion_at(plain.times_s[0] + 240)
    centre = (free := plan_abort(plain.leg.scene, start)).offsets_lvlh[len(free.motion) // 2]
    abort = plan_abort(
        replace(plain.leg.scene, obstacles=(Zone(centre_m=centre.tolist(), radius_m=0.5),)), start
    )
    assert not abort.broken and np.linalg.norm(abort.offsets_lvlh - centre, axis=1).min() > 0.5 + 1.9


def test_a_flat_spin_has_the_limit_and_the_drift_of_circular_motion():
    scene = staged(0, 2.0, Z_AXIS)
    limit = rate_limit(scene)
    assert (limit.rate_rad_s, limit.cause) == (pytest.approx(math.sqrt(0.7 * 44 / 1600 / 6.3)), "thrust")
    states, attitudes, omegas = scene.berths(np.zeros(1))
    allowed_s = time_in_box_s(scene, states[0], Quat(*attitudes.as_quat()[0]), vec(omegas[0]))
    assert allowed_s == pytest.approx(math.sqrt(2 * 0.5 / 6.3) / math.radians(2), abs=0.4)


@pytest.mark.parametrize(
    ("key", "value", "said"),
    [
        ("phases.approach.minimise", {"energy": 0}, "minimise"),
        ("phases.approach.model", "eidl", "eidel"),
        ("phases.approach.docking_point_m", [0, 0, 0], "on its surface"),
        ("craft.arm.box_m", 4, "reaches into the craft"),
        ("craft.kits.propellant_kg", 500, "all propellant"),
        ("craft.kits.mass_kg", 1300, "mass_kg"),
    ],
)
def test_bad_settings_are_refused(key, value, said):
    with pytest.raises(InputError, match=said):
        load("adres-a", overrides={key: value})
