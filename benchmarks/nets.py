"""Throws of the net beside MuJoCo."""

from collections.abc import Iterator
from functools import partial
from statistics import median

from benchmarks.timing import Row, seconds
from subsystems.capture.throw.flight import throw
from validation.drawn_throws import drawn_throws
from validation.mujoco_peer import mujoco_throw


def throws() -> Iterator[Row]:
    """The hundred drawn throws of the validation, on the same mesh. MuJoCo's time includes building its model."""
    cases = list(drawn_throws(100))
    throw(*cases[0])
    ours, theirs = ([seconds(partial(fly, *case)) for case in cases] for fly in (throw, mujoco_throw))
    slower = sum(a >= b for a, b in zip(ours, theirs, strict=True))
    yield Row(
        "A throw of the net, median", median(ours), median(theirs), peer="MuJoCo", note=f"slower in {slower}"
    )
    yield Row("The slowest of those throws", max(ours), 2.0)
