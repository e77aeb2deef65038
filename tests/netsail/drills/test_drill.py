"""Commanding, going back, stopping and the debrief."""

import pandas as pd
import pytest

import netsail

NEAR = {
    "start.phase": "rendezvous",
    "insertion.near_target": 900000032,
    "insertion.behind_km": 3,
    "mission.phases": ["insertion", "detumble", "tracking", "rendezvous", "net_capture"],
}


def until_asked(drill):
    while not drill.seen["request"]:
        assert drill.wait_for("alarm", 2 * 86400)
    return drill.seen["request"]["what"]


def states(drill):
    return [row["state"] for row in drill.seen["commands"]]


def assert_replays(run, tmp_path):
    (tmp_path / "again.toml").write_text(run.scenario)
    pd.testing.assert_frame_equal(netsail.run(tmp_path / "again.toml").events, run.events, check_exact=True)


def test_the_craft_waits_for_a_go_and_retreats_on_a_no_go(tmp_path):
    drill = netsail.drill(overrides=NEAR)
    assert until_asked(drill) == "leave the 2000 m hold point"
    drill.fly(8 * 3600)  # twice the automatic ground's delay
    assert drill.seen["request"] and "go" not in list(drill.events["kind"])
    drill.command("go")
    assert drill.fly(event="go")
    drill.wait_for("pass")
    assert until_asked(drill) == "leave the 500 m hold point"
    drill.command("no_go")
    assert drill.fly(event="retreat")
    run = drill.finish()  # the automatic ground gives the other gos
    assert len(run.captures) == 1 and "command_sent" in list(run.events["kind"])
    assert_replays(run, tmp_path)


def test_a_command_waits_is_sent_and_is_confirmed_or_refused():
    drill = netsail.drill(overrides=NEAR | {"phases.rendezvous.ground_go_at_m": []})
    drill.fly(10)
    assert not drill.seen["link"]["in_contact"]
    for name, device in ("restart", "gyro"), ("dispose", None), ("switch_to_spare", "radio"), ("go", None):
        drill.command(name, device)
    drill.withdraw(1)
    assert states(drill) == ["waiting", "withdrawn", "waiting", "waiting"]
    drill.fly(event="command")
    assert states(drill) == ["sent", "withdrawn", "sent", "sent"]
    drill.fly(30)
    assert states(drill) == ["confirmed", "withdrawn", "refused", "refused"]
    with pytest.raises(netsail.InputError, match="not waiting"):
        drill.withdraw(0)
    assert len(drill.finish().captures) == 1


def test_a_hundred_commands_go_up_in_one_pass():
    drill = netsail.drill(overrides=NEAR)
    for _ in range(100):
        drill.command("go")
    drill.fly(event="command")
    assert set(states(drill)) == {"sent"}


def test_a_fault_on_a_condition_or_a_phase_counts_from_when_it_was_injected(tmp_path):
    drill = netsail.drill(overrides=NEAR)
    drill.fly(900)
    drill.inject("gyro.noisy", when="time_s > 100")
    drill.inject("wheel.stuck", phase="rendezvous")
    run = drill.finish()
    assert [row["struck_s"] for row in run.summary["debrief"]["faults"]] == [pytest.approx(910, abs=11), None]
    assert_replays(run, tmp_path)


def test_going_back_undoes_the_operators_and_keeps_the_faults(tmp_path):
    drill = netsail.drill(overrides=NEAR)
    drill.fly(500)
    before = drill.seen
    drill.fly(100)
    drill.inject("wheel.stuck", unit=1)
    drill.wait_for("alarm")
    first = drill.seen["alarms"]
    drill.acknowledge()
    drill.command("dispose")
    assert not len(drill.finish().captures)

    drill.go_back(500)
    assert drill.seen == before and not drill.is_over
    drill.wait_for("alarm")
    assert first and drill.seen["alarms"] == first
    drill.go_back(500, keep_faults=False)
    run = drill.finish()
    assert (len(run.captures), run.summary["faults"], len(run.summary["debrief"]["returns"])) == (1, [], 2)
    assert_replays(run, tmp_path)
    with pytest.raises(netsail.InputError, match="has not been flown"):
        drill.go_back(9000)


