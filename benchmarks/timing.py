"""What a benchmark returns, and how it is timed."""

import resource
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

MOST_FOR_TENFOLD = 12.0
"""What ten times the work may cost."""


@dataclass(frozen=True)
class Row:
    """One measurement, beside a peer's for the same work or beside a budget."""

    name: str
    ours: float
    theirs: float
    """The peer's figure, or the budget if there is no peer."""
    unit: str = "s"
    peer: str | None = None
    target: float = 1.0
    """The least `ratio` that meets the aim."""
    note: str = ""

    @property
    def ratio(self) -> float:
        """How many times faster (or smaller) netsail is than the peer or the budget."""
        return self.theirs / self.ours

    @property
    def met(self) -> bool:
        return self.ratio >= self.target


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of several timings, after one call that loads whatever is loaded lazily."""
    work()
    return min(seconds(work) for _ in range(repeats))


def peak_memory_mb() -> float:
    """Of this process. Linux's `ru_maxrss` would start from that of its parent."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
