"""Studies on real processes, some of which die."""

import asyncio
import json
import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pandas as pd
import psutil
import pytest
from distributed import Client, Security
from distributed.comm import connect
from distributed.comm.core import FatalCommClosedError

import netsail
from agents.executive.phase import PHASES
from netsail.workers import worker
from netsail.workers.cluster import local_cluster
from scenarios.loading.extensions import packed
from tests.support.samples import OPM, lines, weather

TIP_OFF = {"insertion.tip_off_deg_s": "uniform(1,8)"}


def journalled(folder):
    file = folder / "journal.jsonl"
    return file.read_bytes().count(b"\n") if file.exists() else 0


@pytest.fixture
def own_phase():
    """Registers a phase for one test."""
    before = set(PHASES)
    yield netsail.phase()
    for name in set(PHASES) - before:
        del PHASES[name]


def test_killing_one_of_two_workers_changes_no_result(scheduler, start_worker, short, until, tmp_path):
    arguments = {"runs": 40, "dispersions": TIP_OFF, "overrides": short, "scheduler": scheduler}
    alone = netsail.campaign(**arguments)

    with start_worker(scheduler) as victim, Client(scheduler) as client, ThreadPoolExecutor() as background:
        client.wait_for_workers(2)
        pids = client.run(os.getpid)
        address = next(address for address, pid in pids.items() if pid == victim.pid)
        shared = background.submit(netsail.campaign, **arguments, out=tmp_path)
        until(lambda: journalled(tmp_path) >= 2 and client.processing()[address])
        victim.kill()
        assert journalled(tmp_path) < 40
        pd.testing.assert_frame_equal(shared.result().table, alone.table, check_exact=True)
    assert shared.result().summary == alone.summary
    assert alone.errors == 0
    assert alone.table["charge"].nunique() > 1


def test_local_workers_keep_to_loopback_and_ctrl_c_loses_nothing(python, scheduler, until, tmp_path):
    command = ["-m", "netsail", "campaign", "--runs=60", "--set", 'mission.phases=["insertion","detumble"]']
    with python(*command, "--workers=2", cwd=tmp_path, stderr=subprocess.PIPE, text=True) as first:
        folder = until(lambda: next(tmp_path.glob("runs/*"), None))
        until(lambda: journalled(folder) >= 4)
        client = psutil.Process(first.pid)
        workers = client.children(recursive=True)
        sockets = [socket for each in (client, *workers) for socket in each.net_connections()]
        first.send_signal(signal.SIGINT)
        said = first.communicate()[1]

    assert len(workers) == 2
    assert {socket.laddr.ip for socket in sockets} == {"127.0.0.1"}
    assert not any(each.is_running() for each in workers)
    assert (first.returncode, "The same command resumes" in said, "Traceback" in said) == (
        130,
        True,
        False,
    ), said
    assert not {"summary.json", "runs.parquet", "report.html"} & {file.name for file in folder.iterdir()}

    kept = (folder / "journal.jsonl").read_bytes()
    with python(*command, "--scheduler", scheduler, "--json", cwd=tmp_path, stdout=subprocess.PIPE) as second:
        summary = json.loads(second.communicate()[0])
    assert summary["runs"] == sum(summary["outcomes"].values()) == journalled(folder) == 60
    assert (folder / "journal.jsonl").read_bytes().startswith(kept)


SCRIPT = """
import os, pathlib, netsail

CLIENT = os.getpid()

@netsail.phase()
def sabotage(craft, settings):
    if os.getpid() != CLIENT and not pathlib.Path("died").exists():
        pathlib.Path("died").touch()
        os._exit(1)
    yield from ()

study = netsail.campaign(runs=3, workers=1, overrides={"mission.phases": ["insertion", "sabotage"]})
print(study.summary["outcomes"]["success"])
"""


