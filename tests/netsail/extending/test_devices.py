"""A user's own device: its power, data, channels and failures, in runs, forks and studies."""

import json
import runpy
from pathlib import Path

import pytest

import netsail
from netsail.flights.result import Run
from netsail.io import plugins
from scenarios.builders.forking import Nominal
from scenarios.loading.extensions import restoring_registries
from scenarios.loading.loader import load
from subsystems.spacecraft.inventory import MODES
from tests.support.observer import fly, scenario

EXAMPLES = Path(__file__).parents[3] / "examples"
FITTED = {"craft.devices.oven": {"starts_on": True}, "craft.power.loads_w.transmitter": 0}


class Oven(netsail.DeviceSettings):
    mass_kg: float = 0.5
    baking_w: float = 6.0
    """While it heats."""
    hot_c: float = 80.0


class Span(netsail.Settings):
    hours: float = 2.0
    fidelity: str = "COWELL"


@pytest.fixture(autouse=True)
def _declared(monkeypatch):
    monkeypatch.setattr(plugins, "_LOADED", [])
    with restoring_registries():

        @netsail.device(
            Oven,
            channels=["oven_c", "loaves"],
            failures={
                "runaway": netsail.Failure("It runs hot.", {"hot_c": 300.0}),
                "short": netsail.Failure("It draws more.", {"extra_w": 2.0}),
                "dead": netsail.Failure("It is dead.", {"working": False}),
            },
            monitors={"oven_hot": {"channel": "oven_c", "above": 200, "escalation": ["degrade"]}},
        )
        def oven(device, settings):
            while True:
                device.power_w = settings.baking_w
                device.publish(oven_c=settings.hot_c + device.random.normal())
                yield device.wait(300)
                device.power_w = 0
                device.store(8e6)
                device.notes["loaves"] = device.notes.get("loaves", 0) + 1
                device.publish(oven_c=20, loaves=device.notes["loaves"])
                yield device.wait(900)

        @netsail.phase(Span)
        def idle(craft, settings):
            yield from craft.fly(netsail.Fidelity[settings.fidelity], settings.hours * 3600)

        yield


@pytest.mark.parametrize("fidelity", ["SIX_DOF", "COWELL", "AVERAGED"])
def test_its_power_and_data_are_real_at_every_fidelity(fidelity):
    span = FITTED | {"phases.idle.fidelity": fidelity}
    with_it = fly(["idle"], span)
    without = fly(["idle"], span | {"craft.devices.oven.fitted": False})
    assert set(with_it.telemetry["fidelity"]) >= {fidelity.lower()}
    drawn_wh = with_it.summary["energy_wh"]["consumed"] - without.summary["energy_wh"]["consumed"]
    assert drawn_wh == pytest.approx(6 * 6 * 300 / 3600, rel=1e-3)
    made_mb = [run.summary["closure"]["data"]["made_mb"] for run in (with_it, without)]
    assert made_mb[0] - made_mb[1] == pytest.approx(6)
    (row,) = with_it.summary["devices"]
    assert (row["used_wh"], row["channels"]["loaves"]["last"]) == (pytest.approx(3), 6)
    assert with_it.telemetry["oven_c"].max() == pytest.approx(80, abs=4)
    assert (without.summary["devices"], "oven_c" in without.telemetry) == ([], False)


def test_it_is_shed_with_the_payloads_and_starts_again():
    greedy = {"craft.devices.oven.baking_w": 150.0, "phases.idle.hours": 12}
    table = fly(["idle"], FITTED | greedy | {"fault_handling.enabled": False}).telemetry
    shed = table[(table["shed_level"] > 0) & (table["shed_level"].shift() > 0)]
    assert shed["load_w"].max() == pytest.approx(5)
    assert table.query(f"time_s > {shed['time_s'].min()}")["load_w"].max() > 150


def test_its_mass_is_among_the_parts():
    masses_kg = [
        load(
            scenario("idle"), overrides={"craft.mass_kg": "parts", "craft.devices.oven.fitted": fitted}
        ).scenario.craft.mass_kg
        for fitted in (False, True)
    ]
    assert 0.5 <= masses_kg[1] - masses_kg[0] < 0.6  # with its share of the harness


def test_an_operating_mode_switches_it():
    work = {"days": 1, "cycle_h": 4, "modes": [{"name": "bake", "share": 0.25, "devices": ["oven"]}]}
    (row,) = fly(["operations"], {"craft.devices.oven": {}, "phases.operations": work}).summary["devices"]
    assert (row["on_h"], row["used_wh"]) == pytest.approx((6, 6 * 3 * 0.5), rel=1e-3)


def test_operations_that_lose_it_are_a_partial_success():
    work = {"days": 1, "modes": [{"name": "bake", "devices": ["oven"]}]}
    run = fly(["operations"], {"craft.devices.oven": {}, "phases.operations": work}, faults="oven.dead@+3000")
    assert (run.outcome, "oven was on for only 3%" in run.reason) == ("partial", True)


