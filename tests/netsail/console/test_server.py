"""Who gets in, what each role is sent, and which files can be reached."""

import http.client
import json
import subprocess
import sys
import tomllib
from urllib.parse import urlencode, urlsplit

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

import netsail
from tests.support.console import BRIEF, Refused, socket_address

OUTSIDE = "outside the folder that the console was started in"


def get(address, **headers):
    """With the path as it is written."""
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.netloc)
    connection.request("GET", f"{parts.path}?{parts.query}", headers=headers)
    with connection.getresponse() as response:
        return response.status, response.read().decode()


def test_a_wrong_token_host_or_origin_is_refused(serve):
    console = serve(overrides=BRIEF)
    operator, instructor = console.addresses["operator"], console.addresses["instructor"]
    site = f"http://127.0.0.1:{console.port}"
    assert operator != instructor and get(operator)[0] == get(instructor, Origin=site)[0] == 200
    assert get(operator, Host=f"localhost:{console.port}")[0] == 200
    for address in f"{site}/", f"{site}/static/lib/dom.js", f"{operator[:-2]}/", f"{site}/%C3%A9/":
        assert get(address)[0] == 403
    for path in "", "static/lib/dom.js", "land.json":
        for headers in (
            {"Host": f"example.org:{console.port}"},
            {"Origin": "http://example.org"},
            {"Origin": "null"},
        ):
            assert get(instructor + path, **headers)[0] == 403
    for address, origin in (
        (f"{operator[:-2]}/", site),
        (operator, "http://example.org"),
        (operator, "http://127.0.0.1:1"),
    ):
        with (
            pytest.raises(InvalidStatus, match="403"),
            connect(socket_address(address), origin=origin, proxy=None),
        ):
            pass


def test_it_listens_on_loopback_alone_and_says_when_the_port_is_taken(serve):
    import psutil

    console = serve(overrides=BRIEF)
    own = [each.laddr for each in psutil.Process().net_connections() if each.laddr.port == console.port]
    assert own == [("127.0.0.1", console.port)]
    with pytest.raises(netsail.InputError, match="another --port"):
        serve(port=console.port)


def test_the_operators_token_opens_nothing_of_the_instructors(serve, join):
    console = serve(overrides=BRIEF)
    address = console.addresses["operator"]
    assert {get(address + page)[0] for page in ("debrief", "design", "results", "report?folder=runs")} == {
        404
    }
    assert console.addresses["instructor"].split("/")[3] not in get(address)[1]
    operator = join(address)
    for action in (
        "inject",
        "go_back",
        "finish",
        "debrief",
        "files",
        "open",
        "check",
        "fly",
        "report",
        "_drill",
    ):
        with pytest.raises(Refused, match="the operator cannot do this"):
            operator.ask(action)
    for action, given in (
        ("command", {"name": "go", "at_once": True}),
        ("skip", {"to": "event", "in_truth": True}),
    ):
        with pytest.raises(Refused, match="Unexpected keyword"):
            operator.ask(action, **given)


def test_no_truth_reaches_the_operators_socket(serve, join):
    """Two flights differ by faults alone. Until the pass that follows them, their sockets carry the same."""
    heard = []
    for faults in [], ["wheel.stuck", "tank.leak", "battery.short"]:
        console = serve(overrides=BRIEF, force=True)
        operator, instructor = join(console.addresses["operator"]), join(console.addresses["instructor"])
        for _ in range(2):
            operator.skip("pass")
        console._pacer.submit(lambda console=console: console.drill.fly(700)).result()
        operator.ask("clock", running=False)
        assert not operator.picture["link"]["in_contact"]
        operator.messages.clear()
        for mode in faults:
            instructor.ask("inject", mode=mode, options={})
        for _ in range(3):
            console._pacer.submit(lambda console=console: console.drill.fly(500)).result()
            operator.ask("history", channel="propellant_kg", since_s=0)
            operator.ask("scene_at", time_s=1e9)
        heard.append(list(operator.messages))
    assert heard[0] == heard[1] and len(heard[0]) == 9
    instructor.ask("clock", running=False)
    assert sum(row["state"] == "active" for row in instructor.picture["true_faults"]) == 3

    for _ in range(3):
        operator.skip("pass")
    assert operator.picture["alarms"]
    assert not any(word in text for text in operator.messages for word in [*faults, "true_", "Fault"])


def test_bad_requests_get_a_reason_and_the_drill_goes_on(serve, join):
    instructor = join(serve(overrides=BRIEF).addresses["instructor"])
    for action, given, words in [
        ("inject", {"mode": "wheel.stuk", "options": {}}, "Did you mean 'wheel.stuck'"),
        ("inject", {"mode": "wheel.stuck", "options": {"unit": 9}}, "from 0 to 3"),
        ("inject", {"mode": "wheel.stuck", "options": {"when": "rang < 3"}}, "no telemetry channel"),
        ("inject", {"mode": "wheel.stuck", "options": {"after_s": -5}}, "after_s"),
        ("command", {"name": "restart"}, "needs a device"),
        ("clock", {"running": True, "speed": -1}, "speed"),
        ("go_back", {"to_s": 50}, "has not been flown"),
        ("history", {"channel": "chrage", "since_s": 0}, "Did you mean 'charge'"),
    ]:
        with pytest.raises(Refused, match=words):
            instructor.ask(action, **given)
    instructor.skip("pass")
    assert instructor.picture["link"]["in_contact"] and not instructor.picture["true_faults"]


