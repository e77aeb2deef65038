"""`netsail assess`, on a CubeSat that removes nothing."""

import json

import pytest

import netsail

CUBESAT = """
format = 1
name = "<b>wren</b>"
epoch = "2025-03-15"
mission.phases = ["insertion", "detumble", "operations", "decay"]
start.phase = "operations"
phases.operations.days = 2
insertion = { altitude_km = 400, inclination_deg = 51.6 }
craft = { mass_kg = 4.0, net.count = 0, sail.area_m2 = 0, propulsion.propellant_kg = 0 }
"""
TANK = [{"name": "tank", "material": "titanium", "mass_kg": 0.8, "size_m": [0.1]}]


@pytest.fixture
def cubesat(tmp_path):
    (file := tmp_path / "wren.toml").write_text(CUBESAT)
    return file


def verdicts(summary, words):
    return {row["name"].split(":")[0]: row["holds"] for row in summary["rules"] if words in row["name"]}


def test_a_low_aluminium_cubesat_comes_down_in_time_and_burns_up(cubesat, cli, page, tmp_path):
    status, out, _ = cli("assess", cubesat, "--runs", 2, "--workers", 1, "--json", "--out", "found")
    summary = json.loads(out)
    assert all(row["source"] and row["method"] for row in summary["rules"])
    assert [row["name"] for row in summary["rules"] if not row["holds"]] == [
        f"{body}: passivated at the end" for body in ("FCC", "NASA", "ESA", "IADC")
    ]
    assert (
        status == 1
        and summary["casualty"]["risk"] == 0
        and summary["disposal"]["within_5_years"]["count"] == 2
    )
    alone = netsail.lifetime(cubesat).summary["objects"][0]
    assert summary["in_orbit"]["years_if_dead"] == pytest.approx(alone["lifetime_years"], rel=0.25)
    assert netsail.load(tmp_path / "found").summary == summary
    text = page(tmp_path / "found" / "report.html").inner_text("body")
    assert "does not replace NASA's DAS or ESA's DRAMA" in text and "<b>wren</b>" in text


def test_a_high_one_misses_the_rules_and_its_titanium_tank_lands(cubesat):
    phases = ["insertion", "detumble", "operations", "passivation", "decay"]
    overrides = {
        "insertion.altitude_km": 800,
        "mission.max_years": 1,
        "mission.phases": phases,
        "assessment.parts": TANK,
    }
    summary = netsail.assess(cubesat, runs=0, overrides=overrides).summary
    assert (
        set(verdicts(summary, "down within").values()) == {False}
        and summary["in_orbit"]["disposal_years"] > 100
    )
    assert set(verdicts(summary, "probability of disposal").values()) == {None}
    assert set(verdicts(summary, "passivated").values()) == {True}
    assert verdicts(summary, "large objects") == {"FCC": False, "NASA": False}
    (landed,) = (row for row in summary["casualty"]["parts"] if row["casualty_area_m2"])
    assert landed["name"] == "tank" and landed["casualty_area_m2"] == pytest.approx(
        (0.6 + 0.0886) ** 2, rel=1e-3
    )
    assert 3e-6 < summary["casualty"]["risk"] < 2e-5


def test_the_years_count_from_a_death_or_from_the_last_phase(cubesat):
    dead = netsail.assess(
        cubesat, runs=0, overrides={"faults": [{"mode": "computer.dead", "after_s": 600}]}
    ).summary
    assert dead["in_orbit"]["mission_years"] < 0.001 and dead["in_orbit"]["disposal_years"] > 0.2
    undisposed = {"mission.phases": ["insertion", "detumble", "operations"]}
    found = netsail.assess(cubesat, runs=1, workers=1, overrides=undisposed).summary
    assert found["disposal"]["within_5_years"]["count"] == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"overrides": {"assessment.materials": {"batery": "steel"}}}, "Did you mean 'battery'"),
        ({"overrides": {"assessment.parts": [TANK[0] | {"count": 6}]}}, "4.8 kg"),
        ({"runs": -1}, "--runs"),
        ({"scenario": "constellation"}, "one spacecraft"),
    ],
)
def test_bad_input_is_refused_before_any_flight(cubesat, options, words):
    with pytest.raises(netsail.InputError, match=words):
        netsail.assess(**{"scenario": cubesat} | options)
