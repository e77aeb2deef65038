"""Avoidance in the loop: a large object is aimed at a craft in routine operations."""

import json

import numpy as np
import pytest

import netsail
from scenarios.builders.forking import Nominal
from scenarios.loading.loader import load
from tests.support.aimed import aimed_at, write_sets
from twin.astro.time import parse_utc

EPOCH, MEETING_S = "2025-03-15", 70_000.0
SCENARIO = f"""
format = 1
epoch = "{EPOCH}"
mission.phases = ["insertion", "detumble", "operations"]
start.phase = "operations"
phases.operations.days = 1
insertion = {{ altitude_km = 780, inclination_deg = 98.5, raan_deg = 40 }}
simulation.coarsest_fidelity = "cowell"
"""


@pytest.fixture(scope="module")
def fly(tmp_path_factory):
    folder = tmp_path_factory.mktemp("aimed")
    (scenario := folder / "craft.toml").write_text(SCENARIO)
    (sizes := folder / "sizes.csv").write_text("id,size_m,mass_kg\n70001,40,20000\n")

    def flown(**overrides):
        alone = netsail.run(scenario, overrides=overrides | {"avoidance.enabled": False}).orbit(MEETING_S)
        state = np.concatenate([alone.r.to_value("m"), alone.v.to_value("m/s")])
        catalog = write_sets(folder / "aimed.json", [aimed_at(state, parse_utc(EPOCH) + MEETING_S, 70001)])
        return netsail.run(scenario, catalog=catalog, sizes=sizes, overrides=overrides)

    flown.scenario = scenario
    return flown


def test_a_warning_costs_a_pass_a_burn_and_time_and_the_object_passes(fly):
    run = fly()
    events = run.events.set_index("kind")
    warned_s, sent_s, burnt_s, passed_s = events.loc[["conjunction", "dodge", "burn", "passed"], "time_s"]
    assert warned_s + 1800 <= sent_s < burnt_s < passed_s == pytest.approx(MEETING_S, abs=1)
    assert '"object": 70001' in events.loc["passed", "details"]
    assert json.loads(events.loc["passed", "details"])["miss_m"] > 100
    assert (run.outcome, run.summary["avoidance"]["dodges"]) == ("success", 1)
    assert run.summary["propellant_kg"]["left"] < run.summary["propellant_kg"]["loaded"]
    assert run.summary["delta_v_m_s"]["avoidance"] == pytest.approx(run.summary["delta_v_m_s"]["flown"])
    assert [row["name"] for row in run.summary["phases"]] == ["operations", "operations"]


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"ground.operator_delay_h": 30}, "no pass came in time"),
        (
            {
                "mission.phases": ["sail_deploy", "decay"],
                "start": None,
                "phases": {},
                "mission.max_years": 0.003,
                "craft.propulsion.propellant_kg": 0,
                "avoidance.screened_days": 2,
            },
            "under its sail",
        ),
    ],
)
def test_a_craft_that_cannot_dodge_is_hit(fly, overrides, words):
    run = fly(**overrides)
    assert run.events["text"].str.contains(words).any()
    assert run.outcome == "collision" and "Hit by object 70001" in run.reason


def test_drawn_warnings_repeat_in_a_fork(fly):
    overrides = {
        "avoidance.limit": 1e-9,
        "avoidance.error_share": 1.0,
        "phases.operations.days": 4,
        "start": None,
        "simulation.coarsest_fidelity": "averaged",
    }
    nominal = Nominal(setup := load(fly.scenario, overrides=overrides))
    (fork := nominal.fork(setup, "operations")).fly()
    assert any("dodge" in each.text for each in nominal.mission.world.events.of_kind("burn"))
    assert list(fork.world.events) == list(nominal.mission.world.events)
