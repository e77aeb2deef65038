"""The events that have reached the ground, and what follows from them: the phase, alarms, requests and commands."""

from bisect import insort
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from scenarios.schema.start import Command
from twin.core.events import Event

ALARMS = ("alarm", "safe_mode", "phase_failed", "load_shed", "conjunction", "missed_pass")
"""The kinds of event that an operator must acknowledge."""
_ENDS_A_WAIT = ("go", "no_go", "safe_mode", "safe_mode_over", "phase", "phase_failed")


class Entry(NamedTuple):
    heard_s: float
    event: Event

    @property
    def id(self) -> str:
        """The same whenever the flight is flown again."""
        return f"{self.event.details.get('monitor', self.event.kind)}@{self.event.time_s:.3f}"

    def as_json(self) -> dict[str, Any]:
        event = self.event
        return {"time_s": event.time_s, "heard_s": self.heard_s, "kind": event.kind, "text": event.text}


class Logbook:
    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.counts: Counter[str] = Counter()
        """By kind."""
        self.sent_s: dict[int, float] = {}
        """When each command went up, by its number."""

    def add(self, heard_s: float, event: Event) -> None:
        insort(self.entries, Entry(heard_s, event), key=lambda each: (each.heard_s, each.event.time_s))
        self.counts[event.kind] += 1

    def of_kind(self, *kinds: str) -> list[Entry]:
        return [each for each in self.entries if each.event.kind in kinds]

    @property
    def phase(self) -> str | None:
        return next((each.event.details["phase"] for each in reversed(self.of_kind("phase"))), None)

    def request(self) -> dict[str, Any] | None:
        """What the craft waits for a go to do, as far as the ground knows."""
        for heard_s, event in self.of_kind("request_heard")[-1:]:
            asked_s = event.details["asked_s"]
            if not any(each.event.time_s > asked_s for each in self.of_kind(*_ENDS_A_WAIT)):
                return event.details | {"heard_s": heard_s}
        return None

    def queue(self, commands: Sequence[Command]) -> Iterator[dict[str, Any]]:
        """A command is waiting, withdrawn or sent. Then the craft's log says whether it was confirmed or refused."""
        confirmed_s = {each.event.details["number"]: each.heard_s for each in self.of_kind("command")}
        refused = self._refused(commands)
        for number, command in enumerate(commands):
            if number in refused:
                state, since_s = "refused", refused[number]
            elif number in confirmed_s:
                state, since_s = "confirmed", confirmed_s[number]
            elif number in self.sent_s:
                state, since_s = "sent", self.sent_s[number]
            elif command.withdrawn_s is not None:
                state, since_s = "withdrawn", command.withdrawn_s
            else:
                state, since_s = "waiting", command.after_s
            times = {"entered_s": command.after_s, "since_s": since_s}
            yield {"number": number, "name": command.name, "text": command.words, "state": state, **times}

    def _refused(self, commands: Sequence[Command]) -> dict[int, float]:
        """A refusal is of the last such command before it."""
        refused: dict[int, float] = {}
        for heard_s, event in self.of_kind("refused"):
            order = event.details["step"], event.details["device"]
            fitting = [
                number
                for number, sent_s in self.sent_s.items()
                if sent_s <= event.time_s and (commands[number].step, commands[number].device or "") == order
            ]
            refused |= dict.fromkeys([number for number in fitting if number not in refused][-1:], heard_s)
        return refused
