"""The mesh by itself: its conservation laws, and how throws end."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from subsystems.capture.net import NetSettings
from subsystems.capture.throw.envelope import Envelope, staged
from subsystems.capture.throw.flight import NetFlight, Resolution, throw
from subsystems.capture.throw.judge import Ending
from subsystems.capture.throw.mesh import hexagon, knot_masses_kg, rings_of
from twin.dynamics.attitude import set_inertia, spin_momentum_gcrf
from twin.geometry.inertia import box_inertia
from twin.geometry.vectors import ZERO, Vec
from validation.drawn_throws import drawn_throws

NET = NetSettings()
REMOVEDEBRIS = NetSettings(mass_kg=2.0, diameter_m=5.0, speed_m_s=2.0, opening_angle_deg=25.0)


def target(range_m=8.0, miss_m=0.15, size_m=0.3, spin_deg_s=5.0, seed=0):
    return staged(range_m, miss_m, size_m, math.radians(spin_deg_s), np.random.default_rng(seed))


def totals(flight):
    """Momentum, angular momentum and energy. The leapfrog's velocities are brought to the time of its positions."""
    places_m, velocities_m_s, mobilities = flight.knots
    body, rig = flight.body, flight.rig
    first, second = flight.mesh.threads.T
    spans_m = places_m[second] - places_m[first]
    lengths_m = np.linalg.norm(spans_m, axis=1)
    stretches_m = np.maximum(lengths_m - flight.threads.rest_m, 0.0)
    pulls_n = spans_m * (rig.stiffness_n_m * stretches_m / lengths_m)[:, None]
    forces_n = np.zeros_like(places_m)
    np.add.at(forces_n, first, pulls_n)
    np.add.at(forces_n, second, -pulls_n)
    momenta = velocities_m_s / mobilities[:, None] + forces_n * rig.step_s / 2
    its_momentum = np.array(body.velocity_m_s) * body.mass_kg
    spin = np.cross(places_m, momenta).sum(0) + np.cross(body.position_m, its_momentum)
    energy_j = (momenta**2).sum(1) @ mobilities / 2 + rig.stiffness_n_m * (stretches_m**2).sum() / 2
    return momenta.sum(0) + its_momentum, spin + np.array(spin_momentum_gcrf(body.rotation, ZERO)), energy_j


@pytest.mark.parametrize("rings", [1, 2, 6])
def test_the_mesh_is_a_disc_with_the_nets_mass(rings):
    mesh = hexagon(rings)
    assert len(mesh.flat) - len(mesh.threads) + len(mesh.cells) == 1, "Euler's formula"
    a, b, c = mesh.flat[mesh.cells.T]
    assert np.cross(b - a, c - a)[:, 0].sum() / 2 == pytest.approx(1.5 * math.sqrt(3)), "all turn one way"
    assert knot_masses_kg(NET.design, mesh).sum() == pytest.approx(0.1)
    assert rings_of(len(mesh.flat)) == rings


@pytest.mark.parametrize("design", [design for design, _ in drawn_throws(6, seed=5)])
def test_without_damping_or_contact_it_keeps_momentum_and_energy(design):
    flight = NetFlight(
        replace(design, line_drag_n=0.0), target(range_m=1e3), resolution=Resolution(damping=0.0)
    )
    flight.knots.velocities_m_s[:] += np.cross([0.3, 0.0, 0.0], flight.mesh.flat)
    momentum, spin, energy_j = totals(flight)
    for _ in range(100):
        flight.advance()
        now = totals(flight)
        assert now[0] == pytest.approx(momentum, abs=1e-9)
        assert now[1] == pytest.approx(spin, abs=1e-6)
        assert now[2] == pytest.approx(energy_j, rel=1e-3)
    netting = np.delete(flight.knots.velocities_m_s, flight.mesh.corners, axis=0)
    assert netting[:, 1:].std() > 0.03 * design.speed_m_s, "the threads have been at work"


