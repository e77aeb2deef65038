"""What a user's catalog, sizes and stations say reaches every command."""

import json

import pytest
import typer

import netsail
from netsail.cli import app
from tests.support.samples import OMM_ROWS, delimited, lines

NEAR = {"insertion.raan_deg": 120.5, "insertion.altitude_km": 777, "insertion.inclination_deg": 98.625}


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def one_fragment(**columns):
    return delimited([[*OMM_ROWS[0][:-1], *columns], [*OMM_ROWS[1][:-1], *columns.values()]])


def test_every_command_that_takes_a_catalog_takes_sizes():
    commands = typer.main.get_command(app).commands
    options = {
        name: {word for each in command.params for word in each.opts} for name, command in commands.items()
    }
    taking = [name for name in options if "--catalog" in options[name] or name in ("catalog", "lifetime")]
    assert len(taking) == 15 and all("--sizes" in options[name] for name in taking)


def test_a_listed_mass_is_used(write, cli):
    sets, sizes = (
        write("sets.csv", one_fragment()),
        write("sizes.csv", "norad_id,rcs_m2,mass_kg\n70001,0.02,0.75\n"),
    )
    assert json.loads(cli("catalog", sets, "--sizes", sizes, "--json")[1])["objects"][0]["mass_kg"] == 0.75
    assert "with the sizes of sizes.csv" in cli("check", "--catalog", sets, "--sizes", sizes)[1]
    assert netsail.plan("meridius", catalog=sets, sizes=sizes, overrides=NEAR)["objects"][
        "mass_kg"
    ].tolist() == [0.75]
    run = netsail.rehearse(
        phase="net_capture", catalog=sets, sizes=sizes, overrides={"mission.max_years": 0.001}
    ).finish()
    assert run.captures["mass_kg"].tolist() == [0.75]
    write("sizes.csv", "norad_id,area_m2,mass_kg\n70001,3,0.75\n")
    listed, stated = netsail.lifetime(sets, sizes=sizes), netsail.lifetime(sets, mass_kg=0.75, area_m2=3)
    assert listed.objects["reentry"][0] == stated.objects["reentry"][0]


def test_a_size_class_keeps_a_large_object_from_passing_for_a_fragment(write):
    def planned(size_class):
        catalog = write("sets.csv", one_fragment(RCS_SIZE=size_class))
        return netsail.plan("meridius", catalog=catalog, overrides=NEAR).summary

    assert planned("SMALL")["tours"] and not planned("LARGE")["tours"]


def test_an_object_is_a_target_only_until_its_decay_date(write):
    def planned(decay_date):
        catalog = write("sets.csv", one_fragment(DECAY_DATE=decay_date))
        return netsail.plan(
            "meridius", catalog=catalog, overrides=NEAR | {"insertion.raan_deg": 119, "plan.day_price_m_s": 0}
        )

    def arrival(plan):
        return plan.summary["tours"][0]["legs"][0]["arrive"][:10]

    assert arrival(planned("2025-04-10")) < "2025-04-10" < arrival(planned("2030-01-01"))
    assert "comes down before it can be caught" in repr(planned("2025-03-17"))
    assert "has decayed by the epoch" in repr(planned("2025-03-01"))


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        (
            {"insertion.element_set": lines(), "epoch": "2030-03-15"},
            "insertion.element_set",
            "5.0 years from",
        ),
        ({"insertion.element_set": lines()[:-2]}, "insertion.element_set", "no checksum"),
        ({"craft.drag_coefficient": 22}, "craft.drag_coefficient", "No body in orbit"),
        ({"craft.drag_coefficient": 0.3}, "craft.drag_coefficient", "No body in orbit"),
        ({"ground.stations.0.mask_deg": -3}, "ground.stations.0.mask_deg", "the Earth hides all below -0.6°"),
    ],
)
def test_a_doubtful_input_gets_a_warning(changes, key, words):
    station = {"ground.stations": [{"name": "a", "latitude_deg": 50, "longitude_deg": 10}]}
    (warning,) = netsail.check(overrides=station | changes)["warnings"]
    assert warning["key"] == key and words in warning["text"]


def test_a_lower_mask_gives_longer_contact_down_to_below_the_horizontal():
    def contact_h(mask_deg):
        site = {"name": "a", "latitude_deg": 80, "longitude_deg": 0, "altitude_m": 4000, "mask_deg": mask_deg}
        changes = {
            "mission.phases": ["decay"],
            "mission.max_years": 0.002,
            "simulation.coarsest_fidelity": "cowell",
        }
        summary = netsail.run(overrides=changes | {"ground.stations": [site | {"g_over_t_db_k": 40}]}).summary
        assert not [row for row in summary["warnings"] if "mask" in row["key"]]
        return summary["link"]["contact_h"]

    high_h, level_h, low_h = map(contact_h, (2, 0, -2))
    assert high_h < level_h < low_h < 1.35 * high_h


@pytest.mark.parametrize(
    ("name", "count", "warned"),
    [
        ("two-craft-one-number.3le", 2, True),
        ("spacetrack-decayed.csv", 1, False),
        ("spacetrack-large-debris.csv", 1, False),
        ("satnogs.json", 1, False),
        ("name-starts-with-2.3le", 1, False),
        ("omm-without-number.kvn", 1, True),
        ("handmade-no-checksum.tle", 1, True),
    ],
)
def test_files_that_users_have_brought(data, cli, name, count, warned):
    found = json.loads(cli("catalog", data.parent / "cases/files" / name, "--json")[1])
    assert (len(found["objects"]), found["skipped"], bool(found["warnings"])) == (count, [], warned)
