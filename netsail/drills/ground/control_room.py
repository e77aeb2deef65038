"""The control room: it is handed what comes down, and gives the operators' picture of the mission."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from netsail.drills.ground.briefing import Briefing
from netsail.drills.ground.channels import reading
from netsail.drills.ground.forecast import Forecast, Silence
from netsail.drills.ground.frames import TIME, FrameStore, columns_of
from netsail.drills.ground.logbook import ALARMS, Logbook
from netsail.drills.ground.scene import scene_of
from netsail.output.geography import places_deg, sun_gcrf_m
from scenarios.schema.start import Command
from twin.astro.constants import DAY_S, EARTH_RADIUS_M, HOUR_S
from twin.astro.time import format_utc
from twin.core.arrays import Floats
from twin.core.errors import InputError, suggest
from twin.core.events import Event

MOST_LISTED = 200
_NOTED = ("panels_out", "net_stage", "sail_out")
"""The channels whose changes the ground enters in its log."""
_TRACK_S = np.arange(-50, 151) * 60.0
_PASSES_AHEAD_S = 14 * HOUR_S
_MOST_PASSES = 8
_STATE = columns_of("r_gcrf_m", "v_gcrf_m_s")


class ControlRoom:
    def __init__(self, briefing: Briefing) -> None:
        self.briefing = briefing
        self.logbook = Logbook()
        self.frames = FrameStore()
        self.time_s = 0.0
        self.contacts = 0
        self.in_contact = False
        self._newest: Floats | None = None
        self._forecast = briefing.first_orbit
        self._silence = self._new_silence()
        self._missed_s: dict[int, float] = {}

    @property
    def next_check_s(self) -> float:
        """When it may next find that a pass was missed."""
        return math.inf if self.in_contact else self._silence.next_check_s

    def hear(self, frames: Floats) -> None:
        """Frames that came down as they were measured, in one contact."""
        self.wait_until(frames[0, TIME])
        self.contacts += not self.in_contact
        self.in_contact = True
        self._note_changes(frames)
        self.frames.add(frames)
        self._newest = frames[-1].copy()
        self._forecast = Forecast(self.briefing.epoch_s, float(self._newest[TIME]), self._newest[_STATE])

    def lose_signal(self) -> None:
        if self.in_contact:
            self._silence = self._new_silence()
        self.in_contact = False

    def _new_silence(self) -> Silence:
        return Silence(self._forecast, self.briefing.stations, self.briefing.excused_passes)

    def wait_until(self, time_s: float) -> None:
        """A station that stays silent raises one alarm a day."""
        self.time_s = time_s
        for due_s, missed in () if self.in_contact else self._silence.missed_by(time_s):
            if due_s - self._missed_s.get(missed.station, -math.inf) > DAY_S:
                self._missed_s[missed.station] = due_s
                name = self.briefing.sites[missed.station].name
                text = f"No signal in the pass over {name}, {missed.elevation_deg:.0f}° high"
                self.logbook.add(
                    due_s, Event(due_s, "ground", "missed_pass", text, {"monitor": name}, "ground")
                )

    def _note_changes(self, frames: Floats) -> None:
        before = frames[0] if self._newest is None else self._newest
        for channel in filter(None, map(self.briefing.channels.get, _NOTED)):
            values = frames[:, channel.column_number]
            for row in np.flatnonzero(np.diff(values, prepend=before[channel.column_number])):
                value, time_s = values[row], float(frames[row, TIME])
                state = (
                    channel.states[int(value)]
                    if channel.states
                    else f"{channel.shown(value):.0f} {channel.unit}"
                )
                self.logbook.add(time_s, Event(time_s, "ground", "telemetry", f"{channel.label}: {state}"))

    def picture(self, commands: Sequence[Command], acknowledged_s: Mapping[str, float]) -> dict[str, Any]:
        logbook = self.logbook
        alarms = [
            each.as_json() | {"id": each.id, "acknowledged_s": acknowledged_s.get(each.id)}
            for each in logbook.of_kind(*ALARMS)
        ]
        return {
            "briefing": self.briefing.as_json() | {"epoch": format_utc(self.briefing.epoch_s)},
            "time_s": self.time_s,
            "time": format_utc(self.briefing.epoch_s + self.time_s),
            "phase": logbook.phase,
            "link": {
                "in_contact": self.in_contact,
                "heard_s": None if self._newest is None else float(self._newest[TIME]),
                "frames": self.frames.count,
            },
            "telemetry": self._telemetry(),
            "alarms": sorted(alarms, key=lambda each: each["acknowledged_s"] is None)[-MOST_LISTED:],
            "request": logbook.request(),
            "log": [each.as_json() for each in logbook.entries[-MOST_LISTED:]],
            "commands": list(logbook.queue(commands))[-MOST_LISTED:],
            "passes": self._passes(),
            "map": self._map(),
            "scene": None if self._newest is None else self._scene(self._newest),
        }

    def history(self, channel: str, since_s: float) -> tuple[Floats, Floats]:
        """The times and the values, in the unit shown."""
        channels = self.briefing.channels
        if channel not in channels:
            raise InputError(repr(channel), "the console has no such channel", suggest(channel, channels))
        rows = self.frames.rows()
        rows = rows[np.searchsorted(rows[:, TIME], since_s) :]
        return rows[:, TIME], rows[:, channels[channel].column_number] * channels[channel].scale

    def scene_at(self, time_s: float) -> dict[str, Any] | None:
        """Of the nearest frame."""
        rows = self.frames.rows()
        return self._scene(rows[np.abs(rows[:, TIME] - time_s).argmin()]) if len(rows) else None

    def _scene(self, frame: Floats) -> dict[str, Any]:
        """No frame has the hinges' angles. They are as the log last said, or else as designed."""
        scene = scene_of(frame, self.briefing.epoch_s)
        turns = [
            each.event for each in self.logbook.of_kind("panels_turned") if each.event.time_s <= frame[TIME]
        ]
        angle_deg = turns[-1].details["angle_deg"] if turns else 90 * scene["panels_out"]
        return scene | {"panels_deg": [angle_deg] * len(self.briefing.shape["hinged"])}

    def _telemetry(self) -> dict[str, Any]:
        phase = self.logbook.phase or ""
        labels = {phase, *self.briefing.phases.get(phase, ())}
        monitors = [
            each for each in self.briefing.monitors.values() if each.channel in self.briefing.channels
        ]
        return {
            name: reading(channel, self.frames.latest[channel.column_number], monitors, labels)
            | {
                "time_s": float(time_s)
                if math.isfinite(time_s := self.frames.latest_s[channel.column_number])
                else None
            }
            for name, channel in self.briefing.channels.items()
        }

    def _passes(self) -> list[dict[str, Any]]:
        found = self._forecast.passes(
            self.briefing.stations, self.time_s - HOUR_S, self.time_s + _PASSES_AHEAD_S
        )
        return [each._asdict() for each in found if each.stop_s >= self.time_s][:_MOST_PASSES]

    def _map(self) -> dict[str, Any]:
        now_s, instant_s = np.array([self.time_s]), np.array([self.briefing.epoch_s + self.time_s])
        altitude_m = np.linalg.norm(self._forecast.states_at(now_s)[0, :3]) - EARTH_RADIUS_M
        return {
            "past": self._forecast.track(
                self.time_s + _TRACK_S[(_TRACK_S <= 0) & (-self.time_s <= _TRACK_S)]
            ),
            "ahead": self._forecast.track(self.time_s + _TRACK_S[_TRACK_S >= 0]),
            "altitude_km": round(float(np.nan_to_num(altitude_m)) / 1e3, 1),
            "sun": places_deg(sun_gcrf_m(instant_s), instant_s)[0],
            "orbit_of_s": self._forecast.time_s,
        }
