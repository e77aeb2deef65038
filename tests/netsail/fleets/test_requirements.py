"""A fleet's requirements and its planned ΔV."""

import pytest

from tests.support.small_fleet import flown


@pytest.fixture(scope="module")
def run():
    limits = {"min_captures": 1, "max_delta_v_m_s": 1, "min_charge": 0.01, "max_days_to_capture": 70}
    return flown(2, {"requirements": limits}).run


def test_requirements_are_judged_on_what_the_fleet_did(run):
    rows = {row["name"]: row for row in run.summary["requirements"]}
    assert {name for name, row in rows.items() if not row["met"]} == {"max_delta_v_m_s"}
    assert rows["min_captures"]["value"] == (run.events["kind"] == "capture").sum()
    assert rows["max_delta_v_m_s"]["value"] == pytest.approx(run.table("craft")["delta_v_m_s"].max())


def test_the_planned_delta_v_is_a_forecast_of_that_flown_and_not_a_copy(run):
    delta_v = run.summary["delta_v_m_s"]
    assert 0.001 < abs(delta_v["planned"] / delta_v["flown"] - 1) < 1
