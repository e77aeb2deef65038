"""`netsail sweep`."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

import netsail
from netsail.cli import app
from netsail.studies.sweep.design import read_grid


def test_every_combination_is_flown_as_run_would_fly_it(scheduler, short, tmp_path):
    vary = {"craft.power.initial_charge": np.array([0.5, 0.7]), "insertion.raan_deg": [10, "random"]}
    study = netsail.sweep(vary=vary, seeds=2, seed=5, overrides=short, scheduler=scheduler, out=tmp_path)

    points = [(charge, node, seed) for charge in (0.5, 0.7) for node in (10, "random") for seed in (5, 6)]
    for (charge, node, seed), row in zip(points, study.summary["rows"], strict=True):
        alone = netsail.run(seed=seed, overrides=short | dict(zip(vary, (charge, node), strict=True)))
        assert [row[key] for key in (*vary, "seed")] == [charge, str(node), seed]
        assert alone.summary["margins"].items() <= row.items()


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0..0.3:0.1", [0.0, 0.1, 0.2, 0.3]),
        ("10..-15:-10", [10, 0, -10]),
        ("[1,2],[3,4]", [[1, 2], [3, 4]]),
        ("low, high", ["low", "high"]),
    ],
)
def test_values_are_listed_or_ranged(text, values):
    assert repr(read_grid({"key": text})["key"]) == repr(values)


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({}, "nothing to vary"),
        ({"insertion.ran_deg": [1]}, "Did you mean 'raan_deg'"),
        ({"insertion.altitude_km": [700, -50]}, "altitude_km=-50"),
        ({"insertion.raan_deg": "0..90:-1"}, "do not lead"),
        ({"insertion.raan_deg": [1, 1]}, "twice"),
        ({"insertion.raan_deg": []}, "no values"),
        ({"insertion.raan_deg": 4}, "not a list"),
        ({"insertion.raan_deg": "0..9999:1", "insertion.mean_anomaly_deg": "0..9999:1"}, "100,000,000 runs"),
        ({"catalogs": [["a.tle"]]}, "one study for each catalog"),
    ],
)
def test_a_bad_grid_is_refused_before_anything_flies(vary, message, tmp_path):
    with pytest.raises(netsail.InputError, match=message):
        netsail.sweep(vary=vary, out=tmp_path / "study")
    assert not (tmp_path / "study").exists()


@pytest.mark.parametrize(("limit", "status"), [(0.3, 0), (0.6, 1)])
def test_the_exit_status_tells_of_a_missed_requirement(scheduler, tmp_path, limit, status):
    arguments = [
        "sweep",
        "--vary",
        "craft.power.initial_charge=0.5,0.9",
        "--set",
        'mission.phases=["insertion"]',
    ]
    arguments += [
        "--set",
        f"requirements.min_charge={limit}",
        "--scheduler",
        scheduler,
        "--out",
        str(tmp_path),
    ]
    shown = CliRunner().invoke(app, arguments, catch_exceptions=False)
    printed = CliRunner().invoke(app, [*arguments, "--json"], catch_exceptions=False)

    assert shown.exit_code == printed.exit_code == status
    assert ("Success in 2 of 2 runs" in shown.stdout) == (status == 0)
    assert json.loads(printed.stdout) == json.loads((tmp_path / "summary.json").read_text())


@pytest.mark.parametrize(
    ("study", "design"),
    [("sweep", {"vary": {"insertion.raan_deg": [0, 90]}}), ("campaign", {"runs": 3})],
)
def test_a_stored_study_gives_its_page_again_and_the_filter_works(
    study, design, short, scheduler, page, tmp_path
):
    getattr(netsail, study)(**design, overrides=short, scheduler=scheduler, out=tmp_path / "study")
    file = tmp_path / "study" / "report.html"
    assert netsail.load(file.parent).report() == file.read_text(encoding="utf-8")
    tab = page(file, 390)
    assert tab.locator("#runs tbody:visible").count() >= 2
    tab.fill("#filter", "collision")
    assert tab.locator("#runs tbody:visible").count() == 0
