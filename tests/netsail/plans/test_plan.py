"""`netsail plan`, and sweeps of plans."""

import json
import math
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import netsail
from agents.planning.values import VALUATIONS

EXAMPLES = Path(__file__).parents[3] / "examples"
QUICK = {"plan.captures": 2, "plan.dates": 8, "plan.tours": 3}
SETS = [word for key, value in QUICK.items() for word in ("--set", f"{key}={value}")]


@pytest.fixture(scope="module")
def plan():
    return netsail.plan(overrides=QUICK, max_days=200)


def test_tours_are_ranked_and_their_dated_legs_add_up(plan):
    assert plan.summary["feasible"]
    assert len(plan.tours) == 3
    assert plan.tours["value"].is_monotonic_decreasing
    for number, legs in plan.legs.groupby("tour"):
        tour = plan.summary["tours"][number]
        assert list(legs["target"]) == tour["targets"]
        assert legs["delta_v_m_s"].sum() == pytest.approx(tour["delta_v_m_s"])
        assert pd.Series(legs[["depart", "arrive"]].to_numpy().ravel()).is_monotonic_increasing
        assert tour["days"] <= 200
        assert tour["capture_allowance_m_s"] == 2 * 12
    assert set(plan.objects["size_basis"]) == {"known"}


def test_more_time_costs_less(plan):
    assert len(plan.trade) > 2
    assert plan.trade["days"].is_monotonic_increasing
    assert plan.trade["delta_v_m_s"].is_monotonic_decreasing


@pytest.mark.parametrize(
    ("method", "words", "plots"),
    [
        ("drift", [], 4),
        ("node-to-node", ["--set", "plan.budget_m_s=400"], 1),
        ("greedy-hcw", ["--set", "plan.hcw.lambert=false"], 1),
    ],
)
def test_each_method_writes_a_folder_with_its_plots(cli, page, tmp_path, method, words, plots):
    status, shown, _ = cli("plan", "oscar", "--method", method, *SETS, *words, "--out", "p")
    summary = json.loads((tmp_path / "p" / "plan.json").read_text())
    assert status == 0
    assert f"{summary['tours'][0]['delta_v_m_s']:.1f} m/s" in shown
    assert len(pd.read_csv(tmp_path / "p" / "legs.csv")) == 2 * len(summary["tours"])
    assert page(tmp_path / "p" / "report.html", 390).locator(".js-plotly-plot").count() == plots
    assert netsail.load(tmp_path / "p").summary == summary


@pytest.mark.parametrize("method", ["drift", "node-to-node", "greedy-hcw"])
def test_with_no_feasible_tour_it_names_the_cheapest_target_and_that_cost_is_enough(cli, method):
    def answer(budget_m_s):
        words = [] if method == "greedy-hcw" else ["--captures", 1]
        words += [*SETS, "--set", f"plan.budget_m_s={budget_m_s}", "--set", "plan.hcw.lambert=false"]
        status, printed, _ = cli("plan", "oscar", "--method", method, *words, "--json")
        assert status == 0
        return json.loads(printed)

    refusal = answer(1)
    target, cost_m_s = refusal["cheapest"]["target"], refusal["cheapest"]["delta_v_m_s"]
    assert not (refusal["tours"] or refusal["feasible"])
    assert refusal["reason"].startswith(
        f"no tour is feasible: the cheapest, object {target}, needs {cost_m_s:.0f}"
    )
    assert target in [tour["targets"][-1] for tour in answer(cost_m_s * 1.02)["tours"]]


def test_a_filter_that_nothing_passes_is_an_answer_too():
    summary = netsail.plan(overrides={"phases.tracking.names": ["no such name"]}).summary
    assert summary["reason"].startswith("no tour is feasible: no object passes phases.tracking.names")


def test_a_users_value_and_cost_decide(plan):
    favourite = plan.summary["tours"][0]["targets"][0]

    def anything_else(objects, problem):
        return np.where(objects.id == favourite, -100.0, 1.0)

    def by_height(chaser, target, duration_s):
        return abs(target.semi_major_axis_m - chaser.semi_major_axis_m) / 1e3

    assert (
        favourite not in netsail.plan(overrides=QUICK, max_days=200, value=anything_else).objects["id"].values
    )
    level = netsail.plan(overrides=QUICK | {"plan.budget_m_s": 3}, method="node-to-node", cost=by_height)
    assert level.objects["altitude_km"].between(799.86 - 3.1, 799.86 + 3.1).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "drfit"}, "'drift'"),
        ({"captures": 0}, "plan.captures"),
        ({"max_days": -1}, "plan.max_days"),
        ({"overrides": {"plan.value": "rsik"}}, "Did you mean 'risk'"),
        ({"overrides": {"phases.tracking.altitude_km": [900, 700]}}, "backwards"),
        ({"value": lambda objects, problem: [1, 2]}, "a finite value for each object"),
        ({"cost": lambda *_: math.nan}, "zero or more for each leg"),
        ({"cost": lambda *_: np.ones(7)}, "zero or more for each leg"),
        ({"method": "greedy-hcw", "cost": lambda *_: 1.0}, "HCW equations alone"),
        ({"method": "greedy-hcw", "captures": 1}, "two or more"),
        ({"scenario": "constellation"}, "for one craft"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(netsail.InputError, match=message):
        netsail.plan(**arguments)


def test_a_sweep_plans_each_point_as_plan_would_with_a_users_valuation(page, tmp_path, monkeypatch):
    monkeypatch.setitem(VALUATIONS, "heavy", lambda objects, problem: objects.mass_kg)
    changes, vary = (
        QUICK | {"plan.value": "heavy"},
        {"plan.budget_m_s": [1, 200], "insertion.raan_deg": [0, 90]},
    )
    study = netsail.sweep("oscar", vary=vary, plan=True, overrides=changes, workers=1, out=tmp_path)

    best, rows = study.summary["best"], study.summary["rows"]
    alone = netsail.plan(overrides=changes | {key: best[key] for key in vary}).summary["tours"][0]
    assert [row["captures"] for row in rows] == [0, 0, 2, 2]
    assert best["delta_v_m_s"] == alone["delta_v_m_s"] == min(row["delta_v_m_s"] for row in rows[2:])
    assert best["replay"].startswith("netsail plan oscar")
    assert "Best at plan.budget_m_s = 200" in page(tmp_path / "report.html").inner_text(".verdict")


def test_a_sweep_of_plans_takes_no_faults(cli):
    status, _, errors = cli(
        "sweep", "oscar", "--plan", "--vary", "epoch=2025-03-20", "--fault", "wheel.stuck@tracking"
    )
    assert status == 2
    assert "a plan has no faults" in errors


def test_the_node_sweep_example(data):
    node_sweep = runpy.run_path(str(EXAMPLES / "node_sweep.py"))["node_sweep"]
    (row,) = node_sweep(data / "catalogs" / "catalog-2019-12.3le.gz", "2019-12-22", [180]).itertuples()
    assert row.within_500_m_s == 35
    assert row.four_drifting_m_s <= 180 < row.four_direct_m_s


def test_the_saocom_example(data):
    plan = netsail.plan(EXAMPLES / "saocom-1b.toml", catalog=data / "catalogs" / "catalog-2019-12.3le.gz")
    assert plan.summary["reachable"] >= 6  # the paper's count, from a smaller catalog
    assert plan.tours["delta_v_m_s"].max() <= 600