def test_a_script_needs_no_main_guard_and_a_dead_local_worker_is_replaced(python, tmp_path):
    (tmp_path / "study.py").write_text(SCRIPT)
    with python(
        "study.py", cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as script:
        assert script.communicate()[0] == "3\n"
    assert (tmp_path / "died").exists()


def test_a_run_that_raises_is_an_error_and_no_outcome(scheduler, own_phase, tmp_path):
    @own_phase
    def divide(craft, settings):
        yield 1 / 0

    phases = {"mission.phases": 'choice(["insertion"], ["insertion", "divide"])'}
    study = netsail.campaign(runs=12, dispersions=phases, scheduler=scheduler, out=tmp_path)

    raised = study.table["mission.phases"].str.contains("divide")
    assert 0 < raised.sum() == study.summary["errors"] < 12
    assert set(study.table["error"][raised]) == {"ZeroDivisionError: division by zero"}
    assert study.table["outcome"][raised].isna().all()
    assert sum(study.summary["outcomes"].values()) == 12 - raised.sum()
    assert study.summary["shares"]["success"]["share"] == 1
    assert "ZeroDivisionError" in (tmp_path / "report.html").read_text()


INSTALLED = """
import importlib.metadata as m, types
real = m.distribution
m.distribution = lambda name: {} if name == "netsail" else real(name)
"""


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("import sys; sys.modules['twin'] = None", "it cannot import netsail"),
        (INSTALLED.format("real('gone')"), "it has no netsail"),
        (INSTALLED.format("types.SimpleNamespace(version='9.0')"), r"it has netsail 9\.0"),
        ("from twin.core import sources; sources.digest = lambda content: 'other'", "not the same code"),
    ],
)
def test_a_worker_that_cannot_fly_the_study_gets_one_clear_message(
    scheduler, start_worker, until, short, fault, words
):
    with Client(scheduler) as client:
        client.wait_for_workers(1)
        (sound,) = client.nthreads()
        with start_worker(scheduler, fault):
            client.wait_for_workers(2)
            with pytest.raises(netsail.InputError, match=f"^worker .*{words}.*Install the same") as refusal:
                netsail.campaign(runs=2, overrides=short, scheduler=scheduler)
        until(lambda: len(client.nthreads()) == 1)
    assert sound not in str(refusal.value)


def test_a_worker_needs_none_of_the_clients_files_or_paths(scheduler, short, tmp_path, monkeypatch):
    texts = {
        "sets.3le": lines(),
        "sizes.csv": "id,mass_kg\n70001,1\n",
        "sun.csv": weather("2024-04-01", 90),
        "a.opm": OPM,
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "craft.toml").write_text(
        'format = 1\nsizes = ["sizes.csv"]\ninsertion.orbit_file = "a.opm"\n'
    )
    sent = []

    def pack_and_remove(design):
        sent.append(packed(design))
        for file in tmp_path.iterdir():
            file.unlink()
        return sent[0]

    monkeypatch.setattr(worker, "packed", pack_and_remove)
    changes = short | {
        "environment.space_weather": tmp_path / "sun.csv",
        "illuminators.element_sets": "sets.3le",
    }
    study = netsail.campaign(
        tmp_path / "craft.toml", runs=2, catalog=tmp_path / "sets.3le", overrides=changes, scheduler=scheduler
    )
    assert study.summary["outcomes"]["success"] == 2 and b"pathlib" not in sent[0]


def test_the_local_cluster_takes_no_work_without_its_key():
    with local_cluster(1) as cluster:
        cluster.client.wait_for_workers(1)
        assert cluster.client.submit(abs, -1).result() == 1
        for address in cluster.client.scheduler.address, *cluster.client.nthreads():
            for stranger in ("tcp", {}), ("tls", Security.temporary().get_connection_args("client")):
                with pytest.raises((OSError, FatalCommClosedError)):
                    asyncio.run(_knock(address, *stranger))
        with pytest.raises(HTTPError, match="404"):
            port = cluster.client.scheduler_info()["services"]["dashboard"]
            build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/json/identity.json")


async def _knock(address, protocol, arguments):
    await connect(f"{protocol}://{address.partition('://')[2]}", timeout=0.3, **arguments)
