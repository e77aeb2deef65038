"""A run can start in any phase of any mission."""

import pytest

import netsail
from scenarios.loading.loader import load
from tests.support.small_fleet import small

BRIEF = {"mission.max_years": 1e-4}
STARTS = [
    (mission, phase)
    for mission in ("meridius", "oscar", "adres-a", "strathcube", "constellation")
    for phase in dict.fromkeys(load(mission).scenario.mission.phases)
]


@pytest.mark.parametrize(("mission", "phase"), STARTS)
def test_the_first_phase_flown_is_the_one_asked_for(mission, phase):
    changes = small(1) if mission == "constellation" else BRIEF
    run = netsail.run(mission, overrides=changes | {"start.phase": phase})
    assert run.summary["phases"][0]["name"] == phase
    assert {each["kind"] for each in run.summary["setbacks"]}.isdisjoint(
        {"phase_failed", "dead", "collision"}
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("phase", ["rendezvous", "net_capture"])
def test_a_start_with_no_stated_target_says_what_it_assumed_and_captures(phase, seed):
    run = netsail.run("meridius", seed=seed, overrides={"start.phase": phase, "mission.max_years": 0.05})
    (capture,) = run.summary["captures"]
    assert any(str(capture["target"]) in warning["text"] for warning in run.summary["warnings"])


def test_a_survey_before_the_start_counts_as_flown():
    assert netsail.run("strathcube", overrides={"start.phase": "reentry"}).outcome == "success"
