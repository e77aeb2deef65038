"""A study's folder: resuming, and never being mistaken for another."""

import json

import pandas as pd
import pytest

import netsail
from netsail.studies.journal import open_journal


@pytest.fixture
def study(scheduler, short, tmp_path):
    def fly(**changes):
        arguments = {"runs": 4, "overrides": short, "scheduler": scheduler, "out": tmp_path / "study"}
        return netsail.campaign(**arguments | changes)

    return fly


def test_a_whole_folder_holds_what_the_function_returns(study):
    done = study()
    assert json.loads((done.folder / "summary.json").read_text()) == done.summary
    assert done.summary["format"] == 1
    pd.testing.assert_frame_equal(pd.read_parquet(done.folder / "runs.parquet"), done.table)


def test_only_missing_runs_are_flown_again_even_after_a_torn_write(study):
    whole = study()
    journal = whole.folder / "journal.jsonl"
    rows = sorted(map(json.loads, journal.read_text().splitlines()), key=lambda row: row["run"])
    marked = json.dumps(rows[1] | {"reason": "From the journal"})
    journal.write_text(f"{marked}\n\0\0\n{json.dumps(rows[2])[:50]}")

    resumed = study().table
    assert resumed.loc[1, "reason"] == "From the journal"
    pd.testing.assert_frame_equal(resumed.drop(index=1), whole.table.drop(index=1))


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"runs": 5}, "settings"),
        ({"seed": 1}, "scenario"),
        ({"faults": ["wheel.stuck@detumble"]}, "scenario"),
    ],
)
def test_a_different_study_is_refused_unless_forced(study, change, named):
    first = study()
    with pytest.raises(netsail.InputError, match=f"different study.*{named}.*--force"):
        study(**change)
    assert json.loads((first.folder / "summary.json").read_text()) == first.summary

    forced = study(**change, force=True)
    pd.testing.assert_frame_equal(forced.table, study(**change, out=None).table)


def test_a_newer_format_is_refused(study):
    manifest = study().folder / "study.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format": 2}))
    with pytest.raises(netsail.InputError, match="format 2"):
        study()


def test_other_files_are_never_replaced(study, tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    with pytest.raises(netsail.InputError, match="not a netsail result"):
        study(out=tmp_path, force=True)
    assert [file.name for file in tmp_path.iterdir()] == ["thesis.tex"]


def test_a_folder_in_use_is_refused(study, tmp_path):
    with (
        open_journal(tmp_path / "study", {}, force=False),
        pytest.raises(netsail.InputError, match="running"),
    ):
        study(force=True)


def test_the_default_folder_depends_on_the_inputs_alone(study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = study(out=True).folder
    assert study(out=True, scheduler=None, workers=3).folder == folder != study(out=True, seed=1).folder


def test_nothing_is_written_until_asked(study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = study(out=None)
    assert not any(tmp_path.iterdir())
    assert (done.save("kept") / "report.html").is_file()
