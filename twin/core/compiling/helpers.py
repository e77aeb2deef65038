"""Processes that compile on the other cores. They hand their work over through the cache, so none is ever missed.

They are plain subprocesses, because those of `multiprocessing` would run the user's script again.
"""

import atexit
import gc
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from twin.core.cache import cache_folder
from twin.core.cores import keep_to_one_core, spare_cores
from twin.core.sources import ROOT

_MOST = 3
_IDLE_S = 10.0
"""A helper that is given nothing for this long ends, and gives back its memory."""

_running: list[subprocess.Popen[bytes]] = []


def ask(job: Callable[..., object], *arguments: Any) -> None:
    """Have every helper do this job."""
    with suppress(OSError):
        _keep(min(spare_cores(), _MOST))
        for helper in _running:
            assert helper.stdin
            helper.stdin.write(pickle.dumps(pickle.dumps((job, arguments))))


def _keep(count: int) -> None:
    for helper in [each for each in _running if each.poll() is not None]:
        _dismiss(helper)
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"NETSAIL_CACHE": str(cache_folder()), "PYTHONPATH": path}
    command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
    silent: Any = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    while len(_running) < count:
        _running.append(subprocess.Popen(command, 0, stdin=subprocess.PIPE, env=environment, **silent))


def _dismiss(helper: subprocess.Popen[bytes]) -> None:
    _running.remove(helper)
    with helper:
        helper.kill()


@atexit.register
def _dismiss_all() -> None:
    for helper in list(_running):
        _dismiss(helper)


def serve() -> None:
    """The life of a helper. A job that fails here fails again where it is needed, and is reported there."""
    keep_to_one_core()
    gc.disable()
    jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    with suppress(queue.Empty):
        while message := jobs.get(timeout=_IDLE_S):
            with suppress(Exception):
                job, arguments = pickle.loads(message)
                job(*arguments)
    os._exit(0)


def _listen(jobs: queue.SimpleQueue[bytes]) -> None:
    with suppress(EOFError):
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    os._exit(0)  # whoever asked has gone
