"""Editing a scenario's text, its form, and two results side by side."""

import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netsail
from netsail.designs.editing import edited
from netsail.designs.form import Form, inline_toml
from scenarios.loading.overrides import parse_override
from scenarios.missions.bundled import BUNDLED, bundled_text

FORM = Form()
VALUES = st.recursive(
    st.booleans()
    | st.integers(-(2**63), 2**63 - 1)
    | st.floats(allow_nan=False)
    | st.text(st.characters(min_codepoint=32, exclude_categories=["Cc", "Cs"])),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.from_regex(r"[a-z_. ]{1,5}", fullmatch=True), inner, max_size=3)
    ),
    max_leaves=6,
)


def fields_of(text):
    return {field["key"]: field for table in FORM.tables(tomllib.loads(text)) for field in table["fields"]}


def test_an_edit_keeps_the_comments_and_means_what_an_override_does(tmp_path):
    changes = {
        "craft.power.battery_wh": 55,
        "craft.power.panels.1.peak_w": 5,
        "craft.sensors.gyro.spares": None,
        "craft.thermal.heater_w": 3.0,
        "insertion.ltan": "10:30",
    }
    text = netsail.edit("meridius", changes)
    assert "# paper: 220 m/s of hydrazine" in text and "raan_deg" not in text
    (tmp_path / "edited.toml").write_text(text)
    assert netsail.check(tmp_path / "edited.toml") == netsail.check("meridius", overrides=changes)


def test_a_file_in_capitals_is_edited_too():
    assert tomllib.loads(edited("[CRAFT]\nMASS_KG = 4", "f", {"craft.mass_kg": 5})) == {
        "craft": {"mass_kg": 5}
    }


@settings(max_examples=40)
@given(VALUES)
def test_what_the_form_shows_reads_back_as_the_same_value(value):
    assert parse_override(f"key={inline_toml(value)}")[1] == value


@pytest.mark.parametrize("name", BUNDLED)
def test_the_form_holds_all_that_a_bundled_scenario_states(name):
    text = bundled_text(name)
    rebuilt = "format = 1"
    for key, field in fields_of(text).items():
        if field["kind"] == "list" and field["count"] is not None:
            rebuilt = edited(rebuilt, name, {key: [{} for _ in range(field["count"])]})
        elif field.get("value"):
            value = field["value"] if field["kind"] == "text" else parse_override(f"k={field['value']}")[1]
            rebuilt = edited(rebuilt, name, {key: value})

    def filled(table):
        if isinstance(table, list):
            return list(map(filled, table))
        return (
            {key: filled(each) for key, each in table.items() if filled(each) != {}}
            if isinstance(table, dict)
            else table
        )

    assert filled(tomllib.loads(rebuilt)) == filled(tomllib.loads(text))


def test_a_key_has_its_unit_help_choices_and_default():
    fields = fields_of("format = 1")
    assert (fields["craft.sail.area_m2"]["unit"], fields["insertion.tip_off_deg_s"]["unit"]) == ("m²", "°/s")
    assert fields["insertion.tip_off_deg_s"]["help"] == "About a random axis."
    assert fields["environment.atmosphere"]["choices"] == ["nrlmsise00", "exponential"]
    assert fields["ground.operator_delay_h"]["default"] == "4.0"
    assert "phases.rendezvous.keep_out_m" in fields and "phases.approach.duration_s" not in fields
    stations = edited(
        "format = 1", "f", dict([parse_override(f"ground.stations={fields['ground.stations']['longer']}")])
    )
    assert fields_of(stations)["ground.stations.2.name"]["value"] == "Singapore"


def test_two_results_are_set_side_by_side():
    brief = {"mission.phases": ["insertion", "detumble"]}
    first, second = (
        netsail.run(overrides=brief | {"craft.power.initial_charge": each}) for each in (0.8, 0.5)
    )
    table = netsail.compare(first, second).set_index("name")
    assert table.query("part == 'key'").loc[:, ["first", "second"]].T.to_dict("list") == {
        "craft.power.initial_charge": ["0.8", "0.5"]
    }
    assert table.loc["Lowest charge", "first"] > table.loc["Lowest charge", "second"]
