"""A chaser's close work, flown in full: the loop on a tumbling target, and the depot's port. And the depots' end."""

import pytest

from scenarios.fleets.surrogate_trials import TrialSite, fly_trial
from scenarios.fleets.types import varied
from scenarios.loading.loader import load
from tests.support.small_fleet import flown


def trial(purpose, number, changes):
    site = TrialSite(varied(load("constellation"), changes), 800.0, 100.0, 2.0, 150.0)
    return fly_trial(site, number, purpose, 2.0 if purpose == "depot" else 0.4)


def test_a_slow_loop_needs_its_second_band_and_the_spin_matched():
    slow = {
        "craft.loop.closing_s": 30.0,
        "targets.tumble_deg_s": [7.0, 7.0],
        "phases.loop_capture.approaches": 1,
    }
    better = slow | {"craft.loop.loops": 2, "phases.loop_capture.match_spin": True}
    plain, matched = (
        sum(trial("fragment", number, each).captured for number in range(5)) for each in (slow, better)
    )
    assert plain == 0
    assert matched >= 2


def test_the_port_is_flown_into_and_a_narrow_one_is_missed():
    assert trial("depot", 1, {}).reached
    assert trial("depot", 1, {"phases.port_approach.capture_deg": 1e-3}).phases["port_approach"].failure


def test_a_depot_brings_down_what_it_holds():
    def disposal(**depots):
        _, run = flown(1, {f"fleet.depots.{key}": value for key, value in depots.items()}, days=40)
        return run.summary["fleet"]["depots"][0], run.summary["fleet"]["depot_disposal"]

    held, (burnt,) = disposal()
    assert burnt["mass_kg"] > 150 + held["stored_kg"] + 10, "with its moored chaser"
    assert burnt["delta_v_m_s"] == pytest.approx(205, abs=8), "Hohmann's first burn from 800 km to 60 km"
    assert burnt["years"] < 0.01
    assert disposal(disposal_propellant_kg=0)[1] == []
    assert 1 < disposal(disposal_propellant_kg=0, sail_m2=60)[1][0]["years"] < 25
