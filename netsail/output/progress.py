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
from twin.core.compiling.blocks import PROGRESS
from twin.core.events import Event

if TYPE_CHECKING:
    from scenarios.loading.setup import Setup

COMPILING = "Compiling the simulation kernels. This happens on first use only, and takes about half a minute."


class _CompileNotice(numba_events.Listener):
    def __init__(self, console: Console, show: Callable[[str], None] | None) -> None:
        self._console: Console | None = console
        self._show = show

    def on_start(self, event: Any) -> None:
        if self._console:
            self._console.print(COMPILING, highlight=False, soft_wrap=True)
            self._console = None

    def on_end(self, event: Any) -> None:
        if event.kind == PROGRESS:
            self.on_start(event)
            if self._show:
                self._show("Compiling a kernel: {done} of {known} parts".format(**event.data))


@contextmanager
def noticing_compilation(console: Console, show: Callable[[str], None] | None = None) -> Iterator[None]:
    """Say so, once, if a kernel is not in the cache. `show` is told how far each has come."""
    notice = _CompileNotice(console, show)
    with (
        numba_events.install_listener("numba:compile", notice),
        numba_events.install_listener(PROGRESS, notice),
    ):
        yield


@contextmanager
def showing_status() -> Iterator[Callable[[str], None]]:
    """Yields what takes a few words on the work in hand."""
    console = Console(stderr=True)
    with console.status("Loading") as status:

        def show(text: str) -> None:
            status.update(Text(text))

        with noticing_compilation(console, show):
            yield show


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

    compiling = noticing_compilation(console, lambda text: bar.update(task, description=text))
    with compiling, bar if console.is_terminal else nullcontext():
        yield listen
