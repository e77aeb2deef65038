"""A chaser's place in its fleet: its order, its berth, and how its service stands."""

from dataclasses import dataclass, field
from typing import Protocol

from agents.fleet.depot import Depot
from agents.fleet.dispatcher import Dispatcher
from twin.core.facility import Ticket


class Dock(Protocol):
    def latch(self, depot: int) -> bool:
        """Have the depot's port or its arm take the craft, if it can."""

    def make_fast(self) -> None:
        """Without that test, for an approach that was not flown."""

    def unload(self) -> int | None:
        """Hand over the cargo. Returns its catalog number."""

    def fill(self, propellant_kg: float, ion_propellant_kg: float) -> None: ...

    def unlatch(self) -> None: ...


@dataclass
class Duty:
    name: str
    dispatcher: Dispatcher
    dock: Dock
    home: Depot
    life_end_s: float
    full_kg: tuple[float, float]
    """What the two tanks hold."""
    close_work_days: float

    target: int | None = None
    depot: Depot | None = None
    """Where it is bound for, or berthed."""
    port: Ticket | None = None
    berthed: bool = False
    missed: list[int] = field(default_factory=list)
    """The fragments and depots that the chaser has missed since its last capture or docking."""
    ended: str | None = None
    """Why it takes no more orders."""
    failed: bool = False
    moored_s: float | None = None
    idle_s: float = 0.0

    def leave_port(self) -> None:
        if self.berthed:
            self.dock.unlatch()
            self.berthed = False
        self.free_port()

    def free_port(self) -> None:
        if self.depot and self.port:
            self.depot.ports.leave(self.port)
        self.port = None

    def free_storage(self) -> None:
        if self.depot:
            self.depot.expected.discard(self.name)

    def withdraw(self, why: str, captured: list[int]) -> None:
        """Take a failed chaser out of service, and free its target and those it missed, perhaps by its own fault."""
        self.ended = self.ended if self.failed else why
        self.failed = True
        for target in [*self.missed, *filter(None, [self.target])]:
            if target not in captured:
                self.dispatcher.release(target, self.name)
        self.target = None
        self.missed = []
        self.free_port()
        self.free_storage()
