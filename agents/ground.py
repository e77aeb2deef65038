"""The ground: an agent that hears a request in one pass, thinks it over, and answers in another."""

from dataclasses import dataclass

import simpy

from subsystems.interface.bus import Link, Process
from twin.core.events import Note
from twin.core.facility import Facility


@dataclass
class _Request:
    number: int
    what: str
    asked_s: float
    may_retreat: bool
    heard: bool = False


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
        self.attended = False
        """While people sit at the consoles, a request waits for `grant`."""
        self._asked = 0
        self._open: _Request | None = None

    def ask(self, what: str, may_retreat: bool = False) -> int:
        """Queue a request for the downlink. The go comes back as this number in `commands_received`."""
        self._asked += 1
        self._open = _Request(self._asked, what, self._clock.now, may_retreat)
        self._clock.process(self._hear(self._open))
        return self._asked

    def cancel(self) -> None:
        """The craft has stopped waiting."""
        self._open = None

    def grant(self) -> bool:
        """Send the go at this instant. Returns whether a request was open."""
        if (request := self._open) is None:
            return False
        self._open = None
        self._link.uplink(request.number)
        self.waits_s.append(self._clock.now - request.asked_s)
        return True

    def leave_unattended(self) -> None:
        """From now on every request gets its go after the operator's delay, and so does one that is waiting."""
        if self.attended and self._open and self._open.heard:
            self._clock.process(self._answer(self._open))
        self.attended = False

    def next_pass(self, what: str) -> Process[None]:
        """For a command of the ground's own: an operator prepares it, and it waits for a contact."""
        yield from self._think(what)
        yield self._link.next_contact()

    def _hear(self, request: _Request) -> Process[None]:
        yield self._link.next_contact()
        if self._open is not request:
            return
        request.heard = True
        text = f"The ground hears the request to {request.what}"
        details = {"what": request.what, "asked_s": request.asked_s, "may_retreat": request.may_retreat}
        self._note(self._clock.now, "ground", "request_heard", text, **details)
        if not self.attended:
            yield from self._answer(request)

    def _answer(self, request: _Request) -> Process[None]:
        yield from self._think(request.what)
        if self._open is request:
            yield self._link.next_contact()
        if self._open is request:
            self.grant()
            self._note(self._clock.now, "ground", "command_sent", "The ground sends its go")

    def _think(self, what: str) -> Process[None]:
        ticket = self._operators.ask(what) if self._operators else None
        if ticket:
            yield ticket.request
        yield self._clock.timeout(self._operator_delay_s)
        if self._operators and ticket:
            self._operators.leave(ticket)
