import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from twin.astro.constants import DAY_S, YEAR_S
from twin.astro.frames import lvlh_axes
from twin.astro.time import parse_utc
from twin.dynamics.mean_orbit import from_mean, has_reentered, mean_step, mean_step_end_s
from twin.dynamics.propagate import MOST_DECAY_POINTS, Reentered, Trajectory, decay
from twin.environment.environment import Environment, Models
from twin.geometry.vectors import norm
from validation.orbits import body_in, cowell_life_s, mean_of

WORLD = Environment(parse_utc("2013-03-01T05:00"))
FIDELITIES = ["averaged", "cowell"]


@given(st.floats(130, 2000), st.just(0.0) | st.floats(0, 0.7), st.sampled_from([0, 180]) | st.floats(0, 180))
def test_the_conversions_are_inverses(perigee_km, e, inclination_deg):
    body, back = body_in(perigee_km, e, inclination_deg), body_in(300, 0, 0)
    from_mean(mean_of(body, WORLD, 0.0), back, WORLD.sky, 0.0)
    assert norm(back.r_gcrf - body.r_gcrf) < 1e-3
    assert norm(back.v_gcrf - body.v_gcrf) < 1e-6


@pytest.mark.parametrize(
    "orbit",
    [
        (800, 0.001, 98.6, 0.01),
        (700, 0.03, 98.8, 0.1),
        (600, 0.01, 63.43, 0.01),
        (600, 0.0, 0.0, 0.01),
        (600, 0.0, 180.0, 0.01),
        (1000, 0.01, 30.0, 0.75),
    ],
)
def test_the_fidelities_agree_across_hand_overs(orbit):
    body = body_in(*orbit)
    true = Trajectory(WORLD, body, 0.0, "cowell").body_at(10 * DAY_S)
    for fidelity, start_s, end_s in (
        ("cowell", 0.0, 4000.0),
        ("averaged", 4000.0, 9.9 * DAY_S),
        ("cowell", 9.9 * DAY_S, 10 * DAY_S),
    ):
        body = Trajectory(WORLD, body, start_s, fidelity).body_at(end_s)
    radial_m, along_m, across_m = lvlh_axes(true.r_gcrf, true.v_gcrf) @ (body.r_gcrf - true.r_gcrf)
    assert math.hypot(radial_m, across_m) < 150
    assert (
        abs(along_m) < 5e3 + 20e3 * orbit[3]
    )  # as an error of 3.5 m in the axis would make, and sunlight's part


@pytest.mark.parametrize("degree", [0, 2])
def test_the_mean_fidelity_honours_the_switches(degree):
    plain = Environment(
        0.0, Models(zonal_degree=degree, third_bodies=False, drag=False, radiation_pressure=False)
    )
    mean, true = (
        Trajectory(plain, body_in(400, 0.01, 50, 1), 0.0, fidelity).body_at(DAY_S) for fidelity in FIDELITIES
    )
    assert norm(mean.r_gcrf - true.r_gcrf) < (50 if degree else 1)


@pytest.mark.parametrize("orbit", [(450, 0.0, 97.0, 0.375), (350, 0.0, 180.0, 0.1), (250, 0.05, 30.0, 0.2)])
def test_the_fidelities_agree_on_the_lifetime(orbit):
    mean_s = decay(WORLD, body_in(*orbit), 0.0, YEAR_S).reentry_s
    assert mean_s == pytest.approx(cowell_life_s(WORLD, body_in(*orbit), YEAR_S), rel=0.015)


def test_steps_shorten_to_reentry_and_are_those_of_decay():
    body, time_s, steps_s = body_in(450, 0.0, 51.6, 0.1), 0.0, []
    mean, sky, tables = mean_of(body, WORLD, 0.0), WORLD.sky, WORLD.tables(0.0, YEAR_S)
    while not has_reentered(mean, sky):
        end_s = mean_step_end_s(mean, body, sky, time_s)
        mean_step(mean, body, sky, tables, time_s, end_s - time_s)
        steps_s.append(end_s - time_s)
        time_s = end_s
    assert max(steps_s) == pytest.approx(DAY_S)
    assert 0 < steps_s[-1] < 60
    assert (
        decay(WORLD, body, 0.0, YEAR_S).reentry_s == decay(WORLD, body, 0.0, 9 * YEAR_S).reentry_s == time_s
    )


def test_a_decay_that_runs_out_of_time_is_bounded():
    flown = decay(WORLD, body_in(900, 0.001, 98, 0.01), 5.0, 10 * YEAR_S)
    assert flown.reentry_s is None
    assert len(flown.times_s) == MOST_DECAY_POINTS
    assert (flown.times_s[0], flown.times_s[-1]) == (5.0, 10 * YEAR_S)
    assert (flown.perigee_m <= flown.apogee_m).all()


@pytest.mark.parametrize(("fidelity", "span_s"), [("averaged", 8 * YEAR_S), ("cowell", 20 * DAY_S)])
def test_a_trajectory_does_not_depend_on_what_was_asked_before(fidelity, span_s):
    body, times_s = body_in(800, 0.01, 98, 0.01), np.random.default_rng(0).uniform(7.0, span_s, 8)
    used = Trajectory(WORLD, body, 7.0, fidelity)
    for time_s in [span_s, *times_s]:
        used = pickle.loads(pickle.dumps(used))
        assert bytes(used.body_at(time_s)) == bytes(Trajectory(WORLD, body, 7.0, fidelity).body_at(time_s))
    with pytest.raises(ValueError, match="starts at"):
        used.body_at(0.0)


@pytest.mark.parametrize("fidelity", FIDELITIES)
def test_a_trajectory_ends_for_good(fidelity):
    flight = Trajectory(WORLD, body_in(300, 0.0, 51.6, 0.3), 0.0, fidelity)
    with pytest.raises(Reentered) as down:
        flight.body_at(YEAR_S)
    assert norm(flight.body_at(down.value.time_s - 60).r_gcrf) < 6600e3
    with pytest.raises(Reentered) as again:
        flight.body_at(down.value.time_s)
    assert again.value.time_s == down.value.time_s


def test_the_decay_rate_is_the_slope_of_the_mean_axis():
    flight = Trajectory(WORLD, body_in(500, 0.001, 51.6, 0.01), 0.0)
    before, after = (mean_of(flight.body_at(t), WORLD, t).semi_major_axis_m for t in (0.0, 20_000.0))
    assert flight.decay_rate_m_s(10_000.0) == pytest.approx((after - before) / 20_000, rel=1e-3)
