"""The ledger of runs, fleets and campaigns."""

import pytest

import netsail
from netsail.ledger.account import ledger, mission_ledger
from netsail.ledger.mission_stays import CRAFT, IF_STRANDED, REMOVED, STRANDED
from netsail.ledger.stays import Shape, Stay
from twin.catalog.synthetic import synthetic_catalog

HIGH = Shape(850e3, 860e3, 1.72)


def lines_of(found):
    return {line["what"]: line for line in found["lines"]}


def test_a_mission_that_comes_down_with_its_catch_leaves_nothing(nominal):
    found = mission_ledger(nominal.mission)
    (capture,) = nominal.mission.world.events.of_kind("capture")
    assert (found["removed_kg"], found["left_kg"]) == (capture.details["mass_kg"], 0)
    assert found["collisions_averted"] > 10 * found["collisions_added"] > 0
    assert lines_of(found)["craft under sail"]["holes"] > 0 == lines_of(found)["craft"]["holes"]


def test_a_craft_that_strands_is_counted_for_the_rest_of_its_life():
    overrides = {"mission.phases": ["decay"], "mission.max_years": 0.1, "phases": {}, "requirements": {}}
    summary = netsail.run("meridius", overrides=overrides).summary
    found = summary["ledger"]
    assert (found["removed_kg"], found["break_even_failure_rate"]) == (0, None)
    assert found["left_kg"] == pytest.approx(4.0)
    assert lines_of(found)[STRANDED]["collisions"] > 300 * lines_of(found)[CRAFT]["collisions"]
    assert found["fragments_added"] == pytest.approx(found["fragments_if_stranded"], rel=0.2)


def test_at_the_break_even_rate_the_expected_gain_is_nothing():
    def net(*stays):
        return ledger([*stays, Stay.adrift(IF_STRANDED, 6.0, 0.05, HIGH)], 0.0, synthetic_catalog())

    success, failure = net(Stay.adrift(REMOVED, 1.0, 0.02, HIGH)), net(Stay.adrift(STRANDED, 6.0, 0.05, HIGH))
    rate = success["break_even_failure_rate"]
    assert 0.1 < rate < 0.9
    assert (1 - rate) * success["net_fragments"] + rate * failure["net_fragments"] == pytest.approx(
        0, abs=1e-9
    )


def test_a_fleet_counts_its_depots_with_what_they_hold(crowded):
    summary = crowded.run.summary
    found, fleet = summary["ledger"], summary["fleet"]
    assert found["removed_kg"] == pytest.approx(fleet["removed"]["mass_kg"]) and found["removed_kg"] > 0
    assert lines_of(found)["depots"]["collisions"] > 0
    assert (found["left_kg"] > 150) == (not any(row["reentry"] for row in fleet["depot_disposal"]))


def test_a_plan_for_the_ledger_takes_heavier_objects_than_one_for_the_count():
    tours = [netsail.plan("oscar", overrides={"plan.value": value}).summary for value in ("count", "ledger")]
    by_count, by_ledger = (each["tours"][0]["mass_kg"] for each in tours)
    assert by_ledger > 2 * by_count


def test_a_fleet_that_flies_for_the_ledger_averts_more_than_one_that_takes_the_quickest():
    from tests.support.small_fleet import flown

    quickest, best = (
        flown(1, {"fleet.policy": policy}).run.summary["ledger"] for policy in ("fleet_wide", "ledger")
    )
    assert best["fragments_averted"] > quickest["fragments_averted"] > 0
