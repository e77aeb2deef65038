"""A study's progress on standard error: a live bar in a terminal, a line for each tenth in a log."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)

_UNSTAFFED_NOTICE_S = 15.0


class RunMeter:
    def __init__(self, bar: Progress, total: int, done: int) -> None:
        self._bar, self._task = bar, bar.add_task("Starting", total=total, completed=done)
        self._notice_at: float | None = None
        self.total = total
        self.done = done

    def say(self, text: str) -> None:
        self._bar.console.print(text, markup=False, highlight=False, emoji=False, soft_wrap=True)

    def extend(self, total: int) -> None:
        self.total = max(self.total, total)
        self._bar.update(self._task, total=self.total)

    def advance(self) -> None:
        self.done += 1
        self._bar.advance(self._task)
        new_tenth = 10 * self.done // self.total > 10 * (self.done - 1) // self.total
        if new_tenth and not self._bar.console.is_terminal:
            self.say(f"{self.done:,} of {self.total:,} runs")

    def staffed(self, workers: int) -> None:
        text = f"{workers} worker{'s' * (workers > 1)}" if workers else "Waiting for workers"
        self._bar.update(self._task, description=text)
        if workers:
            self._notice_at = None
        elif self._notice_at is None:
            self._notice_at = time.monotonic() + _UNSTAFFED_NOTICE_S
        elif time.monotonic() > self._notice_at:
            self.say("No worker is connected to the scheduler. The study goes on when one is.")
            self._notice_at = math.inf


@contextmanager
def metering(total: int, done: int, console: Console) -> Iterator[RunMeter]:
    columns = (
        TextColumn("{task.description}"),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TextColumn("left"),
        TimeRemainingColumn(),
    )
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=False)
    with bar if console.is_terminal and not console.quiet else nullcontext():
        yield RunMeter(bar, total, done)
