"""Sparing the garbage collector, whose search for cycles costs more the more objects are alive."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collecting_after(new_objects: int = 20_000) -> Iterator[None]:
    """Python's own number is 700. With 0 it never collects."""
    before = gc.get_threshold()
    gc.set_threshold(new_objects if before[0] else 0)
    try:
        yield
    finally:
        gc.set_threshold(*before)
