"""A phase that lasts a stated time keeps its end when a safe mode interrupts it."""

from collections.abc import Iterator
from contextlib import contextmanager

from agents.aborts import PhaseFailed
from agents.craft import Craft


@contextmanager
def lasting(craft: Craft, span_s: float) -> Iterator[float]:
    """Gives the time at which the present phase ends. Only an abort that can be recovered from leaves it on record."""
    ends_s = craft.memory.notes.setdefault("ends_s", {})
    step = craft.memory.step
    try:
        yield ends_s.setdefault(step, craft.now_s + span_s)
    except PhaseFailed:
        del ends_s[step]
        raise
    del ends_s[step]
