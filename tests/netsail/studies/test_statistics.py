"""The statistics of a campaign, against published figures and tables with known answers."""

import numpy as np
import pandas as pd
import pytest

from netsail.studies.statistics import influences, share, spread
from netsail.studies.text import interval, percent


@pytest.mark.parametrize(("count", "total"), [(0, 20), (1, 29), (81, 263), (200, 200)])
def test_the_ends_of_an_interval_solve_wilsons_equation(count, total):
    found = share(count, total)
    assert found["low"] < found["high"]
    for end in found["low"], found["high"]:
        assert (count / total - end) ** 2 == pytest.approx(1.959964**2 * end * (1 - end) / total, abs=1e-8)


@pytest.mark.parametrize(
    ("count", "total", "text"),
    [
        (0, 9, "0.0%"),
        (9, 9, "100.0%"),
        (1361, 1367, "99.6%"),
        (1, 2500, "0.04%"),
        (99_999, 100_000, "99.999%"),
    ],
)
def test_a_share_reads_as_none_or_all_only_if_it_is(count, total, text):
    assert percent(count / total) == text


def test_the_interval_of_a_thing_never_seen_keeps_its_far_end():
    # Wilson's bound for a count of 0 is z² / (n + z²).
    assert interval(share(0, 10_000)) == "0.0% to 0.04%"
    assert interval(share(10_000, 10_000)) == "99.96% to 100.0%"


def test_a_spread_leaves_out_the_runs_without_a_value():
    found = spread(pd.Series([*range(101), None]))
    assert found == {"runs": 101, "least": 0, "p05": 5, "median": 50, "p95": 95, "most": 100, "mean": 50}


def test_influences_are_ranked_signed_and_told_from_chance():
    draw = np.random.default_rng(1)
    inputs = pd.DataFrame({name: draw.normal(size=300) for name in ("idle", "weak", "strong")})
    inputs["model"] = draw.choice(["a", "b", "c"], 300)
    result = np.exp(-3 * inputs["strong"] + inputs["weak"] + 4 * (inputs["model"] == "b"))
    found = influences(inputs, pd.DataFrame({"result": result, "constant": 1.0}))
    assert [(row["key"], row["significant"], row["correlation"] > 0) for row in found[:3]] == [
        ("strong", True, False),
        ("model", True, True),
        ("weak", True, True),
    ]
    assert [(row["key"], row["significant"]) for row in found[3:]] == [("idle", False)]


def test_many_idle_keys_yield_no_finding():
    draw = np.random.default_rng(2)
    found = influences(*(pd.DataFrame(draw.normal(size=(50, 12))) for _ in range(2)))
    assert any(abs(row["correlation"]) > 0.28 for row in found)  # alone, significant at 5 % for 50 runs
    assert not any(row["significant"] for row in found)