def test_a_path_outside_the_folder_is_refused(serve, join, root, tmp_path):
    away = netsail.run(overrides=BRIEF, out=tmp_path / "away").folder or tmp_path / "away"
    secret = away / "scenario.toml"
    (root / "link").symlink_to(away)
    (root / "half").mkdir()
    for file in away.iterdir():
        (root / "half" / file.name).symlink_to(file)
    console = serve(overrides=BRIEF)
    address = console.addresses["instructor"]
    instructor = join(address)
    draft = instructor.ask("open")["draft"]
    assert "link/scenario.toml" not in instructor.ask("files")["scenarios"]
    for path in "../away/scenario.toml", str(secret), "link/scenario.toml", "half/scenario.toml":
        named = [
            ("catalogs", [path]),
            ("sizes", [path]),
            *(
                (key, path)
                for key in ("environment.space_weather", "environment.ephemeris", "insertion.orbit_file")
            ),
            ("illuminators.element_sets", path),
        ]
        drafts = [
            instructor.ask("edit", draft=draft, key=key, value=json.dumps(value))["draft"]
            for key, value in named
        ]
        for action, given in [
            ("open", {"scenario": path}),
            ("save", {"draft": draft, "file": path, "replace": True}),
            ("check", {"draft": draft | {"file": path}}),
            ("compare", dict.fromkeys(("first", "second"), path.removesuffix("/scenario.toml"))),
            *((action, {"draft": each}) for each in drafts for action in ("check", "fly", "rehearse")),
        ]:
            with pytest.raises(Refused, match=OUTSIDE):
                instructor.ask(action, **given)
        status, text = get(f"{address}report?{urlencode({'folder': path.removesuffix('/scenario.toml')})}")
        assert status == 400 and OUTSIDE in text
    assert (
        get(f"{address}static/../templates/base.html")[0] == get(f"{address}shared/../report.html")[0] == 404
    )
    for given in {"scenario": away}, {"out": tmp_path / "elsewhere"}:
        with pytest.raises(netsail.InputError, match=OUTSIDE):
            serve(**given)
    assert [each.name for each in sorted(tmp_path.iterdir())] == ["away", "root"]


def test_files_named_at_the_start_may_lie_elsewhere_but_are_not_written(serve, join, tmp_path):
    (tmp_path / "mine.toml").write_text(netsail.edit("meridius", BRIEF))
    instructor = join(serve(tmp_path / "mine.toml").addresses["instructor"])
    draft = instructor.ask("open")["draft"]
    assert instructor.ask("check", draft=draft)["sections"]
    with pytest.raises(Refused, match=OUTSIDE):
        instructor.ask("save", draft=draft, file=draft["file"], replace=True)


def test_the_options_of_the_command_reach_the_design_view(serve, join):
    instructor = join(serve(overrides=BRIEF, seed=3, faults="gyro.dead@detumble+5").addresses["instructor"])
    stated = tomllib.loads(instructor.ask("open")["draft"]["text"])
    assert (stated["seed"], stated["faults"]) == (
        3,
        [{"mode": "gyro.dead", "phase": "detumble", "after_s": 5}],
    )
    assert len(instructor.picture["true_faults"]) == 1


def test_saving_asks_before_it_replaces_and_keeps_out_of_results(serve, join, root):
    instructor = join(serve(overrides=BRIEF).addresses["instructor"])
    draft = instructor.ask("open")["draft"]
    (root / "old.toml").write_text("mine")
    assert (
        instructor.ask("save", draft=draft, file="old.toml")["exists"]
        and (root / "old.toml").read_text() == "mine"
    )
    for file, words in (
        ("script.py", "no scenario file"),
        ("runs/meridius-drill/scenario.toml", "in a result folder"),
    ):
        with pytest.raises(Refused, match=words):
            instructor.ask("save", draft=draft, file=file)
    with pytest.raises(Refused, match="not valid TOML"):
        instructor.ask("save", draft=draft | {"text": "[oops"}, file="old.toml", replace=True)


@pytest.mark.parametrize("kind", ["fleet", "sync"])
def test_it_opens_the_folder_of_a_fleet_or_a_sync_and_builds_its_page_anew(kind, serve, root):
    from tests.support.small_fleet import small
    from tests.support.tracking import flown, in_frame, log

    if kind == "fleet":
        result = netsail.run("constellation", overrides=small(1, days=2))
    else:
        instants_s, states = flown(3)
        (root / "fixes.csv").write_text(log(instants_s, in_frame("ITRF", instants_s, states)))
        result = netsail.sync("fixes.csv", forecast_days=0.3)
    (result.save(root / kind) / "report.html").write_text("<script>planted</script>")
    console = serve(kind)
    assert console.first_address.endswith(f"results#first={kind}")
    status, page = get(f"{console.addresses['instructor']}report?folder={kind}")
    assert status == 200 and "Ground track" in page and "planted" not in page


def test_a_killed_server_goes_on_where_it_was(root, join):
    def start():
        words = [sys.executable, "-m", "netsail", "serve", "--json", "--set", "mission.max_years=0.01"]
        process = subprocess.Popen(words, stdout=subprocess.PIPE, text=True)
        return process, json.loads(process.stdout.readline())

    process, first = start()
    try:
        instructor = join(first["instructor"])
        instructor.ask("inject", mode="gyro.dead", options={"after_s": 100})
        for _ in range(3):
            instructor.skip("pass")
        instructor.ask("clock", running=False)
        instructor.ask("acknowledge")
        instructor.ask("command", name="safe_mode")
        process.kill()
        process.communicate()

        process, second = start()
        picture = join(second["instructor"]).picture
        assert second["folder"] == first["folder"] and instructor.picture["alarms"]
        assert picture | {"clock": None} == instructor.picture | {"clock": None}
        process.terminate()
        assert process.wait(30) == 0
    finally:
        process.kill()
        process.communicate()
