"""`netsail approaches` is a study like the others."""

import pandas as pd
import pytest

import netsail


@pytest.fixture(scope="module")
def study(scheduler, tmp_path_factory):
    return netsail.approaches(runs=2, seed=3, scheduler=scheduler, out=tmp_path_factory.mktemp("approaches"))


def test_its_folder_opens_again_with_the_same_findings(study, page):
    again = netsail.load(study.folder)
    assert type(again) is type(study) and again.summary == study.summary
    pd.testing.assert_frame_equal(again.table, study.table)
    assert "Berthed in" in page(study.folder / "report.html", 390).inner_text("body")


def test_the_same_study_resumes_with_nothing_to_fly_and_another_is_refused(study, monkeypatch):
    monkeypatch.delattr("netsail.studies.conduct._fly")
    again = netsail.approaches(runs=2, seed=3, out=study.folder)
    pd.testing.assert_frame_equal(again.table, study.table)
    with pytest.raises(netsail.InputError, match="--force"):
        netsail.approaches(runs=2, seed=4, out=study.folder)
