"""The paper's formulas, against its own equations worked out independently. Several of its tables are wrong."""

import math

import pytest

import netsail


@pytest.mark.parametrize(
    ("altitude_km", "change_km", "impulse_n_s", "hours"),
    [(300, 4.61, 21.2, 1.64), (1400, 6.75, 24.9, 1.92), (36_000, 468.5, 145.0, 11.2)],
)
def test_phasing_gives_table_2(altitude_km, change_km, impulse_n_s, hours):
    """Its Δω of 1.2e-6 rad/s is half a turn in 30.3 days."""
    cost = netsail.phasing_cost(altitude_km, 9.0, days=math.pi / 1.2e-6 / 86400)
    assert (cost.altitude_change_km, cost.impulse_n_s, cost.thrusting_h) == pytest.approx(
        (change_km, impulse_n_s, hours), rel=0.004
    )


@pytest.mark.parametrize(
    ("to_km", "delta_v_m_s", "grams"), [(800, 160.9, 54.8), (1200, 360.3, 123.2), (2000, 714.0, 245.6)]
)
def test_raising(to_km, delta_v_m_s, grams):
    cost = netsail.raising_cost(500, to_km, 10.0)
    assert (cost.delta_v_m_s, cost.propellant_kg * 1e3) == pytest.approx((delta_v_m_s, grams), rel=0.002)


def test_a_change_of_node_counts_by_the_sine_of_the_inclination():
    tilt = netsail.plane_change_cost(800, 16, inclination_deg=30, inclination_change_deg=1)
    node = netsail.plane_change_cost(800, 16, inclination_deg=30, node_change_deg=1)
    assert tilt.delta_v_m_s == pytest.approx(7455.5 * math.radians(1), rel=1e-3)
    assert node.delta_v_m_s == pytest.approx(tilt.delta_v_m_s / 2, rel=1e-3)


def test_a_tank_turns_the_plane_by_nearly_a_half_turn():
    assert netsail.plane_reach_deg(800, 8, 8) == pytest.approx(0.9 * 180, rel=0.04)


def test_equation_24_gives_36_chasers_and_not_38():
    assert netsail.fleet_size(1937, 0.16, 800, 8, 8) == pytest.approx(35.8, abs=0.15)


def test_nonsense_is_refused_by_name():
    with pytest.raises(netsail.InputError, match="propellant_kg"):
        netsail.fleet_size(1937, 0.16, 800, 8, 0)
