"""One job while it is on a cluster."""

import threading
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any, Generic, TypeVar

from distributed import Future, KilledWorker

from netsail.workers.cluster import Cluster
from netsail.workers.staff import check_workers
from netsail.workers.worker import parcel_of, work_on
from twin.core.errors import InputError

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_QUEUED_A_THREAD = 3
"""Enough that no worker waits. The rest are not submitted yet, so memory does not grow with the job."""
_PATIENCE_S = 1.0
_FETCH_TIMEOUT_S = 10


@contextmanager
def reporting_a_lost_scheduler(remedy: str) -> Iterator[None]:
    try:
        yield
    except (CancelledError, OSError) as error:
        raise InputError("the scheduler", "the connection is lost", remedy) from error


class Tasks(Generic[Item, Answer]):
    """Each task is the job for one item, and is known by a number."""

    def __init__(self, job: Callable[[Item], Answer], cluster: Cluster) -> None:
        self._cluster = cluster
        self._client = cluster.client
        self._name = f"netsail-{uuid.uuid4().hex}"
        self._news = threading.Event()
        self._checked: set[str] = set()
        self.running: dict[int, Future[Answer]] = {}
        self.workers = 0
        self._client.register_plugin(parcel_of(job), name=self._name)

    def room(self) -> int:
        """For more tasks. Raises `InputError` if a worker that is new cannot do this job."""
        if self._client.status != "running":
            raise ConnectionError(self._client.status)
        threads: Any = self._client.nthreads()
        if not self._cluster.is_local:
            check_workers(self._client, sorted(threads.keys() - self._checked))
            self._checked = set(threads)
        self.workers = len(threads)
        return max(0, _QUEUED_A_THREAD * max(1, sum(threads.values())) - len(self.running))

    def submit(self, number: int, item: Item) -> None:
        future = self._client.submit(work_on, self._name, item, key=f"netsail-{uuid.uuid4().hex}")
        future.add_done_callback(lambda _: self._news.set())
        self.running[number] = future

    def withdraw(self, number: int) -> None:
        self.running.pop(number).release()

    def finished(self, wait: bool = True) -> Iterator[tuple[int, Answer | None]]:
        """The answer is None if Dask gave up on the task, because its workers kept dying."""
        self._news.wait(_PATIENCE_S * wait)
        self._news.clear()
        done = [number for number, future in self.running.items() if future.done()]
        for number in done:
            try:
                answer = self.running[number].result(timeout=_FETCH_TIMEOUT_S)
            except TimeoutError:  # its worker died with the answer, so Dask is running it again
                continue
            except KilledWorker:
                answer = None
            except ImportError:  # it went to a worker that has only just joined
                self.room()
                raise
            del self.running[number]
            yield number, answer
        self._cluster.tend(len(done))

    def close(self) -> None:
        """Leave nothing behind on a cluster that others use."""
        if self._client.status == "running":
            with suppress(OSError, ValueError):
                self._client.cancel(list(self.running.values()))
                self._client.unregister_worker_plugin(self._name)
