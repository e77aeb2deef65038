"""No result shows a plain success above a missed requirement."""

import re

import pytest

import netsail
from netsail.fleets.overview import fleet_overview
from netsail.output.content import Section
from netsail.output.terminal import print_overview, print_section
from netsail.studies.baseline import Baseline, Case
from netsail.studies.sweep.design import SweepDesign
from netsail.studies.sweep.planned import PlanSweepDesign

CHARGE = "craft.power.initial_charge"
GREEN_VERDICT = 'class="verdict good"'


@pytest.fixture
def strict(short):
    """A flight that succeeds, and misses its requirement if it starts with less charge than this."""
    return short | {"requirements.min_charge": 0.6}


def shown(result, capsys):
    """On a terminal, in a notebook and in the report."""
    print_overview(result.overview(), result.overview().sections)
    return capsys.readouterr().out, result._repr_html_(), result.report()


def test_a_run_is_green_only_if_it_meets_its_requirements(strict, capsys):
    met, missed = (netsail.run(overrides=strict | {CHARGE: charge}) for charge in (0.9, 0.5))
    assert met.outcome == missed.outcome == "success"
    assert GREEN_VERDICT in met.report()
    for text in shown(missed, capsys):
        assert "finished, but 1 requirement missed" in text.lower()
        assert GREEN_VERDICT not in text
        assert not re.search("(?m)^SUCCESS|<b>Success", text)


def test_nor_is_a_fleet(strict):
    changes = strict | {CHARGE: 0.5, "fleet": {"count": 2}, "mission.max_years": 0.001}
    summary = netsail.run(overrides=changes).summary
    overview = fleet_overview(summary | {"outcome": "success"})
    assert (overview.outcome, overview.tone) == ("finished, but 1 requirement missed", "mixed")


def test_each_row_of_a_sweep_shows_what_it_misses(scheduler, strict, capsys, tmp_path):
    netsail.sweep(vary={CHARGE: [0.5, 0.9]}, overrides=strict, scheduler=scheduler, out=tmp_path)
    study = netsail.load(tmp_path)
    assert [row[:3] for row in study.overview().sections[0].rows] == [
        ["0.5", "missed requirement", "min_charge"],
        ["0.9", "success", "none"],
    ]
    assert study.summary["outcomes"]["success"] == 2
    assert study.summary["successes_meeting_requirements"] == 1
    assert study.summary["requirements_missed"] == {"min_charge": 1}
    for text in shown(study, capsys):
        assert "Success with every requirement met in 1 of 2 runs" in text
        assert "min_charge = 0.6, in 1 of 2 runs" in text
        assert GREEN_VERDICT not in text


def test_a_campaign_counts_those_runs_apart(scheduler, strict):
    study = netsail.campaign(
        runs=8, dispersions={CHARGE: "choice(0.5, 0.9)"}, overrides=strict, scheduler=scheduler
    )
    low = int((study.table[CHARGE] == 0.5).sum())
    overview = study.overview()
    assert 0 < low < 8 == study.summary["outcomes"]["success"]
    assert overview.tone != "good"
    assert overview.headline.startswith(f"Success with every requirement met in {8 - low} of 8 runs")
    assert [row[:2] for row in overview.sections[0].rows[:2]] == [
        ["success", str(8 - low)],
        ["missed requirement", str(low)],
    ]


def test_an_fmea_names_the_fault_that_breaks_a_requirement(scheduler, short):
    lowest = netsail.run(overrides=short).summary["margins"]["charge"]
    changes = short | {"requirements.min_charge": lowest - 0.001}
    study = netsail.fmea(
        modes=["battery", "power", "camera.dead"],
        phases=["insertion"],
        at=0,
        overrides=changes,
        scheduler=scheduler,
    )
    faults = study.table.dropna(subset="mode")
    draining = faults.loc[faults["charge"] < lowest - 0.001, "mode"]
    assert 0 < len(draining) < len(faults)
    assert [row["mode"] for row in study.summary["requirement_breakers"]] == list(draining)
    assert faults.loc[draining.index, "effect"].str.endswith("misses min_charge").all()
    assert study.overview().tone == "mixed"
    assert '<td class="missed-requirement"' in study.report()


@pytest.mark.parametrize(("design", "verb"), [(SweepDesign, "run"), (PlanSweepDesign, "plan")])
def test_any_study_goes_without_a_replay_command_where_none_can_be_written(design, verb):
    study = design(Baseline.read("meridius", (), 0, None, ()), {}, 1)
    assert study.replay(Case(0)).startswith(f"netsail {verb} meridius")
    assert study.replay(Case(0, {"insertion.raan_deg": None})) == ""


def test_a_wide_table_loses_no_digit_on_a_terminal(capsys):
    headings = ["Requirements missed", *(f"A margin with a long name {number}" for number in range(8))]
    print_section(Section("The grid", headings, [["max_disposal_years", *["4.615"] * 8]]))
    printed = capsys.readouterr().out
    assert printed.count("4.615") == 8
    assert max(map(len, printed.splitlines())) <= 140
