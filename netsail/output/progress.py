"""Progress on standard error: a live line in a terminal, a line a phase in a log."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, Any

from numba.core import event as numba_events
from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.text import Text

from twin.astro.constants import DAY_S
from twin.core.events import Event

if TYPE_CHECKING:
    from scenarios.loading.setup import Setup

COMPILING = "Compiling the simulation kernels. This happens on first use only, and takes a minute or two."


class _CompileNotice(numba_events.Listener):
    def __init__(self, console: Console) -> None:
        self._console: Console | None = console

    def on_start(self, event: Any) -> None:
        if self._console:
            self._console.print(COMPILING, highlight=False, soft_wrap=True)
            self._console = None

    def on_end(self, event: Any) -> None:
        """Nothing to say: the flight goes on."""


@contextmanager
def noticing_compilation(console: Console) -> Iterator[None]:
    """Say so, once, if a kernel is not in the cache."""
    with numba_events.install_listener("numba:compile", _CompileNotice(console)):
        yield


@contextmanager
def showing_status() -> Iterator[Callable[[str], None]]:
    """Yields what takes a few words on the work in hand."""
    console = Console(stderr=True)
    with noticing_compilation(console), console.status("Loading") as status:
        yield lambda text: status.update(Text(text))


@contextmanager
def showing_flight(setup: Setup) -> Iterator[Callable[[Event], None]]:
    """Yields a listener for the run's events."""
    console = Console(stderr=True)
    names = setup.scenario.mission.phases
    columns = (
        SpinnerColumn(),
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TimeElapsedColumn(),
    )
    bar = Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal, redirect_stdout=False
    )
    task = bar.add_task("Preparing", total=len(names))
    phase = names[0]

    def listen(event: Event) -> None:
        nonlocal phase
        phase = event.details["phase"] if event.kind == "phase" else phase
        text = f"Day {event.time_s / DAY_S:.1f}: {phase}"
        bar.update(task, description=text, completed=names.index(phase))
        if event.kind == "phase" and not console.is_terminal:
            console.print(text, markup=False, highlight=False)

    with noticing_compilation(console), bar if console.is_terminal else nullcontext():
        yield listen
