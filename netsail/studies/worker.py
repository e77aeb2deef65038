"""What runs on a Dask worker. A design travels once, as a plugin, and after that a task is only a number."""

import gc
import itertools
import pickle
import threading
from functools import cached_property
from typing import cast

from distributed import WorkerPlugin, get_worker

from netsail.studies.design import Design, Row
from scenarios.loading.extensions import Entries, packed, registered
from twin.core.errors import InputError
from twin.core.sources import PACKAGES, package_digest

_ONE_AT_A_TIME = threading.Lock()
"""Flights share registries and caches, and hold the interpreter's lock anyway."""
_FLIGHTS = itertools.count(1)
_COLLECT_EVERY = 8
"""Flights between garbage collections. Missions are reference cycles with large buffers, which Python frees late."""


class Parcel(WorkerPlugin):
    """The scheduler hands this to every worker, also to one that joins late or replaces a dead one."""

    def __init__(self, design: Design) -> None:
        self._code = package_digest(*PACKAGES)
        self._packed = packed(design)

    @cached_property
    def contents(self) -> tuple[Design, Entries]:
        if package_digest(*PACKAGES) != self._code:
            raise InputError(
                f"worker {get_worker().address}",
                "its netsail is not the same code as this one, so its results could differ",
                "Install the same version everywhere, and restart the workers.",
            )
        return pickle.loads(self._packed)


def fly_case(parcel: str, number: int) -> Row:
    with _ONE_AT_A_TIME:
        plugin = get_worker().plugins[parcel]
        if next(_FLIGHTS) % _COLLECT_EVERY == 0:
            gc.collect()
        design, entries = cast(Parcel, plugin).contents
        with registered(entries):
            return design.row(number)
