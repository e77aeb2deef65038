"""Where work is done: on local workers, or on a cluster that is already up."""

import logging
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import dask
from distributed import Client, LocalCluster, Security
from distributed.comm.addressing import get_address_host_port

from netsail.workers.staff import check_scheduler
from twin.core.cache import cache_folder
from twin.core.errors import InputError

_LOOPBACK = "127.0.0.1"
_CONNECT_TIMEOUT_S = 10
_DEATHS_A_WORKER = 8
"""The deaths allowed per worker with no run finishing. Dask gives up on a run once it has killed four workers."""

_WORKER_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
    "DASK_DISTRIBUTED__WORKER__HTTP__ROUTES": "[]",
}
_SETTINGS = {"distributed.worker.profile.enabled": False, "distributed.scheduler.http.routes": []}


@dataclass(frozen=True)
class Cluster:
    client: Client
    tend: Callable[[int], None] = lambda finished: None
    """To be called every so often, with the number of runs that finished since the last call."""
    is_local: bool = False


@contextmanager
def remote_cluster(address: str) -> Iterator[Cluster]:
    try:
        get_address_host_port(address)
        client = Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        remedy = "Give the address that `dask scheduler` prints, or leave it out to use this machine."
        raise InputError(f"--scheduler {address}", f"cannot connect ({error})", remedy) from None
    with client:
        check_scheduler(client)
        yield Cluster(client)


@contextmanager
def local_cluster(workers: int) -> Iterator[Cluster]:
    """A scheduler in this process and workers beside it, all on the loopback interface.

    Any user of the machine can reach that, and Dask runs whatever it is sent. So every connection must show a key
    that is made for this cluster alone, and its web servers have no pages.
    """
    # A dismissed worker's closed connection is logged with a traceback, at times after `silence_logs` has ended.
    logging.getLogger("distributed.batched").setLevel(logging.WARNING)
    with ExitStack() as stack:
        scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="netsail-workers-"))
        stack.enter_context(dask.config.set(_SETTINGS))
        key, certificate = _credentials(Path(scratch))
        roles = ("client", "scheduler", "worker")
        security = Security(
            require_encryption=True,
            tls_ca_file=certificate,
            **{f"tls_{role}_key": key for role in roles},
            **{f"tls_{role}_cert": certificate for role in roles},
        )
        cluster = LocalCluster(
            n_workers=0,
            host=_LOOPBACK,
            protocol="tls://",
            security=security,
            dashboard_address=f"{_LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        )
        stack.enter_context(cluster)
        tls = [
            f"--tls-ca-file={certificate}",
            f"--tls-cert={certificate}",
            f"--tls-key={key}",
            "--protocol=tls",
        ]
        processes = _Processes([cluster.scheduler_address, *tls], Path(scratch), workers)
        stack.callback(processes.dismiss)
        client = stack.enter_context(Client(cluster, set_as_default=False))
        yield Cluster(client, processes.tend, is_local=True)


def _credentials(private: Path) -> tuple[str, str]:
    """The files of a new key and of its certificate, in a folder that only this user can open."""
    made = Security.temporary()
    (private / "key.pem").write_text(made.tls_client_key, encoding="ascii")
    (private / "certificate.pem").write_text(made.tls_client_cert, encoding="ascii")
    return str(private / "key.pem"), str(private / "certificate.pem")


class _Processes:
    """Worker processes, started as commands.

    Dask's own local workers import the caller's script again, which then needs a `__main__` guard, and each
    answers Ctrl-C with a traceback. These do neither. They end by themselves if the scheduler does.
    """

    def __init__(self, joining: list[str], scratch: Path, size: int) -> None:
        """`joining` are the arguments with which a worker reaches the scheduler."""
        self._joining = joining
        self._scratch = scratch
        self._log = scratch / "workers.log"
        self._deaths = 0
        self._processes = [self._start() for _ in range(size)]

    def tend(self, finished: int) -> None:
        """Restart the workers that have died, or raise `InputError` if they keep dying with no run finishing."""
        dead = [place for place, process in enumerate(self._processes) if process.poll() is not None]
        self._deaths = len(dead) + (0 if finished else self._deaths)
        if self._deaths > _DEATHS_A_WORKER * (len(self._processes) + 1):
            last_words = self._log.read_text(errors="replace").strip().rpartition("\n")[2]
            remedy = "Check the free memory, or ask for fewer --workers."
            raise InputError("local workers", f"they keep dying, and last said {last_words!r}", remedy)
        for place in dead:
            self._processes[place] = self._start()

    def dismiss(self) -> None:
        for process in self._processes:
            process.kill()
        for process in self._processes:
            process.wait()

    def _start(self) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-P", "-m", "distributed.cli.dask_worker", *self._joining]
        command += ["--no-nanny", "--nthreads=1", "--memory-limit=0", "--death-timeout=60"]
        command += [f"--host={_LOOPBACK}", "--no-dashboard", f"--dashboard-address={_LOOPBACK}:0"]
        command += [f"--local-directory={self._scratch}"]
        paths = {"PYTHONPATH": os.pathsep.join(sys.path), "NETSAIL_CACHE": str(cache_folder())}
        with self._log.open("ab") as log:
            return subprocess.Popen(
                command,
                env=os.environ | _WORKER_ENVIRONMENT | paths,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
