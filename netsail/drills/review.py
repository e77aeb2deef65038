"""Setting what happened in a drill beside what was seen and done, and beside the craft left to itself."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from netsail.drills.debrief import Debrief
from netsail.drills.ground.control_room import ControlRoom
from netsail.drills.ground.logbook import ALARMS, Entry
from netsail.drills.journal import Record
from netsail.flights.result import flight_tables
from netsail.flights.summary import summarise, summarise_with_design
from netsail.flights.tables import utc_index
from scenarios.builders.mission import Mission
from scenarios.builders.mission_builder import build
from scenarios.loading.setup import Setup
from scenarios.schema.start import Attendance, Command
from subsystems.vehicle.fault_injector import Fault
from twin.astro.time import format_utc

_TOLD = (
    *ALARMS,
    *("phase", "fault", "fault_over", "request_heard", "no_go", "safe_mode_over", "command", "refused"),
    *("telemetry", "capture", "net_miss", "sail_out", "collision", "reentry"),
)
_SILENCING = ("ground", "comms", "computer", "power")
"""The subsystems whose faults can lose a pass."""
_COMPARED = (
    "outcome",
    "reason",
    "captures",
    "delta_v_m_s",
    "propellant_kg",
    "margins",
    "reentry",
    "requirements",
)


def review(mission: Mission, room: ControlRoom, record: Record) -> Debrief:
    """Of a mission that has been flown to its end."""
    setup, summary = mission.setup, summarise_with_design(mission)
    onsets_s = [fault.injected_s for fault in mission.injector.faults]
    alone_s = min((each for each in onsets_s if each is not None and each <= room.time_s), default=0.0)
    alone = _left_to_itself(setup, alone_s, record.own_commands)
    summary |= {
        "kind": "debrief",
        "debrief": {
            "attended_s": room.time_s,
            "returns": [{"from_s": start_s, "to_s": end_s} for start_s, end_s in record.returns],
            "faults": list(_fault_rows(mission, summary["faults"], room, record)),
            "alone": {"since": format_utc(setup.epoch_s + alone_s), **{key: alone[key] for key in _COMPARED}},
        },
    }
    tables = {**flight_tables(mission), "story": partial(pd.DataFrame, _story(mission, room, record))}
    return Debrief(summary, setup.as_toml(), tables)


def _left_to_itself(setup: Setup, since_s: float, own_commands: int) -> dict[str, Any]:
    """The same flight up to then, with the same faults. From then on the automatic ground gives every go."""
    commands = [
        each
        for number, each in enumerate(setup.scenario.commands)
        if number < own_commands or each.after_s < since_s
    ]
    mission = build(setup.with_tables(commands=commands, attendance=Attendance(until_s=since_s)))
    mission.fly()
    return summarise(mission)


def _fault_rows(
    mission: Mission, rows: list[dict[str, Any]], room: ControlRoom, record: Record
) -> Iterator[dict[str, Any]]:
    """`rows` are the run's own. The times are seconds since the epoch."""
    faults, commands = mission.injector.faults, mission.setup.scenario.commands
    detected = [
        row["detected"] and fault.injected_s + row["detected_after_s"]
        for fault, row in zip(faults, rows, strict=True)
    ]
    signs = [_first_sign(room, fault, detected_s) for fault, detected_s in zip(faults, detected, strict=True)]
    for fault, detected_s, sign in zip(faults, detected, signs, strict=True):
        since_s, number = sign.heard_s if sign else fault.injected_s, None
        if since_s is not None and fault.injected_s is not None:
            until_s = min(
                (each.heard_s for each in signs if each and each.heard_s > since_s), default=math.inf
            )
            answers = _answers(commands, record.own_commands, room, fault.injected_s)
            number = next((each for each in answers if since_s <= commands[each].after_s < until_s), None)
        acknowledged_s = record.acknowledged_s.get(sign.id) if sign else None
        entered_s = None if number is None else commands[number].after_s
        yield {
            "mode": fault.mode.name,
            "unit": fault.unit,
            "struck_s": fault.injected_s,
            "detected_s": detected_s,
            "shown_s": sign.heard_s if sign else None,
            "acknowledged_s": acknowledged_s,
            "entered_s": entered_s,
            "sent_s": None if number is None else room.logbook.sent_s.get(number),
            "command": None if number is None else commands[number].words,
            "time_to_notice_s": _between(since_s, acknowledged_s),
            "time_to_act_s": _between(since_s, entered_s),
        }


def _first_sign(room: ControlRoom, fault: Fault, detected_s: float | None) -> Entry | None:
    """The craft's first alarm for the fault, or else a missed pass, if the fault can cause one and that came sooner."""
    silences = fault.injected_s is not None and fault.mode.subsystem in _SILENCING
    for entry in room.logbook.of_kind("alarm", "missed_pass"):
        kind, time_s = entry.event.kind, entry.event.time_s
        if kind == "missed_pass" and silences and time_s >= (fault.injected_s or 0.0):
            return entry
        if kind == "alarm" and detected_s is not None and math.isclose(time_s, detected_s, abs_tol=1e-3):
            return entry
    return None


def _answers(commands: Sequence[Command], first: int, room: ControlRoom, struck_s: float) -> Iterator[int]:
    """The numbers of the operators' commands. A go is routine, unless the craft has been in safe mode since then."""
    safe_s = [each.heard_s for each in room.logbook.of_kind("safe_mode") if each.event.time_s >= struck_s]
    for number, command in list(enumerate(commands))[first:]:
        routine = command.name == "go" and command.after_s < min(safe_s, default=math.inf)
        if not routine and command.withdrawn_s is None:
            yield number


def _between(start_s: float | None, end_s: float | None) -> float | None:
    return None if start_s is None or end_s is None else end_s - start_s


def _story(mission: Mission, room: ControlRoom, record: Record) -> dict[str, Any]:
    rows = sorted(_moments(mission, room, record), key=lambda row: round(row[0], 2))
    times_s = np.array([row[0] for row in rows])
    columns = {name: [row[place] for row in rows] for place, name in enumerate(("side", "kind", "text"), 1)}
    return {"time": utc_index(mission, times_s), "time_s": times_s, **columns}


def _moments(mission: Mission, room: ControlRoom, record: Record) -> Iterator[tuple[float, str, str, str]]:
    for event in mission.world.events:
        if event.kind in _TOLD and event.witness != "ground":
            yield event.time_s, "happened", event.kind, event.text
    for entry in room.logbook.of_kind(*_TOLD):
        yield entry.heard_s, "seen", entry.event.kind, entry.event.text
    for entry in room.logbook.of_kind(*ALARMS):
        if entry.id in record.acknowledged_s:
            yield (
                record.acknowledged_s[entry.id],
                "done",
                "acknowledged",
                f"Acknowledged the {entry.event.kind.replace('_', ' ')}",
            )
    for command in mission.setup.scenario.commands[record.own_commands :]:
        yield command.after_s, "done", "entered", f"Entered the command: {command.words}"
        if command.withdrawn_s is not None:
            yield command.withdrawn_s, "done", "withdrawn", f"Withdrew the command: {command.words}"
    if room.time_s < mission.vehicle.state.time_s - 1.0:
        yield room.time_s + 0.01, "done", "left", "Left the craft to the automatic ground"
