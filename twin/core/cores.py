"""How many processor cores this process may use."""

import os


def usable_cores() -> int:
    """Fewer than the machine has, if a batch system or `taskset` has said so."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
