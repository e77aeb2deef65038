"""Scenario files as people save them, and what is refused."""

import codecs
import math
import tomllib

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netsail
from scenarios.builders.mission_builder import build
from scenarios.loading.document import Document, read_source
from scenarios.loading.fault_specs import parse_spec
from scenarios.loading.json_schema import scenario_schema
from scenarios.loading.loader import load
from scenarios.loading.overrides import parse_override
from scenarios.missions.bundled import BUNDLED, bundled_text
from tests.support.aimed import write_sets
from twin.astro.elements import elements_from_state
from twin.catalog.synthetic import synthetic_catalog
from twin.core.errors import InputError

CLEAN = """\
format = 1
name = "Zürich"
epoch = "2025-03-15T06:30:00Z"
[insertion]
altitude_km = 700.5
inclination_deg = 98
raan_deg = "random"
"""


def loaded(tmp_path, content):
    (tmp_path / "mine.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return load(tmp_path / "mine.toml")


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + CLEAN.encode(),
        CLEAN.encode("utf-16"),
        CLEAN.replace("random", "Random"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n\r\n"),
        CLEAN.replace(" = ", "\u00a0=\u00a0"),
        CLEAN.replace("[insertion]", "[Insertion]").replace("altitude_km", "ALTITUDE_KM"),
        CLEAN.replace('"2025-03-15T06:30:00Z"', "2025-03-15T07:30:00+01:00"),
        *(
            CLEAN.replace("2025-03-15T06:30:00Z", spelling)
            for spelling in (
                "15.03.2025 06:30",
                "3/15/2025 6:30 AM",
                "2025/03/15 06:30",
                "15 March 2025 06:30 UTC",
            )
        ),
    ],
)
def test_a_file_saved_another_way_is_the_same_scenario(tmp_path, content):
    assert loaded(tmp_path, content).as_toml() == loaded(tmp_path, CLEAN).as_toml()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("700.5", "700,5", "line 5.*Decimals take a point"),
        ("format = 1", "My mission\nformat = 1", "line 1.*such as a title"),
        ('"Zürich"', "“Zürich”", "straight quotation"),
        ("2025-03-15T06:30:00Z", "03/04/2025", "epoch: either number could be the month"),
        ("2025-03-15T06:30:00Z", "March 2025", "epoch: this is not a whole date"),
        ("altitude_km", "altitude", "insertion.altitude: there is no such key. Did you mean 'altitude_km'"),
        ("format = 1", "format = 7", "newer netsail"),
        ("format = 1", "", "Start the file with format = 1"),
        ("Zürich", "\\u001b[2J", "control character"),
        ("700.5", "[" * 50 + "]" * 50, "nested over 20 deep"),
        ("700.5", "[" * 5000 + "]" * 5000, "nested over 20 deep"),
        ("700.5", "9" * 5000, "not valid TOML"),
        ("700.5", "700.5\n" + "#" * 4_000_000, "characters long"),
        ("format = 1", 'format = 1\nplugin = "evil.py"', "plugin: there is no such key"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_is_refused_with_its_place_and_remedy(tmp_path, old, new, words):
    with pytest.raises(InputError, match=f"mine.toml.*{words}"):
        loaded(tmp_path, CLEAN.replace(old, new))


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("craft.mass_kg", 0, "craft.mass_kg: 0 is not allowed"),
        ("craft.mass_kg", -4, "craft.mass_kg"),
        ("craft.mass_kg", math.nan, "craft.mass_kg"),
        ("craft.inertia_kg_m2", [0.01, 0.01, 0.05], "inertia"),
        ("insertion.eccentricity", 0.2, "insertion.altitude_km.*perigee is underground"),
        ("insertion.semi_major_axis_km", 700, "insertion.semi_major_axis_km.*underground"),
        ("craft.mass_kg", 4000, "kilograms and metres"),
        ("craft.size_m", [34, 10, 10], "kilograms and metres"),
        ("craft.sail.area_m2", 30_000, "sail.area_m2.*thinnest film"),
        ("mission.max_years", 1e6, "mission.max_years"),
        ("mission.phases", ["detumbel"], "Did you mean 'detumble'"),
        ("phases.tracking.max_wait", 3, "Did you mean 'max_wait_days'"),
    ],
)
def test_an_impossible_value_is_refused_by_its_key(key, value, words):
    with pytest.raises(InputError, match=words):
        netsail.check(overrides={key: value})


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("wheel.stuk@rendezvous", "Did you mean 'wheel.stuck'"),
        ("wheel.stuck@rendevous+600", "Did you mean 'rendezvous'"),
        ("wheel.stuck:9@rendezvous", "count from 0 to 3"),
        ("wheel.stuck@rang_m<50", "Did you mean 'range_m'"),
        ("wheel.stuck", "MODE@PHASE"),
    ],
)
def test_a_bad_fault_is_refused_with_the_nearest_name(spec, words):
    with pytest.raises(InputError, match=words):
        load("meridius", faults=[spec])


