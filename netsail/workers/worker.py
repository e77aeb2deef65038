"""What runs on a Dask worker. A job travels once, as a plugin, and after that a task is only its item."""

import gc
import itertools
import pickle
import threading
from collections.abc import Callable
from typing import Any

from distributed import WorkerPlugin, get_worker

from scenarios.loading.extensions import packed, registered
from twin.core.collecting import collecting_after
from twin.core.cores import keep_to_one_core
from twin.core.sources import PACKAGES, package_digest

_ONE_AT_A_TIME = threading.Lock()
"""Flights share registries and caches, and hold the interpreter's lock anyway."""
_FLIGHTS = itertools.count(1)
_COLLECT_EVERY = 8
"""Flights between garbage collections. Missions are reference cycles with large buffers, which Python frees late."""


def parcel_of(job: Callable[[Any], Any]) -> WorkerPlugin:
    """The scheduler hands this to every worker, also to one that joins late or replaces a dead one.

    It is Dask's own plain plugin with some bytes, so that a worker without netsail lives to be told so.
    """
    parcel = WorkerPlugin()
    vars(parcel).update(code=package_digest(*PACKAGES), packed=packed(job))
    return parcel


def work_on(name: str, item: Any) -> Any:
    keep_to_one_core()
    with _ONE_AT_A_TIME:
        parcel = vars(get_worker().plugins[name])
        if next(_FLIGHTS) % _COLLECT_EVERY == 0:
            gc.collect()
        if parcel["code"] != package_digest(*PACKAGES):
            raise ImportError("this worker's netsail is not that of the job")
        if "contents" not in parcel:
            parcel["contents"] = pickle.loads(parcel["packed"])
        job, entries = parcel["contents"]
        with registered(entries), collecting_after():
            return job(item)
