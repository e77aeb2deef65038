import pytest

import netsail
from tests.support.console import Client


@pytest.fixture
def root(tmp_path, monkeypatch):
    """The folder that the console is started in. `tmp_path` itself is outside it."""
    (tmp_path / "root").mkdir()
    monkeypatch.chdir(tmp_path / "root")
    return tmp_path / "root"


@pytest.fixture
def serve(root):
    consoles = []
    yield lambda *scenario, **options: consoles.append(netsail.serve(*scenario, **options)) or consoles[-1]
    for console in consoles:
        console.close()


@pytest.fixture
def join():
    clients = []
    yield lambda address: clients.append(Client(address)) or clients[-1]
    for client in clients:
        client.close()
