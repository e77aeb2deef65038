"""`netsail approaches` is a study like the others."""

import json
import pickle

import pandas as pd
import pytest

import netsail
from netsail.studies.approaches.design import FAILURES, design_approaches
from netsail.studies.baseline import Baseline


@pytest.fixture(scope="module")
def study(scheduler, tmp_path_factory):
    return netsail.approaches(runs=2, seed=3, scheduler=scheduler, out=tmp_path_factory.mktemp("approaches"))


def test_its_folder_opens_again_with_the_same_findings(study, page):
    again = netsail.load(study.folder)
    assert type(again) is type(study) and again.summary == study.summary
    pd.testing.assert_frame_equal(again.table, study.table)
    assert "Berthed in" in page(study.folder / "report.html", 390).inner_text("body")


def test_the_same_study_resumes_with_nothing_to_fly_and_another_is_refused(study, monkeypatch):
    monkeypatch.delattr("netsail.studies.conduct._Rounds.fly")
    again = netsail.approaches(runs=2, seed=3, out=study.folder)
    pd.testing.assert_frame_equal(again.table, study.table)
    with pytest.raises(netsail.InputError, match="--force"):
        netsail.approaches(runs=2, seed=4, out=study.folder)


def test_it_can_be_pickled(study):
    again = pickle.loads(pickle.dumps(study))
    assert again.summary == study.summary and again["trials"].equals(study["trials"])


def test_a_folder_of_the_first_release_opens_again_after_it_is_saved(study, tmp_path):
    own = {key: value for key, value in study.summary.items() if key not in ("format", "study", "catalog")}
    (tmp_path / "approaches.json").write_text(json.dumps(own))
    study["trials"].drop(columns=["run", "error", "replay"]).to_csv(tmp_path / "trials.csv", index=False)
    again = netsail.load(netsail.load(tmp_path).save(tmp_path / "again"))
    assert list(again.table["outcome"]) == list(study.table["outcome"])


def test_only_failures_that_the_craft_can_have_are_drawn_and_an_override_may_be_none():
    changes = {"craft.sensors.star_tracker.fitted": False, "craft.inertia_kg_m2": None}
    design = design_approaches(Baseline.read("adres-a", (), 0, changes, ()), 100)
    drawn = {design.case(number).columns["failure"] for number in range(100, 200)}
    assert drawn == set(FAILURES) - {"star tracker misled"}
    assert design.row(0, "not flown")["replay"] == ""
