"""Sprague's Algorithm 1 against his table 2 and against Lambert's problem."""

import numpy as np
import pytest

from agents.planning.papers.greedy_hcw import two_impulse_m_s
from agents.planning.papers.lambert import rendezvous_m_s, transfer_m_s
from twin.astro.elements import Elements, state_from_elements
from twin.astro.time import parse_utc
from validation.tours import TABLE_2_M_S, catalog, spragues_hops


@pytest.mark.parametrize("seed", range(4))
def test_at_a_few_kilometres_hcw_costs_what_lambert_does(seed):
    draw = np.random.default_rng(seed)
    target = np.array(state_from_elements(Elements(7.2e6, 0.0, *draw.uniform(0, 3, 4))))
    chaser = target + draw.normal(size=(2, 3)) * [[2e3], [2.0]]
    hcw_m_s = two_impulse_m_s(chaser[None], target[None], 2000.0).item()
    assert hcw_m_s == pytest.approx(rendezvous_m_s(chaser, target, 2000.0), rel=2e-3)


def test_most_of_table_2s_pairs_are_found_in_spragues_own_file(data):
    hops = spragues_hops()
    assert len(hops.keys() & TABLE_2_M_S) >= 7
    assert all(hop["delta_v_m_s"] <= 220 and hop["range_km"] <= 1000 for hop in hops.values())


def test_aimed_at_sgp4s_end_point_lambert_costs_what_an_independent_script_found(data):
    sets = {each.designator: each for each in catalog("fengyun-1c-debris-2016-02.3le")}
    start_s, leg_s = parse_utc("2016-01-01"), 3 * 3600.0
    for (first, second), (_, expected_m_s) in TABLE_2_M_S.items():
        ends = (
            sets[f"1999-025{first}"].state_gcrf(start_s),
            sets[f"1999-025{second}"].state_gcrf(start_s + leg_s),
        )
        assert expected_m_s in (None, round(transfer_m_s(*np.array(ends), leg_s)))
