"""Other people's scenario files, which lie beside the real data."""

import pytest

import netsail


@pytest.fixture
def case(data):
    return lambda name: data.parent / "cases" / "craft" / f"{name}.toml"


def test_long_burns_are_flown_as_planned(case):
    planned_m_s = netsail.plan(case("long-burns")).summary["tours"][0]["delta_v_m_s"]
    summary = netsail.run(case("long-burns")).summary
    assert summary["outcome"] == "success"
    assert summary["delta_v_m_s"]["transfer_flown"] <= 1.1 * planned_m_s + 2


@pytest.mark.parametrize("name", ["slow-rendezvous", "no-thrusters"])
def test_the_target_is_captured_with_no_alarm(case, name):
    summary = netsail.run(case(name)).summary
    assert summary["captures"]
    assert not summary["alarms"]


def test_a_named_target_s_filter_is_named(case):
    assert (
        "phases.tracking.max_mass_kg = 2.0: object 39446 weighs" in netsail.run(case("named-target")).reason
    )
