"""`netsail conjunctions`, on real messages as people save them, and on objects that are aimed at each other."""

import json
import re

import numpy as np
import pytest

import netsail
from tests.support.aimed import aimed_at, write_sets
from twin.astro.named_frames import to_gcrf
from twin.astro.time import format_utc, parse_utc
from twin.catalog.synthetic import synthetic_catalog
from twin.files.cdm import read_messages
from twin.files.user_file import UserFile
from twin.risk.dodging import Burn, after_burn, coast_from

CURVED = "000035946_conj_000030648_20221210_140311_20221206_003234.cdm"
PLAIN = "000028485_conj_000044777_20220407_231108_20220406_140506.cdm"


@pytest.fixture
def text(data):
    return (data / "conjunctions" / "cara" / PLAIN).read_text()


def rated(tmp_path, text, **options):
    (file := tmp_path / "message.cdm").write_bytes(text.encode())
    return netsail.conjunctions(file, **options).summary


def as_xml(text):
    def element(line):
        if line.startswith("COMMENT"):
            return f"<COMMENT>{line[8:]}</COMMENT>"
        key, value, unit = re.fullmatch(r"(\w+) *= (.*?)(?: \[(.*)\])?", line).groups()
        return f"<{key}{f' units={unit!r}' if unit else ''}>{value}</{key}>"

    head, *objects = (list(map(element, part.splitlines())) for part in re.split(r"(?m)^(?=OBJECT +=)", text))
    segments = "".join(f"<segment><metadata>{''.join(each)}</metadata></segment>" for each in objects)
    relative = f"<relativeMetadataData>{''.join(head[5:])}</relativeMetadataData>"
    return f'<?xml version="1.0"?><cdm><header>{"".join(head[1:5])}</header><body>{relative}{segments}</body></cdm>'


def test_the_command_says_where_the_2d_method_fails_and_draws_the_plane(data, cli, page, tmp_path):
    files = [data / "conjunctions" / "cara" / name for name in (CURVED, PLAIN)]
    status, out, _ = cli("conjunctions", *files, "--avoid", 2, "--json", "--out", "found")
    summary = json.loads(out)
    assert status == 0
    assert [(row["primary"], row["method"]) for row in summary["events"]] == [(28485, "2-D"), (35946, "3-D")]
    assert [row["probability"] for row in summary["events"]] == pytest.approx([2.328e-3, 1.506e-4], rel=0.03)
    assert 0.9e-4 < summary["avoidance"]["burn"]["probability"] <= 1e-4
    assert netsail.load(tmp_path / "found").summary == summary
    tab = page(tmp_path / "found" / "report.html")
    assert tab.locator(".figure").count() == 2 and "after the burn" in tab.inner_text("body")


@pytest.mark.parametrize("saved", [as_xml, lambda text: "\ufeff" + text.replace("\n", "\r\n"), str.lower])
def test_a_message_reads_the_same_however_it_is_saved(text, saved, tmp_path):
    (plain,), (other,) = (rated(tmp_path, each)["events"] for each in (text, saved(text)))
    assert [other[key] for key in ("tca", "probability", "radius_m")] == [
        plain["tca"],
        plain["probability"],
        8.7,
    ]


@pytest.mark.parametrize("joined", [str.__add__, lambda a, b: f"<ndm>{as_xml(a)[21:]}{as_xml(b)[21:]}</ndm>"])
def test_each_message_of_a_file_has_its_own_radius(text, joined, tmp_path):
    events = rated(tmp_path, joined(text, re.sub("HBR = .*", "HBR = 0.02 [km]", text)))["events"]
    assert [row["radius_m"] for row in events] == [20.0, 8.7]


