"""Dispersions and random faults, against scipy's distributions."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from netsail.studies.baseline import Baseline, assignment
from netsail.studies.campaign.design import design_campaign
from scenarios.builders.hazard import Hazard, Mode
from scenarios.loading.overrides import parse_override
from scenarios.missions.bundled import bundled_text
from scenarios.schema.campaign import Distribution, RandomFaults, parse_values

DAY_S = 86400.0


def design(runs, dispersions=None, scenario="meridius", seed=0, overrides=None, random_faults=None):
    baseline = Baseline.read(scenario, (), seed, overrides, ())
    return design_campaign(baseline, runs, dispersions or {}, random_faults)


@pytest.mark.parametrize(
    ("text", "law"),
    [
        ("normal(7178, 0.001)", stats.norm(7178, 0.001)),
        ("normal(4, 2, 3, 9)", stats.truncnorm(-0.5, 2.5, loc=4, scale=2)),
        ("uniform(-1, 3e-1)", stats.uniform(-1, 1.3)),
        ("log-normal(1e-5, 2)", stats.lognorm(math.log(2), scale=1e-5)),
    ],
)
@given(share=st.floats(1e-6, 1 - 1e-6))
def test_quantiles_are_scipys(text, law, share):
    assert law.cdf(Distribution.parse(text).quantile(share)) == pytest.approx(share, abs=1e-5)


def test_a_choice_takes_any_values_equally():
    choice = Distribution.parse('choice(face-on, "a, b", [1, [2, 3]], true)')
    assert [choice.quantile(share) for share in (0.24, 0.26, 0.74, 0.76)] == [
        "face-on",
        "a, b",
        [1, [2, 3]],
        True,
    ]


@pytest.mark.parametrize(
    "text",
    ["4", "gauss(1,2)", "normal(1)", "normal(1,0)", "normal(1,1,2,3)", "uniform(2,1)", "uniform(a,b)",
     "uniform(0,inf)", "lognormal(1,0.5)", "choice()", "choice([1,2)"],
)  # fmt: skip
def test_unusable_distributions_are_refused(text):
    with pytest.raises(ValueError, match=r"\. (Write|Close)"):
        Distribution.parse(text)


def test_keys_are_drawn_from_their_laws_and_independently():
    drawn = design(400, {"insertion.raan_deg": "uniform(0,360)", "insertion.altitude_km": "normal(780,5)"})
    nodes, heights = np.array([list(drawn.case(n).overrides.values()) for n in range(400)]).T
    assert stats.kstest(nodes, stats.uniform(0, 360).cdf).pvalue > 0.01
    assert stats.kstest(heights, stats.norm(780, 5).cdf).pvalue > 0.01
    assert stats.spearmanr(nodes, heights).pvalue > 0.01


def test_more_runs_and_more_keys_change_no_earlier_draw():
    node = {"insertion.raan_deg": "uniform(0,360)"}
    few, many = design(3, node), design(9, {"craft.sail.area_m2": "uniform(2,4)"} | node)
    assert few.case(2).seed == many.case(2).seed
    assert few.case(2).overrides.items() < many.case(2).overrides.items()


def test_campaigns_with_neighbouring_seeds_share_no_run():
    campaigns = design(200, seed=0), design(200, seed=1)
    assert len({each.case(number).seed for each in campaigns for number in range(200)}) == 400


def test_the_scenarios_table_disperses_whatever_is_not_set(tmp_path):
    text = bundled_text("meridius").partition("\n[campaign")[0]
    table = (
        '\n[campaign.dispersions]\ninsertion.raan_deg = "uniform(0,9)"\n"craft.sail.area_m2" = "choice(2)"'
    )
    (file := tmp_path / "mine.toml").write_text(text + table)
    assert design(1, scenario=file).case(0).overrides.keys() == {"insertion.raan_deg", "craft.sail.area_m2"}
    pinned = design(1, scenario=file, overrides={"insertion.raan_deg": 50})
    assert pinned.case(0).overrides == {"craft.sail.area_m2": 2}


def test_the_first_fault_follows_the_weibull_law():
    hazard = Hazard(RandomFaults(scale_days=300.0, shape=0.7, on_release=0.2), {}, 1e5 * DAY_S)
    first_days = np.array([next(hazard.times_s(seed)) for seed in range(2000)]) / DAY_S
    assert stats.binomtest(int(sum(first_days == 0)), 2000, 0.2).pvalue > 0.01
    assert stats.kstest(first_days[first_days > 0], stats.weibull_min(0.7, scale=300).cdf).pvalue > 0.01


def test_modes_are_drawn_by_weight_up_to_the_horizon():
    law = RandomFaults(scale_days=10.0, shape=1.0, on_release=0.0)
    hazard = Hazard(law, {Mode("a", "", 1): 3.0, Mode("b", "", 2): 1.0, Mode("c", "", 1): 0.0}, 20 * DAY_S)
    modes = [spec.partition("@")[0] for seed in range(500) for spec in hazard.draw(seed)]
    assert abs(len(modes) - 1000) < 3 * math.sqrt(1000)
    assert stats.binomtest(modes.count("a"), len(modes), 0.75).pvalue > 0.01
    assert set(modes) == {"a", "b", "b:1"}


def test_random_faults_are_off_unless_asked_for():
    assert not any(design(20).case(number).faults for number in range(20))
    asked = design(20, overrides={"campaign.random_faults.enabled": True})
    assert any(asked.case(number).faults for number in range(20))


scalars = st.one_of(st.booleans(), st.integers(), st.floats(allow_nan=False), st.text(), st.just("12"))
values = st.recursive(
    scalars, lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner), max_leaves=6
)


@given(values)
def test_any_value_survives_a_command_line(value):
    assert repr(parse_override(assignment("key", value))) == repr(("key", value))


def test_a_list_of_values_may_hold_dates_and_words():
    assert list(map(str, parse_values("2025-01-02, low,1.5"))) == ["2025-01-02", "low", "1.5"]