def test_contact_and_the_winches_keep_both_momenta():
    flight = NetFlight(replace(NET.design, line_drag_n=0.0), target(size_m=0.8, miss_m=0.4, spin_deg_s=60.0))
    momentum, spin, _ = totals(flight)
    for _ in range(80):
        flight.advance()
    assert flight.body.velocity_m_s.x > 0.01
    assert totals(flight)[0] == pytest.approx(momentum, abs=1e-9)
    assert math.dist(totals(flight)[1], spin) < 1e-3 * np.linalg.norm(spin)


def inflated_cubesat(spin_deg_s, seed):
    """About a metre across, like the target of RemoveDEBRIS."""
    body = target(range_m=7.0 + seed, miss_m=0.3, spin_deg_s=spin_deg_s, seed=seed)
    body.mass_kg, body.half_m = 2.0, Vec(0.5, 0.4, 0.3)
    set_inertia(body.rotation, box_inertia(2.0, body.half_m * 2.0))
    return body


@pytest.mark.parametrize("seed", range(5))
def test_a_throw_like_that_of_removedebris_catches_from_7_to_11_metres(seed):
    assert throw(REMOVEDEBRIS.design, inflated_cubesat(40.0, seed)).ending is Ending.CAUGHT


@pytest.mark.parametrize(
    ("changes", "body", "endings"),
    [
        ({}, {}, [Ending.CAUGHT]),
        ({}, {"miss_m": 2.0}, [Ending.MISSED]),
        ({}, {"range_m": 1.5, "miss_m": 0.35}, [Ending.REBOUNDED]),
        ({}, {"range_m": 30.0}, [Ending.FELL_SHORT]),
        ({"mass_kg": 0.001}, {}, [Ending.FELL_SHORT]),
        ({}, {"size_m": 5.0}, [Ending.TOO_WIDE]),
        ({}, {"size_m": 1.0, "spin_deg_s": 1500.0}, [Ending.SLIPPED, Ending.REBOUNDED, Ending.TORN]),
        ({"toughness_j_g": 1e-4}, {"size_m": 1.0}, [Ending.TORN]),
        ({"mesh_m": 0.3}, {}, [Ending.FELL_THROUGH]),
    ],
)
def test_each_way_to_end(changes, body, endings):
    assert throw(NetSettings(**changes).design, target(**body)).ending in endings


def test_a_torn_net_lets_its_target_through():
    assert throw(NET.design, target(miss_m=0.5), torn=True).ending is Ending.TORN


def decades(least, most):
    return st.floats(least, most).map(lambda power: 10.0**power)


@settings(max_examples=12)
@given(decades(-4, 3), decades(-1, 2), decades(-2, 2), decades(-1, 1.5), decades(-2, 1.5), decades(0, 6))
def test_no_input_gives_nan(mass_kg, diameter_m, speed_m_s, range_m, size_m, spin_deg_s):
    design = NetSettings(mass_kg=mass_kg, diameter_m=diameter_m, speed_m_s=speed_m_s).design
    thrown = throw(design, target(range_m, 0.1 * size_m, size_m, spin_deg_s))
    assert np.isfinite(thrown.seen.frames[-1].knots_m).all()
    assert np.isfinite([*thrown.body.velocity_m_s, *thrown.body.rotation.omega_body]).all()


def test_the_table_vouches_only_for_throws_well_inside_the_envelope(tmp_path, monkeypatch):
    monkeypatch.setenv("NETSAIL_CACHE", str(tmp_path))
    envelope = Envelope(NET.design)
    assert envelope.surely_catches(target())
    assert not any(
        envelope.surely_catches(target(**far))
        for far in ({"miss_m": 1.2}, {"range_m": 19.0}, {"size_m": 4.0})
    )
    monkeypatch.setattr("subsystems.capture.throw.envelope.throw", None)
    assert Envelope(NET.design).surely_catches(target()), "a second one reads the first's cells"