def test_earth_fixed_states_give_the_same_probability(text, tmp_path):
    (message,) = read_messages(UserFile("cdm", text))
    turn, spin = to_gcrf("ITRF", message.instant_s).T, [0, 0, 7.292115e-5]
    values = iter(
        value / 1e3
        for r, v in (each.state_gcrf.reshape(2, 3) @ turn.T for each in message.parties)
        for value in (*r, *(v - np.cross(spin, r)))
    )
    fixed = re.sub(r"(?m)^([XYZ](?:_DOT)?) += \S+", lambda found: f"{found[1]} = {next(values):.9f}", text)
    (event,) = rated(tmp_path, fixed.replace("EME2000", "ITRF"))["events"]
    assert event["probability"] == pytest.approx(2.3237e-3, rel=1e-3)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: re.sub(r"COMMENT HBR.*\n", "", text), "--radius-m"),
        (lambda text: text[: len(text) // 2], "1 objects|has no"),
        (lambda text: re.sub(r"(?m)^CT_T .*\n", "", text, count=1), "OBJECT1 has no CT_T"),
        (lambda text: re.sub(r"(?m)^X += \S+", "X = far", text), "X"),
        (lambda text: re.sub(r"(?m)^(Z_DOT += )\S+", r"\g<1>7400", text), "no state of an Earth orbit"),
        (lambda text: text.replace("EME2000", "MARS"), "REF_FRAME is 'MARS'"),
        (lambda text: re.sub(r"(?m)^TCA .*\n", "", text), "no TCA"),
        (lambda text: "1 25544U", "--catalog"),
    ],
)
def test_a_bad_message_is_refused_with_its_cause(text, damage, words, tmp_path):
    with pytest.raises(netsail.InputError, match=words):
        rated(tmp_path, damage(text))


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: re.sub(r"(?m)^(CN_R += )\S+", r"\g<1>1e7", text, count=1), "not positive definite"),
        (lambda text: re.sub(r"(?m)^C[RTN]DOT.*\n", "", text), "no velocities"),
        (lambda text: re.sub(r"(?m)^(C[RTN](?:DOT)?_[RTN](?:DOT)? += )\S+", r"\g<1>0", text), "is zero"),
        (lambda text: re.sub(r"(?m)^(C(R_R|T_T|N_N) += )\S+", r"\g<1>4e15", text), "not known"),
        (lambda text: text.replace("EME2000", "TEME", 1), "MISS_DISTANCE"),
    ],
)
def test_a_doubtful_covariance_is_coped_with_and_warned_of(text, damage, words, tmp_path):
    summary = rated(tmp_path, damage(text), radius_m=10)
    assert 0 <= summary["events"][0]["probability"] <= 1 and words in summary["warnings"][0]["text"]


@pytest.mark.parametrize(
    ("comments", "radius_m"),
    [
        (["Primary HBR = 3", "Secondary HBR = 12 [m]"], 15),
        (["Primary HBR = 3", "Combined Hard Body Radius = 1500 [cm]"], 15),
        (["HBR = 0.015 (km)"], 15),
        (["HBR = 3", "HBR = 12"], None),
        (["Primary HBR = 3"], None),
        (["HBR = 15 furlongs"], None),
    ],
)
def test_a_radius_is_never_guessed(text, comments, radius_m):
    stated = re.sub("COMMENT HBR.*", "\n".join(f"COMMENT {each}" for each in comments), text)
    assert read_messages(UserFile("cdm", stated))[0].radius_m == pytest.approx(
        radius_m or np.nan, nan_ok=True
    )


def test_a_later_message_replaces_an_earlier_one(text, tmp_path):
    later = re.sub(
        "CREATION_DATE.*", "CREATION_DATE = 2022-04-07T12:00:00", re.sub("HBR = .*", "HBR = 1", text)
    )
    summary = rated(tmp_path, text + later)
    assert [row["radius_m"] for row in summary["events"]] == [1] and "later word" in summary["warnings"][0][
        "text"
    ]


def test_names_stay_text(text, page, tmp_path):
    rated(tmp_path, text.replace("SWIFT", "=1+1<script>alert(1)</script>"), out=tmp_path / "found")
    assert "<script>" in page(tmp_path / "found" / "report.html").inner_text("body")
    assert "'=1+1" in (tmp_path / "found" / "events.csv").read_text()