def test_the_debrief_has_the_times_and_the_craft_left_to_itself():
    drill = netsail.drill(overrides=NEAR)
    drill.fly(600)
    drill.inject("wheel.stuck", unit=1)
    drill.wait_for("alarm")
    shown_s = drill.time_s
    drill.fly(40)
    drill.acknowledge(drill.seen["alarms"][0]["id"])
    drill.command("go")
    drill.fly(50)
    drill.command("dispose")
    drill.fly(event="phase_failed")
    run = drill.finish()
    (fault,) = run.summary["debrief"]["faults"]
    assert (fault["shown_s"], fault["time_to_notice_s"], fault["time_to_act_s"]) == pytest.approx(
        (shown_s, 40, 90), abs=0.01
    )
    assert fault["struck_s"] < fault["detected_s"] < fault["shown_s"] < fault["entered_s"] <= fault["sent_s"]
    assert fault["command"] == "dispose"
    assert (run.outcome, run.summary["debrief"]["alone"]["outcome"]) == ("aborted", "success")
    assert {"happened", "seen", "done"} == set(run["story"]["side"])
    assert "Left to itself" in run.report()


def test_a_drill_is_taken_up_from_its_folder(tmp_path):
    folder = tmp_path / "drill"
    drill = netsail.drill(overrides=NEAR, out=folder)
    drill.inject("gyro.dead", after_s=200)
    until_asked(drill)
    drill.acknowledge()
    drill.command("go")
    with pytest.raises(netsail.InputError, match="another console"):
        netsail.drill(folder)
    with pytest.raises(netsail.InputError, match="unfinished"):
        netsail.load(folder)
    drill.close()
    with pytest.raises(netsail.InputError, match="earlier result"):
        netsail.drill(overrides=NEAR, seed=1, out=folder)

    for again in lambda: netsail.drill(folder), lambda: netsail.drill(overrides=NEAR, out=folder):
        resumed = again()
        assert (resumed.seen, resumed.truth) == (drill.seen, drill.truth)
        resumed.close()
    run = netsail.drill(folder).finish()
    assert netsail.load(folder).summary == run.summary
    pd.testing.assert_frame_equal(run.events, drill.finish().events, check_exact=True)


def test_an_untouched_drill_leaves_no_folder_and_a_damaged_one_is_named(tmp_path):
    netsail.drill(overrides=NEAR, out=tmp_path / "drill").close()
    assert not list(tmp_path.iterdir())
    for text, words in ("{", "damaged"), ('{"format": 2}', "newer netsail"):
        (tmp_path / "drill.json").write_text(text)
        with pytest.raises(netsail.InputError, match=words):
            netsail.drill(tmp_path)


def test_a_hidden_fault_follows_from_its_seed_and_is_not_seen():
    drills = [netsail.drill(overrides=NEAR, hidden_fault=seed) for seed in (1, 1, 2)]
    first, again, other = (each.truth["faults"] for each in drills)
    assert first == again != other and len(first) == 1
    assert drills[0].seen == drills[2].seen == netsail.drill(overrides=NEAR).seen
    assert drills[0].finish().summary["faults"][0]["detected"]


@pytest.mark.parametrize("seed", range(2))
def test_slow_operators_cost_little_propellant(seed):
    slow = {"phases.rendezvous.ground_go_at_m": [2000, 500, 100], "ground.operator_delay_h": 20}
    run = netsail.run(overrides=NEAR | slow, seed=seed)
    assert len(run.captures) == 1 and "no_go" not in list(run.events["kind"])
    assert run.summary["delta_v_m_s"]["flown"] < 8


def test_a_fault_that_never_shows_is_credited_with_no_other_alarm_or_command():
    drill = netsail.drill(overrides=NEAR)
    drill.inject("net.tear")
    drill.inject("ground.outage", after_s=100, duration_s=5000)
    drill.wait_for("alarm")
    drill.acknowledge()
    drill.command("restart", "radio")
    unseen, outage = drill.finish().summary["debrief"]["faults"]
    assert (unseen["shown_s"], unseen["command"], outage["command"]) == (None, None, "restart radio")


@pytest.mark.parametrize("order", ["command first", "fault first"])
def test_what_is_done_at_one_instant_replays_in_its_order(order, tmp_path):
    drill = netsail.drill(overrides=NEAR)
    drill.wait_for("pass")
    deeds = [lambda: drill.command("restart", "gyro"), lambda: drill.inject("camera.dead", when="time_s > 0")]
    for deed in deeds if order == "command first" else reversed(deeds):
        deed()
    assert_replays(drill.finish(), tmp_path)
