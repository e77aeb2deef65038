"""A mission flown in steps: stop, look, inject a fault or send a command, and go on."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

from netsail.flights.result import Run
from netsail.io.interop import When, astropy_time, boinor_orbit, seconds_since
from scenarios.builders.mission import Mission
from scenarios.builders.mission_builder import build
from scenarios.loading.loader import load, with_command, with_fault, with_size_files
from scenarios.loading.setup import Setup
from subsystems.interface.telemetry import CHANNELS
from twin.core.errors import InputError, suggest
from twin.core.events import Event
from twin.files.user_file import Source, read_text

if TYPE_CHECKING:
    import pandas as pd
    from astropy.time import Time
    from boinor.twobody import Orbit

_MOMENT_S = 1e-3
"""The delay of an injected fault or a command, so that it follows all else at this instant, in a replay too."""
_TURN_S = 1e-6
"""Each that came before adds this, so that those of one instant keep their order in a replay."""
_MILESTONES = (
    *(
        "detumbled",
        "sun_acquired",
        "target",
        "burn",
        "acquired",
        "converged",
        "unconverged",
        "go",
        "no_go",
        "retreat",
    ),
    *("net_fired", "net_hit", "net_miss", "capture", "release", "sail_out", "reentry", "collision"),
    *("fault", "alarm", "avoidance", "command", "safe_mode", "safe_mode_over", "phase_failed", "load_shed"),
)
"""The kinds of event that are checked for misspelling. Any phase may log others of its own."""


def rehearse(
    scenario: Source = "meridius",
    *,
    phase: str | None = None,
    element_set: Source | None = None,
    catalog: Source | Sequence[Source] = (),
    sizes: Source | Sequence[Source] = (),
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    faults: Sequence[str | Mapping[str, Any]] = (),
) -> Rehearsal:
    """Set a mission up without flying it. The other arguments are those of `run`.

    Args:
        phase: The phase to start in. It is the key `start.phase`.
        element_set: The craft's own two lines, or a file of them. Unless an epoch is stated, theirs is taken.
    """
    if element_set is not None and "\n" not in str(element_set):
        element_set = read_text(str(element_set))
    given = {"start.phase": phase, "insertion.element_set": element_set}
    changes = {key: value for key, value in given.items() if value is not None} | with_size_files(
        overrides, sizes
    )
    setup = load(scenario, catalog, seed, changes, faults)
    check_one_craft(setup)
    return Rehearsal(build(setup))


def check_one_craft(setup: Setup) -> None:
    if setup.scenario.fleet:
        raise InputError(setup.locate("fleet"), "a rehearsal flies one craft", "Use `run` for a fleet.")


class Rehearsal:
    """Stopping and looking change nothing. What is added goes into the scenario, so the run can be replayed."""

    def __init__(self, mission: Mission) -> None:
        self._mission = mission
        self._clock = mission.world.clock
        self._agent = mission.launch()
        self._run: Run | None = None

    def __repr__(self) -> str:
        place = "over" if self.is_over else f"in {self.phase}"
        return (
            f"<{type(self).__name__} of {self._mission.setup.scenario.name}: {place} at {self.time_s:,.1f} s>"
        )

    @property
    def is_over(self) -> bool:
        return not self._agent.is_alive

    @property
    def time_s(self) -> float:
        """Since the epoch."""
        return float(self._clock.now)

    @property
    def time(self) -> Time:
        return astropy_time(self._mission.setup.epoch_s + self.time_s)

    @property
    def phase(self) -> str:
        memory = self._mission.craft.memory
        return (
            memory.phases[-1].name
            if memory.phases
            else self._mission.setup.scenario.mission.phases[memory.step]
        )

    @property
    def telemetry(self) -> dict[str, float]:
        """What the craft knows now, by channel."""
        from twin.core.structs import float_at

        own = self._mission.vehicle.state_now().telemetry
        return {name: float_at(own, offset) for name, offset in CHANNELS.items()}

    @property
    def orbit(self) -> Orbit:
        """The true osculating orbit now."""
        state = self._mission.vehicle.state_now()
        return boinor_orbit(state.body.r_gcrf, state.body.v_gcrf, self._mission.setup.epoch_s + state.time_s)

    @property
    def events(self) -> pd.DataFrame:
        from netsail.flights.tables import event_table

        return event_table(self._mission)

    def fly(self, span: When | None = None, *, until: When | None = None, event: str | None = None) -> bool:
        """Fly for a span, until a time, or to the next event of a kind or start of a phase, whichever is first.

        Returns False if the mission ended before that.
        """
        epoch_s = self._mission.setup.epoch_s
        clock = self._clock
        listeners = self._mission.world.events.listeners
        ends_s = [self.time_s + seconds_since(epoch_s, span)] if span is not None else []
        ends_s += [seconds_since(epoch_s, until)] if until is not None else []
        if not all(self.time_s <= end_s < math.inf for end_s in ends_s):
            raise InputError("fly", f"that is not ahead of {self.time_s:g} s", "Give a later time.")
        known = [*self._mission.setup.scenario.mission.phases, *_MILESTONES]
        if event and event not in known and get_close_matches(event.lower(), known, cutoff=0.85):
            raise InputError("event", f"nothing is called {event!r}", suggest(event, known))
        happened = clock.event()

        def listen(heard: Event) -> None:
            name = heard.details["phase"] if heard.kind == "phase" else None
            if event is not None and event in (heard.kind, name) and not happened.triggered:
                happened.succeed()

        stop = clock.any_of([happened, *(clock.timeout(end_s - self.time_s) for end_s in ends_s)])
        listeners.append(listen)
        try:
            if not self.is_over:
                clock.run(until=stop | self._agent)
        finally:
            listeners.remove(listen)
        return stop.triggered or happened.triggered

    def inject(self, mode: str, **options: Any) -> None:
        """Start a fault now. The options are the keys of a `[[faults]]` table, such as `unit` and `duration_s`."""
        self._check_flying()
        table = {"mode": mode, **options}
        if options.keys().isdisjoint({"phase", "when"}):  # else `after_s` counts from that trigger
            table["after_s"] = self._soon_s(options.get("after_s", 0.0))
        else:
            table.setdefault("armed_s", self._soon_s(0.0))
        self._mission.add_faults(with_fault(self._mission.setup, table))
        self._mission.injector.launch(self._mission.injector.faults[-1])

    def command(self, name: str, device: str | None = None, *, at_once: bool = False) -> None:
        """Send a command on the next pass, or at once. The names are those of a `[[commands]]` table."""
        self._check_flying()
        table = {"name": name, "device": device, "at_once": at_once, "after_s": self._soon_s(0.0)}
        self._mission.setup = setup = with_command(self._mission.setup, table)
        self._clock.process(self._mission.send_command(len(setup.scenario.commands) - 1))

    def finish(self) -> Run:
        """Fly to the end."""
        if self._run is None:
            self.fly()
            self._mission.wind_up()
            self._run = Run.of(self._mission)
        return self._run

    def _soon_s(self, delay: When) -> float:
        setup = self._mission.setup
        turn_s = _TURN_S * (len(setup.scenario.faults) + len(setup.scenario.commands))
        return self.time_s + _MOMENT_S + turn_s + seconds_since(setup.epoch_s, delay)

    def _check_flying(self) -> None:
        if self.is_over:
            raise InputError("rehearsal", "the mission is over", "Call finish(), or rehearse it again.")
