"""The ground: an agent that hears a request in one pass, thinks it over, and answers in another."""

import simpy

from subsystems.interface.bus import Link, Process
from twin.core.events import Note
from twin.core.facility import Facility


class Ground:
    """Ground control for one craft. If `operators` are shared with other craft, each request queues for one."""

    def __init__(
        self,
        clock: simpy.Environment,
        link: Link,
        operator_delay_s: float,
        note: Note,
        operators: Facility | None = None,
    ) -> None:
        self._operators = operators
        self._clock = clock
        self._link = link
        self._operator_delay_s = operator_delay_s
        self._note = note
        self.waits_s: list[float] = []
        """How long each answer took."""
        self._asked = 0
        self._open: int | None = None

    def ask(self, what: str) -> int:
        """Queue a request for the downlink. The go comes back as this number in `commands_received`."""
        self._open = self._asked = self._asked + 1
        self._clock.process(self._answer(self._asked, what))
        return self._asked

    def cancel(self) -> None:
        """The craft has stopped waiting."""
        self._open = None

    def next_pass(self, what: str) -> Process[None]:
        """For a command of the ground's own: an operator prepares it, and it waits for a contact."""
        yield from self._think(what)
        yield self._link.next_contact()

    def _answer(self, number: int, what: str) -> Process[None]:
        clock = self._clock
        asked_s = self._clock.now
        yield self._link.next_contact()
        if self._open != number:
            return
        self._note(clock.now, "ground", "request_heard", f"The ground hears the request to {what}")
        yield from self._think(what)
        if self._open == number:
            yield self._link.next_contact()
        if self._open == number:
            self._link.uplink(number)
            self.waits_s.append(clock.now - asked_s)
            self._note(clock.now, "ground", "command_sent", "The ground sends its go")

    def _think(self, what: str) -> Process[None]:
        ticket = self._operators.ask(what) if self._operators else None
        if ticket:
            yield ticket.request
        yield self._clock.timeout(self._operator_delay_s)
        if self._operators and ticket:
            self._operators.leave(ticket)
