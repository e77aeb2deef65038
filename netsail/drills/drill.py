"""A rehearsal with people at the consoles."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, get_args

from netsail.drills.debrief import Debrief
from netsail.drills.ground.control_room import ControlRoom
from netsail.drills.ground.logbook import ALARMS
from netsail.drills.journal import Journal, Record
from netsail.drills.reception import Reception, briefing_of
from netsail.drills.review import review
from netsail.drills.truth import failure_modes, true_picture
from netsail.flights.rehearsal import Rehearsal
from netsail.io.folders import unused_folder
from netsail.io.interop import When, seconds_since
from scenarios.builders.mission_builder import build
from scenarios.loading.setup import Setup
from scenarios.schema.start import Attendance
from twin.astro.constants import DAY_S, YEAR_S
from twin.core.errors import InputError, suggest

if TYPE_CHECKING:
    import pandas as pd

Awaited = Literal["pass", "event", "phase", "alarm"]

_PAST_S = 1e-4
"""A wait ends so long after its news, so that all else of that instant has happened."""
_KEEP_EVERY_S = 1.0
"""Of real time, while only the clock moves."""


def attended_throughout(setup: Setup) -> Attendance:
    return Attendance(until_s=setup.scenario.mission.max_years * YEAR_S + DAY_S)


class Drill(Rehearsal):
    """Operators use `seen`, `history`, `wait_for`, `acknowledge`, `command` and `withdraw`. The rest is the truth."""

    def __init__(self, setup: Setup, record: Record, journal: Journal | None = None) -> None:
        self._record = record
        self._journal = journal
        self._folder = journal.folder if journal else None
        self._kept: tuple[Setup | None, float] = None, -math.inf
        self._fly_afresh(setup, record.time_s)

    def _fly_afresh(self, setup: Setup, until_s: float) -> None:
        mission = build(setup)
        self._room = ControlRoom(briefing_of(mission))
        self._reception = Reception(mission, self._room)
        self._debrief: Debrief | None = None
        super().__init__(mission)
        if until_s:
            super().fly(until=until_s)
        self._reception.collect()
        self._keep()

    @property
    def folder(self) -> Path | None:
        """Where it is kept as it goes, and where `finish` writes the run."""
        return self._folder

    @property
    def debrief(self) -> Debrief | None:
        """What `finish` gave."""
        return self._debrief

    @property
    def seen(self) -> dict[str, Any]:
        """All that the operators know, as plain data."""
        return self._room.picture(self._mission.setup.scenario.commands, self._record.acknowledged_s)

    @property
    def truth(self) -> dict[str, Any]:
        """What the instructor sees besides."""
        found = true_picture(self._mission, self._reception.newest, self._room.briefing, self._room.logbook)
        return found | {"modes": self._modes}

    @cached_property
    def _modes(self) -> list[dict[str, Any]]:
        return failure_modes(self._mission.setup)

    def history(self, channel: str, since: When = 0.0) -> pd.Series[float]:
        """A channel's values that have come down, in the unit that `seen` states, by seconds since the epoch."""
        import pandas as pd

        times_s, values = self._room.history(channel, self._seconds(since))
        return pd.Series(values, pd.Index(times_s, name="time_s"), name=channel)

    def scene_at(self, when: When) -> dict[str, Any] | None:
        """The attitude, the target and the net in the nearest frame that has come down."""
        return self._room.scene_at(self._seconds(when))

    def fly(self, span: When | None = None, *, until: When | None = None, event: str | None = None) -> bool:
        flown = super().fly(span, until=until, event=event)
        if self._debrief is None:
            while not self.is_over and self._clock.peek() <= self._clock.now:  # finish this instant
                self._clock.step()
            self._reception.collect()
            self._keep(at_once=False)
        return flown

    def wait_for(self, what: Awaited, at_most: When | None = None, *, in_truth: bool = False) -> bool:
        """Fly until the ground has news of this kind, or an alarm or a request. Returns whether it has.

        Args:
            in_truth: Stop when an event happens or a phase begins, heard or not.
        """
        if what not in get_args(Awaited):
            raise InputError(
                "wait_for", f"there is no waiting for {what!r}", suggest(what, get_args(Awaited))
            )
        end_s = math.inf if at_most is None else self.time_s + self._seconds(at_most)
        before = self._news(what, in_truth)
        while not self.is_over and self.time_s < end_s - _PAST_S:
            self.fly(until=min(end_s, max(self.time_s, self._reception.next_news_s()) + _PAST_S))
            if self._news(what, in_truth) != before:
                self._keep()
                return True
        return False

    def _news(self, what: Awaited, in_truth: bool) -> tuple[int, int]:
        counts = self._room.logbook.counts
        awaited = {
            "alarm": 0,
            "pass": self._room.contacts,
            "event": len(self._mission.world.events) if in_truth else counts.total(),
            "phase": len(self._mission.craft.memory.phases) if in_truth else counts["phase"],
        }
        return awaited[what], self.calls

    @property
    def calls(self) -> int:
        """How many alarms and requests have reached the ground."""
        return sum(self._room.logbook.counts[kind] for kind in (*ALARMS, "request_heard"))

    def acknowledge(self, alarm: str | None = None) -> None:
        """An alarm by its `id` in `seen["alarms"]`, or else all of them."""
        raised = [each.id for each in self._room.logbook.of_kind(*ALARMS)]
        if alarm is not None and alarm not in raised:
            raise InputError(
                repr(alarm), "no such alarm has reached the ground", 'Take an id from seen["alarms"].'
            )
        for each in [alarm] if alarm else raised:
            self._record.acknowledged_s.setdefault(each, self._room.time_s)
        self._keep()

    def command(self, name: str, device: str | None = None, *, at_once: bool = False) -> None:
        super().command(name, device, at_once=at_once)
        self._keep()

    def withdraw(self, number: int) -> None:
        """A command that is still waiting, by its `number` in `seen["commands"]`."""
        self._check_flying()
        commands = list(self._mission.setup.scenario.commands)
        if number not in [
            row["number"] for row in self._room.logbook.queue(commands) if row["state"] == "waiting"
        ]:
            raise InputError(f"command {number}", "this is not waiting", "Send another to undo it.")
        commands[number] = commands[number].model_copy(update={"withdrawn_s": self.time_s + _PAST_S})
        self._mission.setup = self._mission.setup.with_tables(commands=commands)
        self._keep()

    def inject(self, mode: str, **options: Any) -> None:
        super().inject(mode, **options)
        self._record.injected_s.append(self.time_s)
        self._keep()

    def go_back(self, to: When, *, keep_faults: bool = True) -> None:
        """Return to an earlier moment. What the operators did after it is undone.

        Args:
            keep_faults: Those that were injected after it strike again. Otherwise they are undone too.
        """
        record, setup, time_s = self._record, self._mission.setup, self._seconds(to)
        if not 0 <= time_s <= self._room.time_s:
            raise InputError(
                "go_back", f"{time_s:g} s has not been flown", f"Give 0 to {self._room.time_s:.0f} s."
            )
        if self._debrief and self._folder:
            self._journal = Journal(unused_folder(self._folder.parent, self._folder.name))
            self._folder = self._journal.folder
        kept = [keep_faults or each is None or each < time_s for each in record.injected_s]
        commands = [
            each.model_copy(update={"withdrawn_s": None}) if (each.withdrawn_s or 0.0) > time_s else each
            for number, each in enumerate(setup.scenario.commands)
            if number < record.own_commands or each.after_s <= time_s
        ]
        record.injected_s = _picked(record.injected_s, kept)
        record.acknowledged_s = _until(record.acknowledged_s, time_s)
        record.returns.append((self._room.time_s, time_s))
        faults = _picked(setup.scenario.faults, kept)
        self._fly_afresh(
            setup.with_tables(faults=faults, commands=commands, attendance=attended_throughout(setup)), time_s
        )

    def finish(self) -> Debrief:
        """Leave the craft to the automatic ground, fly to the end, and set the run beside the craft left to itself."""
        if self._debrief is None:
            self._keep()
            self._reception.stop()
            if not self.is_over:
                self._mission.setup = self._mission.setup.with_tables(
                    attendance=Attendance(until_s=self._soon_s(0.0))
                )
                self._mission.attend()
            super().fly()
            self._mission.wind_up()
            self._debrief = review(self._mission, self._room, self._record)
        if self._journal:
            self._debrief.write_into(self._journal.folder)
            self._debrief.folder = self._journal.folder
            self.close()
        return self._debrief

    def close(self) -> None:
        """Let go of its folder, where `netsail.drill` can take it up again. An untouched one leaves nothing."""
        if self._journal:
            record = self._record
            self._keep()
            acted = len(self._mission.setup.scenario.commands) > record.own_commands or record.returns
            injected = any(each is not None for each in record.injected_s)
            self._journal.close(discard=not (self.time_s or acted or injected))
            self._journal = None

    def _keep(self, at_once: bool = True) -> None:
        setup, kept_s = self._kept
        if self._journal and self._debrief is None and (at_once or time.monotonic() > kept_s + _KEEP_EVERY_S):
            if setup is not self._mission.setup:
                self._record.scenario = self._mission.setup.as_toml()
            self._record.time_s = self.time_s
            self._journal.write(self._record)
            self._kept = self._mission.setup, time.monotonic()

    def _seconds(self, when: When) -> float:
        return seconds_since(self._mission.setup.epoch_s, when)


def _picked(items: Sequence[Any], kept: Sequence[bool]) -> list[Any]:
    return [item for item, keep in zip(items, kept, strict=True) if keep]


def _until(times_s: Mapping[str, float], last_s: float) -> dict[str, float]:
    return {key: time_s for key, time_s in times_s.items() if time_s < last_s}
