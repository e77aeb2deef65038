"""What must be conserved, and the accounts that must balance."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from agents.procedures.pointing import facing_sun, thrusting_along
from subsystems.adcs.wheels import stored_momentum
from subsystems.interface.segment import Below, Fidelity
from subsystems.power.battery import Loads, Power, run_power
from subsystems.spacecraft.shape import open_sail, open_wings
from tests.support.bench import AS_DESIGNED, VACUUM, Bench
from twin.astro.constants import DAY_S, MU_EARTH_M3_S2, STANDARD_GRAVITY_M_S2
from twin.dynamics.attitude import spin_momentum_gcrf
from twin.geometry.vectors import Vec, cross, dot, norm, unit


def spin(state):
    return spin_momentum_gcrf(state.rotation, stored_momentum(state.wheels))


@pytest.mark.parametrize("fidelity", list(Fidelity))
def test_a_point_mass_earth_conserves_orbital_energy_and_angular_momentum(fidelity):
    bench = Bench(VACUUM | {"environment.zonal_degree": 0, "insertion.eccentricity": 0.05})
    bench.fly(20_000 if fidelity == Fidelity.SIX_DOF else 5 * DAY_S, fidelity=fidelity)
    r, v = bench.samples["r_gcrf_m"], bench.samples["v_gcrf_m_s"]
    energy = np.sum(v * v, axis=1) / 2 - MU_EARTH_M3_S2 / np.linalg.norm(r, axis=1)
    assert np.ptp(energy) < 1e-8 * abs(energy[0])
    assert np.ptp(np.cross(r, v), axis=0).max() < 1e-8 * np.linalg.norm(np.cross(r[0], v[0]))


def test_a_free_tumble_keeps_its_energy_and_momentum_and_follows_eulers_equations():
    bench = Bench(
        VACUUM | AS_DESIGNED | {"insertion.tip_off_deg_s": 20, "craft.inertia_kg_m2": [0.01, 0.035, 0.042]}
    )
    rotation, inertia = bench.state.rotation, np.array([0.01, 0.035, 0.042])
    before, omega = spin(bench.state), rotation.omega_body
    bench.fly(600)
    euler = solve_ivp(
        lambda _, w: -np.cross(w, inertia * w) / inertia, (0, 600), omega, rtol=1e-11, atol=1e-13
    )
    assert rotation.omega_body == pytest.approx(euler.y[:, -1], abs=1e-4)
    assert math.dist(spin(bench.state), before) < 1e-5 * norm(before)
    assert inertia @ np.array(rotation.omega_body) ** 2 == pytest.approx(
        inertia @ np.array(omega) ** 2, rel=1e-5
    )


def test_wheels_and_deployments_only_move_angular_momentum_about():
    bench = Bench(VACUUM | {"craft.sensors.magnetometer.fitted": False})
    before = spin(bench.state)
    open_wings(bench.state)
    bench.bus.point(facing_sun(bench.bus.datasheet))
    bench.fly(900)
    assert norm(bench.state.rotation.omega_body) < 1e-3 < norm(stored_momentum(bench.state.wheels))
    open_sail(bench.state)
    assert math.dist(spin(bench.state), before) < 1e-5 * norm(before)


@pytest.mark.parametrize(
    ("on_main", "size_m_s", "specific_impulse_s", "steering_loss"),
    [(True, 15.0, 220, 0.002), (False, 0.2, 150, 0.03)],  # the small thrusters correct sideways as they go
)
def test_a_burn_follows_the_rocket_equation_and_gains_what_was_asked(
    on_main, size_m_s, specific_impulse_s, steering_loss
):
    burning, coasting = (Bench(VACUUM | {"craft.centre_of_mass_error_m": 0}).settled() for _ in range(2))
    direction = unit(Vec(1.0, -2.0, 0.5))
    for bench in burning, coasting:
        bench.bus.point(thrusting_along(bench.bus.datasheet, direction))
        bench.fly(200)
    burning.bus.start_burn(direction * size_m_s, on_main)
    burning.fly(100, Below("burning", 0))
    coasting.fly(burning.state.time_s - coasting.state.time_s)

    gained, mass_kg = burning.state.body.v_gcrf - coasting.state.body.v_gcrf, burning.state.body.mass_kg
    ideal_m_s = specific_impulse_s * STANDARD_GRAVITY_M_S2 * math.log(4 / mass_kg)
    assert 1 - steering_loss < norm(gained) / ideal_m_s < 1.001
    assert 4 - mass_kg == pytest.approx(0.388 - burning.state.propulsion.propellant_kg)
    assert 1e-4 < abs(dot(gained, direction) / size_m_s - 1) < 0.06, "a burn has its errors, and no more"
    assert norm(cross(unit(gained), direction)) < math.radians(1)


def test_pulsing_holds_the_attitude_against_an_offset_that_would_outweigh_the_wheels():
    bench = Bench({"craft.centre_of_mass_m": [0, 0.005, -0.004]}).settled()
    bench.bus.point(thrusting_along(bench.bus.datasheet, Vec(0.0, 0.0, 1.0)))
    bench.fly(200)
    bench.bus.start_burn(Vec(0.0, 0.0, 10.0), True)
    bench.fly(30, Below("burning", 0))
    assert math.degrees(bench.samples["pointing_error_rad"][-20:].max()) < 2


def test_a_burn_below_the_smallest_impulse_gives_nothing():
    bench = Bench().settled()
    bench.bus.start_burn(Vec(5e-5, 0.0, 0.0), False)
    bench.fly(5)
    assert bench.state.propulsion.delta_v_m_s == 0


def test_an_ion_arc_follows_the_rocket_equation_and_drains_the_battery():
    bench = Bench(VACUUM | {"craft.ion_thruster.fitted": True, "craft.propulsion.thrust_error": 0}).settled()
    before_j = bench.state.power.accounts.consumed
    bench.bus.start_ion_thruster()
    bench.fly(600, fidelity=Fidelity.COWELL)
    assert bench.state.propulsion.delta_v_m_s == pytest.approx(0.0014 * 600 / 4, rel=1e-4)
    assert 4 - bench.state.body.mass_kg == pytest.approx(0.0014 * 600 / (3500 * STANDARD_GRAVITY_M_S2))
    assert bench.state.power.accounts.consumed - before_j > 60 * 600


def test_the_power_accounts_of_a_whole_mission_balance(nominal):
    power = nominal.mission.vehicle.state.power
    accounts = power.accounts
    gained_j = power.stored_j - 0.8 * power.capacity_j
    assert accounts.generated - accounts.consumed - accounts.shunted - accounts.lost == pytest.approx(
        gained_j, abs=1.0
    )
    assert min(accounts.consumed, accounts.shunted, accounts.lost) > 1e5


@given(st.lists(st.tuples(st.floats(0, 30), st.floats(0, 10), st.floats(1, 5000)), min_size=1, max_size=30))
def test_the_accounts_balance_and_the_battery_stays_in_bounds_whatever_the_loads(steps):
    limits = {"shed_payload_below": 0.35, "shed_adcs_below": 0.15, "restore_margin": 0.1}
    power = Power(loads=Loads(computer=1.5), capacity_j=2e4, stored_j=1e4, efficiency=0.9, **limits)
    for supply_w, load_w, step_s in steps:
        run_power(power, supply_w, load_w, load_w / 2, step_s)
        assert 0 <= power.stored_j <= 2e4 * (1 + 1e-12)
    accounts = power.accounts
    assert accounts.generated == pytest.approx(sum(supply_w * step_s for supply_w, _, step_s in steps))
    assert accounts.generated - accounts.consumed - accounts.shunted - accounts.lost == pytest.approx(
        power.stored_j - 1e4, abs=1e-3
    )