def test_weibull_faults_follow_their_law():
    starts_s = [
        build(load("meridius", seed=seed, faults=["gyro.dead@weibull(100,2)"])).injector.faults[0].after_s
        for seed in range(60)
    ]
    assert sum(start_s < 100 * 86400 for start_s in starts_s) / 60 == pytest.approx(
        1 - math.exp(-1), abs=0.18
    )
    assert min(starts_s) < 50 * 86400 < 150 * 86400 < max(starts_s)


@pytest.mark.parametrize(
    ("changes", "axis_km"),
    [
        ({"insertion.semi_major_axis_km": 7000}, (6985, 7015)),
        (
            {"insertion.position_km": [7000, 0, 0], "insertion.velocity_km_s": [0, 7.546053, 0]},
            (6999.9, 7000.1),
        ),
        ({"insertion.random": True}, (6371 + 160, 6371 + 2000)),
    ],
)
def test_a_new_form_of_the_orbit_replaces_the_old(changes, axis_km):
    body = build(load("meridius", overrides=changes)).vehicle.state.body
    assert axis_km[0] < elements_from_state(body.r_gcrf, body.v_gcrf).semi_major_axis_m / 1e3 < axis_km[1]


VALUES = st.recursive(
    st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=4), inner, max_size=2),
    max_leaves=5,
)


def keys_of(table, prefix=""):
    for name, value in table.items():
        yield prefix + name
        yield from keys_of(value, f"{prefix}{name}.") if isinstance(value, dict) else ()


@given(st.sampled_from(sorted(keys_of(tomllib.loads(bundled_text("meridius"))))), VALUES)
def test_any_value_for_any_key_loads_or_is_refused_clearly(key, value):
    try:
        assert load("meridius", overrides={key: value}).scenario.format == 1
    except InputError as error:
        assert error.where and error.problem and error.remedy


@given(st.text("wheel.stuck@+:,=<>()[]0123456789e-_ \"'", max_size=30))
def test_any_option_text_parses_or_is_refused_clearly(text):
    for parse in parse_spec, parse_override:
        try:
            assert parse(text)
        except InputError as error:
            assert error.remedy


@pytest.fixture(scope="module")
def editor():
    return jsonschema.Draft202012Validator(scenario_schema())


@pytest.mark.parametrize("name", BUNDLED)
def test_the_json_schema_accepts_each_bundled_scenario_and_it_resolves_to_itself(editor, name):
    editor.validate(read_source(name).tables)
    resolved = load(name).as_toml()
    editor.validate(tomllib.loads(resolved))
    assert load(Document(name, read_source(name).folder, tomllib.loads(resolved))).as_toml() == resolved


@pytest.mark.parametrize(
    "line", ["[craft]\nmass_kg = -1", "[craft]\nmas_kg = 4", "[phases.detumble]\nrate = 1"]
)
def test_the_json_schema_catches_slips(editor, line):
    assert editor.is_valid(tomllib.loads(CLEAN))
    assert not editor.is_valid(tomllib.loads(CLEAN + line))


def test_a_catalog_that_is_edited_between_runs_is_read_anew(tmp_path):
    sets = list(synthetic_catalog())
    for count in 3, 3, 2:
        assert len(load("meridius", write_sets(tmp_path / "own.json", sets[:count])).catalog) == count
