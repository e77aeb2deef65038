"""The event log: what happened, when, and to whom."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

Witness = Literal["craft", "ground", "nobody"]


@dataclass(frozen=True)
class Event:
    time_s: float
    source: str
    """The craft or service that it happened to."""
    kind: str
    """A short fixed name for programs, such as `burn` or `capture`."""
    text: str
    """A sentence for people."""
    details: dict[str, Any] = field(default_factory=dict)
    witness: Witness = "nobody"
    """Who knows of it when it happens. What nobody does is part of the truth alone."""


class Note(Protocol):
    """Writing to the log without being able to read it."""

    def __call__(self, time_s: float, source: str, kind: str, text: str, **details: Any) -> None: ...


class EventLog:
    def __init__(self) -> None:
        self.listeners: list[Callable[[Event], None]] = []
        self._events: list[Event] = []

    def add(self, time_s: float, source: str, kind: str, text: str, **details: Any) -> None:
        self._log(Event(time_s, source, kind, text, details))

    def add_aboard(self, time_s: float, source: str, kind: str, text: str, **details: Any) -> None:
        self._log(Event(time_s, source, kind, text, details, "craft"))

    def add_on_ground(self, time_s: float, source: str, kind: str, text: str, **details: Any) -> None:
        self._log(Event(time_s, source, kind, text, details, "ground"))

    def _log(self, event: Event) -> None:
        self._events.append(event)
        for listener in self.listeners:
            listener(event)

    def __iter__(self) -> Iterator[Event]:
        return iter(sorted(self._events, key=lambda event: event.time_s))

    def __len__(self) -> int:
        return len(self._events)

    def of_kind(self, kind: str) -> list[Event]:
        return [event for event in self._events if event.kind == kind]
