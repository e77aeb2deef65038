"""The thread that owns the drill. It flies it against the wall clock, and does what the browsers ask in between."""

import os
import time
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any, TypeVar

from netsail.console.guard import Role
from netsail.console.jobs import settle
from netsail.drills.drill import Awaited, Drill
from twin.astro.constants import HOUR_S
from twin.core.errors import InputError

T = TypeVar("T")

Publish = Callable[[dict[Role, dict[str, Any]]], None]

_SHOW_EVERY_S = 0.2
_LONGEST_TICK_S = 1.0
"""Of real time. After a longer hold-up, such as a compilation, the clock does not leap."""
_SKIP_S = 3 * HOUR_S
"""How far a skip goes before the thread looks for requests."""


class Pacer:
    def __init__(self, drill: Drill | None, publish: Publish) -> None:
        self.drill = drill
        self._publish = publish
        self._speed = 1.0 if drill and drill.time_s else 100.0
        self._running = False
        self._awaited: tuple[Awaited, bool] | None = None
        self._failure = ""
        self._jobs: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()
        self._thread = Thread(target=self._work, name="drill", daemon=True)
        self._flown_at = self._shown_at = 0.0

    def start(self) -> None:
        self._thread.start()

    def stop(self, patience_s: float) -> None:
        self._jobs.put(None)
        self._thread.join(patience_s)

    def submit(self, job: Callable[[], T], changes: bool = True) -> Future[T]:
        """All other methods, and the drill's, are called from such a job."""

        def work() -> T:
            result = job()
            if changes:
                self._show()
            return result

        future: Future[T] = Future()
        self._jobs.put((future, work))
        return future

    def set_clock(self, running: bool, speed: float | None = None) -> None:
        self._running, self._awaited, self._speed = running, None, speed or self._speed
        self._flown_at = time.monotonic()

    def skip_to(self, what: Awaited, in_truth: bool) -> None:
        """The clock stops there."""
        self._running, self._awaited = False, (what, in_truth)

    def take(self, drill: Drill) -> None:
        """Go on with this drill, which may be the same one at another moment."""
        if self.drill and self.drill is not drill:
            self.drill.close()
        self.drill, self._failure = drill, ""
        self.set_clock(False)

    def _work(self) -> None:
        self._show()
        while True:
            with suppress(Empty):
                wait_s = (
                    max(0.0, self._flown_at + _SHOW_EVERY_S - time.monotonic()) if self._running else None
                )
                if (job := self._jobs.get(timeout=0 if self._awaited else wait_s)) is None:
                    break
                settle(*job)
                continue
            self._advance()
        if self.drill:
            self.drill.close()

    def _advance(self) -> None:
        try:
            if self.drill and not self._failure:
                self._fly(self.drill)
            if self.drill is None or self._failure or self.drill.is_over:
                self.set_clock(False)
            if not self._awaited or time.monotonic() > self._shown_at + _SHOW_EVERY_S:
                self._show()
        except Exception as error:
            traceback.print_exc()
            self._failure = (
                str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            )
            self.set_clock(False)
            self._publish(self._pictures(None))

    def _fly(self, drill: Drill) -> None:
        """An alarm or a request brings the clock down to real time, so that the operators' answer can be timed."""
        calls, now = drill.calls, time.monotonic()
        span_s, self._flown_at = min(now - self._flown_at, _LONGEST_TICK_S) * self._speed, now
        if self._awaited is None:
            drill.wait_for("alarm", span_s)
        elif drill.wait_for(self._awaited[0], _SKIP_S, in_truth=self._awaited[1]):
            self._awaited = None
        if drill.calls > calls:
            self.set_clock(True, 1.0)
        if drill.is_over:
            drill.finish()

    def _show(self) -> None:
        self._publish(self._pictures(self.drill))
        self._shown_at = time.monotonic()

    def _pictures(self, drill: Drill | None) -> dict[Role, dict[str, Any]]:
        clock = {
            "running": self._running,
            "speed": self._speed,
            "awaited": self._awaited and self._awaited[0],
            "over": drill is None or drill.is_over or bool(self._failure),
        }
        shared = {"clock": clock, **(drill.seen if drill else {})}
        truth = drill and drill.truth | {"finished": bool(drill.debrief), "folder": _folder_of(drill)}
        own = {f"true_{key}": value for key, value in (truth or {}).items()}
        return {"operator": shared, "instructor": shared | own | {"failure": self._failure}}


def _folder_of(drill: Drill) -> str:
    return os.path.relpath(drill.folder) if drill.folder else ""
