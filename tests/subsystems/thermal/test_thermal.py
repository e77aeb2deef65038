"""The thermal network against closed forms, its accounts, and what temperature forbids."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.constants import Stefan_Boltzmann as SIGMA

from subsystems.interface.segment import Fidelity
from subsystems.thermal.network import Thermal, conduct
from subsystems.thermal.nodes import BATTERY_NODE, CORE_NODE, FIRST_WALL, Node
from tests.support.bench import Bench
from twin.astro.constants import DAY_S
from twin.environment.earthshine import mean_view_factor, view_factor
from twin.environment.radiation import solar_flux_w_m2


def stored_heat_j(thermal):
    return sum(node.capacity_j_k * node.temperature_k for node in thermal.nodes)


def network(*nodes):
    thermal = Thermal(count=len(nodes))
    for index, node in enumerate(nodes):
        thermal.nodes[index] = Node(**{"capacity_j_k": 100.0, "temperature_k": 300.0, **node})
    return thermal


def after(thermal, span_s, steps):
    for _ in range(steps):
        conduct(thermal, span_s / steps)
    return [node.temperature_k for node in thermal.nodes][: thermal.count]


BLACK = {"area_m2": 0.1, "sides": 1, "emissivity": 1.0}


def test_a_radiating_body_cools_as_the_cube_root_law_says():
    expected_k = (300.0**-3 + 3 * SIGMA * 0.1 * 1000 / 100) ** (-1 / 3)
    assert after(network(BLACK), 1000, 2000) == pytest.approx([expected_k], abs=0.05)


def test_two_joined_bodies_level_out_exponentially():
    pair = network({"temperature_k": 350.0}, {"conductance_w_k": 0.5})
    half_gap_k = 25 * math.exp(-2 * 0.5 * 100 / 100)
    assert after(pair, 100, 1000) == pytest.approx([325 + half_gap_k, 325 - half_gap_k], abs=0.01)


def test_a_chain_settles_with_the_drops_of_its_conductances_even_in_huge_steps():
    chain = network(
        {"heat_w": 20.0}, {"conductance_w_k": 2.0}, {"parent": 1, "conductance_w_k": 0.5, **BLACK}
    )
    radiator_k = (20 / (SIGMA * 0.1)) ** 0.25
    assert after(chain, 1e9, 10) == pytest.approx([radiator_k + 50, radiator_k + 40, radiator_k])


@given(st.lists(st.floats(0, 50), min_size=4, max_size=4), st.floats(0.01, 1e4))
def test_heat_is_neither_made_nor_lost(heats_w, step_s):
    links = (
        {},
        {"conductance_w_k": 1.0, **BLACK},
        {"conductance_w_k": 0.1},
        {"parent": 2, "conductance_w_k": 3.0, **BLACK},
    )
    thermal = network(*({**link, "heat_w": heat_w} for link, heat_w in zip(links, heats_w, strict=True)))
    before_j = stored_heat_j(thermal)
    after(thermal, 3 * step_s, 3)
    assert stored_heat_j(thermal) - before_j == pytest.approx(
        3 * step_s * sum(heats_w) - thermal.radiated_j, abs=1e-6
    )


@pytest.mark.parametrize("tilt_deg", [0, 15, 50, 90, 130, 170])
def test_the_view_of_the_earth_is_the_integral_over_its_disc(tilt_deg):
    sin_limb, tilt = 0.94, math.radians(tilt_deg)
    off = (np.arange(400)[:, None] + 0.5) / 400 * math.asin(sin_limb)
    around = (np.arange(400) + 0.5) / 400 * math.tau
    cosine = np.maximum(0, np.cos(off) * math.cos(tilt) + np.sin(off) * np.cos(around) * math.sin(tilt))
    integral = np.mean(cosine * np.sin(off)) * 2 * math.asin(sin_limb)
    assert view_factor(math.cos(tilt), sin_limb) == pytest.approx(integral, abs=1e-4)


def test_the_mean_view_is_the_mean_over_all_attitudes():
    views = [view_factor(cosine, 0.9) for cosine in np.linspace(-1, 1, 2001)[1::2]]
    assert mean_view_factor(0.9) == pytest.approx(np.mean(views), abs=1e-5)


@pytest.mark.parametrize("fidelity", list(Fidelity))
def test_far_from_the_earth_a_box_reaches_radiative_balance(fidelity):
    """What the cells take out, the electronics give back, so the sunlight alone sets the temperature."""
    changes = {
        "insertion.altitude_km": 45_000,
        "insertion.inclination_deg": 90,
        "insertion.raan_deg": 85,
        "craft.power.panels": [{"normal": [0, 0, 1], "peak_w": 10}],
        "craft.thermal": {"wall_conductance_w_m2_k": 1e5, "heater_w": 0, "battery_range_c": [-50, 50]},
    }
    bench = Bench(changes).settled()
    bench.fly(DAY_S / 2 if fidelity == Fidelity.SIX_DOF else 3 * DAY_S, fidelity=fidelity)
    absorbed_w = 0.8 * 0.034 * solar_flux_w_m2(bench.state.ambient.sun_gcrf)
    expected_k = (absorbed_w / (0.7 * SIGMA * 0.156)) ** 0.25
    assert bench.state.thermal.nodes[FIRST_WALL].temperature_k == pytest.approx(expected_k, abs=0.8)


def test_the_fidelities_agree_on_the_range_of_temperature_and_each_balances_its_heat():
    ranges_k = []
    for fidelity in Fidelity:
        bench = Bench().settled()
        thermal, before_j = bench.state.thermal, stored_heat_j(bench.state.thermal)
        net_j = thermal.gained_j - thermal.radiated_j
        bench.fly(2 * DAY_S, fidelity=max(fidelity, Fidelity.COWELL))
        thermal.core_limits.coldest_k, thermal.core_limits.hottest_k = math.inf, 0.0
        bench.fly(DAY_S, fidelity=fidelity)
        ranges_k.append([thermal.core_limits.coldest_k, thermal.core_limits.hottest_k])
        assert stored_heat_j(thermal) - before_j == pytest.approx(
            thermal.gained_j - thermal.radiated_j - net_j, abs=0.01
        )
    assert ranges_k[0][1] - ranges_k[0][0] > 10
    assert ranges_k[1] == pytest.approx(ranges_k[0], abs=1)
    assert ranges_k[2] == pytest.approx(ranges_k[0], abs=4)


def test_the_heater_holds_the_setpoint_with_what_the_battery_leaks_and_the_bus_pays():
    cold = {"craft.thermal": {"absorptivity": 0.5, "emissivity": 0.9, "heater_w": 10}}
    bench = Bench(cold).settled()
    bench.fly(DAY_S, fidelity=Fidelity.COWELL)
    bench.fly(600)
    nodes, power = bench.state.thermal.nodes, bench.state.power
    assert nodes[BATTERY_NODE].temperature_k == pytest.approx(278.15, abs=0.05)
    leak_w = nodes[BATTERY_NODE].conductance_w_k * (278.15 - nodes[CORE_NODE].temperature_k)
    assert nodes[BATTERY_NODE].heat_w == pytest.approx(leak_w, rel=0.02)
    assert power.heater_w > 2
    assert power.load_w == pytest.approx(1.5 + 3.5 + power.heater_w, abs=0.2)


@pytest.mark.parametrize("fidelity", list(Fidelity))
def test_a_battery_out_of_its_range_takes_no_charge(fidelity):
    bench = Bench({"craft.thermal.battery_range_c": [-60, -50]}).settled()
    before_j = bench.state.power.stored_j
    bench.fly(6000, fidelity=fidelity)
    assert bench.state.power.stored_j < before_j - 5000
    assert bench.state.thermal.uncharged_s > 6000


def test_electronics_out_of_their_range_are_cut_off():
    bench = Bench({"craft.thermal.electronics_range_c": [-60, -50]}).settled()
    bench.bus.switch_payload(True)
    bench.fly(60)
    assert bench.state.power.load_w == pytest.approx(1.5)
    assert bench.bus.telemetry.attitude_sigma_rad == math.pi
