"""Doing a job for many items, with the answers in order."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, closing
from numbers import Integral
from statistics import median
from typing import TYPE_CHECKING, Any, TypeVar

from twin.core.cores import usable_cores
from twin.core.errors import InputError

if TYPE_CHECKING:  # Dask takes most of a second to import, and short work never needs it
    from netsail.workers.cluster import Cluster
    from netsail.workers.tasks import Tasks

Item = TypeVar("Item")
Answer = TypeVar("Answer")

WORTH_SHARING_S = 8.0
"""Less work than this is done before local workers have earned their start."""


def counted(value: Any, option: str) -> int:
    """A count of runs, seeds or workers."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1:
        raise InputError(option, f"{value!r} is not allowed", "Give a whole number, 1 or more.")
    return int(value)


def check_crew(workers: int | None, scheduler: str | None) -> None:
    if workers is not None:
        counted(workers, "--workers")
        if scheduler is not None:
            raise InputError("--workers", "a scheduler brings its own workers", "Give one of the two.")


class Crew(ExitStack):
    """The workers of a scheduler, or else this process and as many more as make up `workers`.

    A job must pickle, and its answer for an item must be the same wherever it is worked out, and not None.
    """

    def __init__(self, workers: int | None = None, scheduler: str | None = None) -> None:
        super().__init__()
        check_crew(workers, scheduler)
        self._others = (workers or usable_cores()) - 1
        self._cluster: Cluster | None = None
        if scheduler is not None:
            from netsail.workers.cluster import remote_cluster

            self._cluster = self.enter_context(remote_cluster(scheduler))

    def map(self, job: Callable[[Item], Answer], items: Sequence[Item]) -> Generator[Answer, None, None]:
        """It works only while it is asked for answers, and a few items ahead."""
        taken_s: list[float] = []
        while self._cluster is None and len(taken_s) < len(items):
            start = time.perf_counter()
            answer = job(items[len(taken_s)])
            taken_s.append(time.perf_counter() - start)
            yield answer
            left = len(items) - len(taken_s)
            if self._others and left > 1 and left * median(taken_s[-9:]) > WORTH_SHARING_S:
                from netsail.workers.cluster import local_cluster

                self._cluster = self.enter_context(local_cluster(min(self._others, left - 1)))
        if self._cluster and len(taken_s) < len(items):
            from netsail.workers.tasks import Tasks, reporting_a_lost_scheduler

            remedy = "Repeat the command once it is back."
            with reporting_a_lost_scheduler(remedy), closing(Tasks(job, self._cluster)) as tasks:
                yield from _shared(tasks, job, items[len(taken_s) :], self._cluster.is_local)


def _shared(
    tasks: Tasks[Item, Answer], job: Callable[[Item], Answer], items: Sequence[Item], joining_in: bool
) -> Generator[Answer, None, None]:
    """A process that joins in ends by taking back what the workers have not begun."""
    waiting = deque(range(len(items)))
    answers: dict[int, Answer | None] = {}
    for due in range(len(items)):
        while due not in answers:
            room = tasks.room()
            own = waiting.popleft() if joining_in and waiting else None
            for _ in range(min(room, len(waiting)) if tasks.workers or not joining_in else 0):
                tasks.submit(waiting[0], items[waiting[0]])
                waiting.popleft()
            if own is None and joining_in and len(tasks.running) > tasks.workers:
                tasks.withdraw(own := max(tasks.running))
            if own is not None:
                answers[own] = job(items[own])
            answers.update(tasks.finished(wait=own is None))
        answer = answers.pop(due)
        yield job(items[due]) if answer is None else answer