def test_a_burn_that_would_make_a_new_conjunction_is_passed_over(text, tmp_path):
    (message,) = read_messages(UserFile("cdm", text))
    first = rated(tmp_path, text, avoid=1, limit=1e-9)["avoidance"]["burn"]
    burn = Burn(
        parse_utc(first["time"]),
        np.array([first[f"{key}_m_s"] for key in ("radial", "along_track", "cross_track")]),
    )
    later_s = message.instant_s + 80_000
    (there,) = after_burn(coast_from(message.parties[0].state_gcrf, message.instant_s), burn)(
        np.array([later_s])
    )
    catalog = write_sets(tmp_path / "aimed.json", [aimed_at(there, later_s, 70001)])
    options = {"catalog": catalog, "overrides": {"surveillance.along_track_error_m": 50}}
    found = rated(tmp_path, text, avoid=1, limit=1e-9, **options)["avoidance"]
    assert (found["passed_over"][0]["time"], found["passed_over"][0]["meets"]) == (first["time"], 70001)
    assert found["outcome"] == "found" and found["burn"]["delta_v_m_s"] > first["delta_v_m_s"]


def test_an_object_that_is_aimed_at_another_is_found_and_dodged(tmp_path):
    own = next(iter(synthetic_catalog()))
    instant_s = own.epoch_s + 50_000
    aimed = aimed_at(np.concatenate(own.state_gcrf(instant_s)), instant_s, 70001, radial_m=40)
    catalog = write_sets(tmp_path / "pair.json", [own, aimed])
    for picked in (), [70001]:
        summary = netsail.conjunctions(
            catalog=catalog, object=picked, start=format_utc(own.epoch_s), days=1, radius_m=30, avoid=1
        ).summary
        event = summary["events"][0]
        assert parse_utc(event["tca"]) == pytest.approx(instant_s, abs=0.02) and event["miss_m"] < 70
        assert (
            event["method"] == "2-D, rough"
            and event["probability_least"] < event["probability"] < event["probability_most"]
        )
        assert summary["avoidance"]["outcome"] == "found"


def test_a_run_is_screened_without_its_own_target(nominal, tmp_path):
    run = netsail.Run.of(nominal.mission)
    instant_s = parse_utc(run.summary["epoch"]) + 90_000
    orbit = run.orbit(90_000.0)
    state = np.concatenate([orbit.r.to_value("m"), orbit.v.to_value("m/s")])
    target = run.summary["captures"][0]["target"]
    catalog = write_sets(
        tmp_path / "two.json", [aimed_at(state, instant_s, each, 300) for each in (70001, target)]
    )
    events = netsail.conjunctions(run, catalog=catalog, days=2).events
    assert set(events["secondary"]) == {70001} and events["miss_m"].min() == pytest.approx(300, abs=5)


def test_a_synced_satellite_is_screened_without_its_own_set(data):
    folder = data / "flight" / "orbits"
    sync = netsail.sync(folder / "lucky-7-gps-2019-07-22.csv", folder / "launch-2019-038.tle")
    summary = netsail.conjunctions(sync, catalog=folder / "launch-2019-038.tle", within_km=200).summary
    assert summary["screening"]["left_out"] == [44406] and {row["primary"] for row in summary["events"]} == {
        44406
    }
    assert "--days" in [each["key"] for each in summary["warnings"]]


@pytest.mark.parametrize(
    "options",
    [{"days": -1}, {"object": "ISS"}, {"object": 5}, {"avoid": 99}, {"overrides": {"craft.mass_kg": 1}}],
)
def test_a_bad_option_is_refused(options, tmp_path):
    catalog = write_sets(tmp_path / "one.json", [next(iter(synthetic_catalog()))])
    with pytest.raises(netsail.InputError):
        netsail.conjunctions(catalog=catalog, **options)
