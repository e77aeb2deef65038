"""How many processor cores this process may use, and a kernel's work shared between them."""

import math
import multiprocessing
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import numpy as np

T = TypeVar("T")

_is_one_of_many = False


def usable_cores() -> int:
    """Fewer than the machine has, if a batch system, `taskset` or a container's quota has said so."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for names in ["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]:
        with suppress(OSError, ValueError):  # no such control, or a quota of "max"
            text = " ".join(Path("/sys/fs/cgroup", name).read_text(encoding="ascii") for name in names)
            quota, period = map(int, text.split())
            if quota > 0:
                return min(cores, math.ceil(quota / period))
    return cores


def keep_to_one_core() -> None:
    """For a process that is one of as many as there are cores."""
    global _is_one_of_many
    _is_one_of_many = True


def spare_cores() -> int:
    return 0 if _is_one_of_many or multiprocessing.parent_process() else usable_cores() - 1


def in_parts(kernel: Callable[[np.ndarray], T], rows: np.ndarray, least_rows: int) -> list[T]:
    """The answers for runs of the rows, in order. Kernels release the interpreter's lock, so threads serve."""
    first, *others = np.array_split(rows, 1 + min(spare_cores(), len(rows) // least_rows))
    with ThreadPoolExecutor() as pool:
        later = pool.map(kernel, others)
        return [kernel(first), *later]