def test_a_phase_and_a_process_can_wait_on_its_channels():
    @netsail.device(channels=["seen_s"])
    def watcher(device, settings):
        assert (yield device.wait(1e5, netsail.Above("loaves", 2)))
        device.publish(seen_s=device.now_s)
        yield device.clock.timeout(100)
        device.power_w = 3.6

    @netsail.phase(devices=["oven"])
    def bake(craft, settings):
        netsail.switch_payload(craft, True, "oven")
        yield from craft.fly(netsail.Fidelity.COWELL, 1e5, netsail.Above("loaves", 3))
        craft.log("baked", f"{craft.telemetry['loaves']:.0f} loaves")

    run = fly(["bake"], {"craft.devices": {"oven": {}, "watcher": {"starts_on": True}}})
    (event,) = run.events.query("kind == 'baked'").itertuples()
    assert (event.text, event.time_s) == ("3 loaves", pytest.approx(2700, abs=21))
    row = run.summary["devices"][1]
    assert row["channels"]["seen_s"]["last"] == pytest.approx(1500, abs=21)
    assert row["used_wh"] == pytest.approx(1.1, abs=0.03)
    with pytest.raises(netsail.InputError, match=r"craft\.devices\.oven\.fitted"):
        netsail.check(scenario("bake"))


def test_its_failures_strike_and_its_monitor_answers():
    hot, short, dead = (
        fly(["idle"], FITTED, faults=f"oven.{mode}@+3000").summary for mode in ("runaway", "short", "dead")
    )
    (fault,) = hot["faults"]
    assert (fault["isolated"], fault["response"]) == (True, "degrade")
    assert hot["devices"][0]["on_h"] == pytest.approx(1, abs=0.01)
    assert short["devices"][0]["used_wh"] == pytest.approx(3 + 2 * 4200 / 3600, rel=1e-3)
    assert dead["devices"][0]["on_h"] == pytest.approx(3000 / 3600, rel=1e-3)


def test_a_fork_and_the_resolved_scenario_repeat_the_run(tmp_path):
    source = scenario("idle", "operations")
    changes = FITTED | {"phases.operations.days": 0.3, "phases.idle.hours": 0.9}
    fault = "oven.short@operations+500"
    straight = netsail.run(source, overrides=changes, faults=fault)
    fork = Nominal(load(source, overrides=changes)).fork(
        load(source, overrides=changes, faults=fault), "operations"
    )
    fork.fly()
    (tmp_path / "again.toml").write_text(straight.scenario, encoding="utf-8")
    for other in Run.of(fork), netsail.run(tmp_path / "again.toml"):
        assert other.telemetry.equals(straight.telemetry)
        assert other.summary["devices"] == straight.summary["devices"]


def test_an_fmea_on_workers_covers_it(tmp_path):
    (tmp_path / "idle.toml").write_text(load(scenario("idle")).as_toml(), encoding="utf-8")
    study = netsail.fmea(tmp_path / "idle.toml", overrides=FITTED, modes=["oven"], workers=2)
    found = {row["mode"]: row["isolated"] for row in study.summary["rows"] if row["mode"]}
    assert found == {"oven.runaway": True, "oven.short": False, "oven.dead": False}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"craft.devices.owen": {}}, "no device 'owen'.*Did you mean 'oven'"),
        ({"craft.devices.oven.bakin_w": 1}, "Did you mean 'baking_w'"),
        ({"craft.devices.oven.power_w": -1}, "oven.power_w = -1"),
        ({"craft.devices.oven.mass_kg": 50}, "mass_kg = 8"),
    ],
)
def test_a_bad_table_is_refused(changes, words):
    with pytest.raises(netsail.InputError, match=words):
        netsail.check(scenario("idle"), overrides=changes)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"channels": ["charge"]}, "exists already"),
        ({"failures": {"odd": netsail.Failure("Odd.", {"workin": False})}}, "Did you mean 'working'"),
        ({"monitors": {"warm": {"channel": "charge", "above": 1}}}, "escalation"),
    ],
)
def test_a_bad_declaration_is_refused(options, words):
    def toaster(device, settings):
        pass

    with pytest.raises(netsail.InputError, match=words):
        netsail.device(**options)(toaster)


def test_the_list_of_fields_has_all_that_any_mode_writes(cli):
    listed = {row["path"]: row for row in json.loads(cli("faults", "--fields", "--json")[1])["fields"]}
    assert {path for mode in MODES.values() for path in mode.writes} <= set(listed)
    assert listed["oven.baking_w"]["meaning"] == "While it heats."
    rows = json.loads(cli("faults", EXAMPLES / "earth-observer.toml", "--fields", "--json")[1])["fields"]
    healthy = {row["path"]: row["healthy"] for row in rows}
    assert (healthy["power.capacity_j"], "oven.hot_c" in healthy) == (60 * 3600, False)
    assert "oven.runaway" in cli("faults")[1]


def test_the_examples(capsys):
    runpy.run_path(str(EXAMPLES / "custom_device.py"), run_name="__main__")
    sound, worn = capsys.readouterr().out.split("['spectrometer")
    assert ("50 frames" in sound, "detector is warm" in worn) == (True, True)
    run = netsail.run(EXAMPLES / "earth-observer.toml")
    assert (run.outcome, run.requirements_met) == ("success", True)


@pytest.mark.parametrize(("listed", "share"), [([], 1.0), (["oven"], 0.25)])
def test_the_budgets_count_it_while_it_is_on(listed, share):
    routine = {
        "mission.phases": ["insertion", "detumble", "operations"],
        "phases.operations.modes": [{"name": "bake", "share": 0.25, "devices": listed}],
    }
    found = []
    for power_w, data_bit_s in (0, 0), (4, 8000):
        oven = {"starts_on": True, "power_w": power_w, "data_bit_s": data_bit_s}
        checked = netsail.check(overrides=routine | {"craft.devices.oven": oven})
        rows = {row["name"]: row for row in checked["power_modes"] + checked["budgets"]}
        found.append((rows["operations"]["load_w"], rows["data"]["needed"]))
    added = [with_it - without for without, with_it in zip(*found, strict=True)]
    assert added == pytest.approx([4 * share, 86.4 * share], rel=0.01)
