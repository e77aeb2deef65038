"""Something that only so many can use at once: antennas, operators, docking ports. It keeps its own accounts."""

from dataclasses import dataclass

import simpy
from simpy.resources.resource import Request


@dataclass
class Ticket:
    user: str
    request: Request
    asked_s: float
    granted_s: float | None = None
    ended_s: float | None = None

    @property
    def is_granted(self) -> bool:
        return self.request.triggered and self.ended_s is None


class Facility:
    """First come, first served."""

    def __init__(self, clock: simpy.Environment, name: str, capacity: int) -> None:
        self.name = name
        self.capacity = capacity
        self.tickets: list[Ticket] = []
        self._clock = clock
        self._resource = simpy.Resource(clock, capacity)

    def ask(self, user: str) -> Ticket:
        """Join the queue. The ticket's `request` fires when its turn comes."""
        ticket = Ticket(user, self._resource.request(), self._clock.now)
        ticket.request.callbacks.append(lambda _: setattr(ticket, "granted_s", self._clock.now))
        self.tickets.append(ticket)
        return ticket

    def leave(self, ticket: Ticket) -> None:
        """Give up the place, or the wait for it."""
        if ticket.ended_s is None:
            ticket.ended_s = self._clock.now
            ticket.request.cancel()
            self._resource.release(ticket.request)
