"""`fmea --pairs` and `fmea --worst`, and a campaign's ranking of as-built errors."""

import math

import numpy as np
import pytest

import netsail
from netsail.studies.baseline import Baseline
from netsail.studies.campaign.design import design_campaign
from netsail.studies.campaign.trials import with_trials
from netsail.studies.fmea.strikes import Strike, choose_faults
from netsail.studies.pairs.findings import cut_sets
from netsail.studies.worst.design import WorstDesign, simplest
from netsail.studies.worst.trials import Attempt
from subsystems.spacecraft.as_built_errors import as_built_errors

NEAR = {
    "start.phase": "rendezvous",
    "start.target": 900000032,
    "insertion": {"near_target": 900000032, "behind_km": 0.1},
}
BRIEF = NEAR | {"mission.phases": ["insertion", "detumble", "tracking", "rendezvous", "net_capture"]}
SEARCH = {"runs": 4, "modes": ["computer.dead", "heater.dead"], "phases": "rendezvous", "overrides": BRIEF}


@pytest.fixture(scope="module")
def worst(scheduler, tmp_path_factory):
    return netsail.fmea(worst=True, scheduler=scheduler, out=tmp_path_factory.mktemp("worst"), **SEARCH)


def test_the_search_finds_a_loss_simplifies_it_and_its_command_replays_it(worst, replay):
    [found] = worst.summary["findings"]
    assert (found["outcome"], found["mode"], found["after_s"], worst.errors) == (
        "lost",
        "computer.dead",
        0,
        0,
    )
    assert replay(found["replay"])["reason"] == found["reason"]
    assert worst.table.iloc[found["first_run"]]["after_s"] > 0


@pytest.mark.parametrize("seed", range(3))
def test_the_search_closes_on_a_narrow_pit_that_random_draws_would_miss(seed):
    """The range falls to a drawn moment and severity of one mode. One random draw in 15,000 would collide."""
    baseline = Baseline.read("meridius", (), seed, BRIEF, ())
    moment, severity = np.random.default_rng(seed).uniform([0.1, 0.5], [0.9, 5])

    design = WorstDesign(baseline, *choose_faults(baseline, ["gyro", "wheel"], ["rendezvous"], False), 250)
    length_s = design.length_s(seed, "rendezvous")

    def flown(strike):
        closest_m = 100.0
        if strike["mode"] == "gyro.biased":
            closest_m = 4 * math.hypot(
                strike["after_s"] / length_s - moment, math.log(strike["severity"] / severity, 100)
            )
        outcome = "collision" if closest_m < 0.05 else "success"
        return strike | {
            "error": None,
            "injected": True,
            "closest_m": closest_m,
            "outcome": outcome,
            "nominal_outcome": "success",
        }

    rows = []
    while design:
        rows += [flown(design.case(number).columns) for number in range(len(rows), len(design))]
        design = design.next_round(rows)
    assert [(each["outcome"], each["mode"]) for each in simplest(rows[1:])] == [("collision", "gyro.biased")]


def test_a_search_resumes_to_the_same_end_and_opens_again(worst, page):
    """It resumes among the simplifying runs, which lie beyond the count that was asked for."""
    journal = worst.folder / "journal.jsonl"
    lines = journal.read_text().splitlines(keepends=True)
    journal.write_text("".join(lines[:-2]))
    again = netsail.fmea(worst=True, workers=1, out=worst.folder, **SEARCH)
    assert again.summary == worst.summary == netsail.load(worst.folder).summary
    assert "netsail run meridius" in page(worst.folder / "report.html", 390).inner_text("body")


def test_simplifying_always_ends():
    attempt = Attempt(
        Strike("wheel.friction", 2, "rendezvous", 1234.0, 3.21), (("inertia", 2.5), ("clock", -1.0))
    )
    while simpler := attempt.simpler():
        attempt = simpler[-1]
    assert attempt == Attempt(Strike("wheel.friction", 0, "rendezvous", 0.0))


def test_two_dead_cameras_are_a_cut_set_and_one_is_not(scheduler, tmp_path):
    changes = NEAR | {"mission.max_years": 1}
    modes = ["camera.dead", "net.no_fire", "computer.dead", "dead_man.dead"]
    study = netsail.fmea(
        pairs=True, modes=modes, phases="rendezvous", overrides=changes, scheduler=scheduler, out=tmp_path
    )
    found = {" + ".join(each["faults"]): each["top_events"] for each in study.summary["cut_sets"]}
    assert found["camera.dead + camera.dead:1"] == found["net.no_fire"] == ["mission"]
    assert "camera.dead" not in found
    assert "camera.dead + net.no_fire" not in found
    assert netsail.load(tmp_path).summary == study.summary


def test_a_pair_is_minimal_only_for_what_neither_fault_does_alone():
    def row(parts, outcome, came_down=True):
        return {
            "order": parts.count("+") + 1,
            "parts": parts,
            "outcome": outcome,
            "came_down": came_down,
            "reason": "",
            "replay": "",
        }

    rows = [
        row("a", "lost"),
        row("b", "success"),
        row("c", "success"),
        row("a + b", "lost", False),
        row("a + c", "lost"),
    ]
    found = {tuple(each["faults"]): each["top_events"] for each in cut_sets(rows, row("", "success"))}
    assert found == {("a",): ["mission", "craft"], ("a", "b"): ["disposal"]}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"pairs": True, "worst": True}, "one study for each"),
        ({"worst": True, "at": 0.5}, "its own moments"),
        ({"pairs": True, "seeds": 2}, "one seed"),
        ({"runs": 5}, "only --pairs and --worst"),
        ({"worst": True, "runs": 0}, "1 or more"),
    ],
)
def test_options_that_do_not_go_together_are_refused(arguments, message):
    with pytest.raises(netsail.InputError, match=message):
        netsail.fmea(**arguments)


def test_a_campaign_names_the_error_that_makes_the_net_miss(scheduler):
    changes = BRIEF | {
        "start.phase": "net_capture",
        "insertion.behind_km": 0.008,
        "craft.net.aim_error_deg": 9,
    }
    study = netsail.campaign(runs=50, overrides=changes, scheduler=scheduler)
    assert [each["name"] for each in study.summary["as_built_causes"] if each["significant"]] == ["net_aim"]
    assert "net_aim" in study.report()


def test_when_every_run_falls_short_the_errors_are_tried_alone():
    """No craft is flown: either of two errors ends a run, and so every run has one."""
    design = design_campaign(Baseline.read("meridius", (), 0, {"craft.as_built.scale": 10}, ()), 50, {}, None)

    def flown(number):
        case = design.case(number)
        sizes = {each.name: each.sigmas for each in as_built_errors(design.baseline.setup(case).blueprint())}
        short = max(sizes["gyro_bias"], sizes["centre_of_mass"]) > 1
        row = {
            "run": number,
            "error": None,
            "outcome": "aborted" if short else "success",
            "cause": "",
            "replay": "",
        }
        return row | case.columns | {f"as_built.{name}": size for name, size in sizes.items()}

    rows = []
    while design:
        rows += map(flown, range(len(rows), len(design)))
        design = design.next_round(rows)
    assert {row["outcome"] for row in rows[:50]} == {"aborted"}
    named = {each["name"] for each in with_trials([], rows[50:]) if each["significant"]}
    assert named == {"gyro_bias", "centre_of_mass"}
