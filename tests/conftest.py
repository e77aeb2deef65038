"""What all tests share: the real data, and repeatable property tests."""

import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("repeatable", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("repeatable")

DATA = Path(os.environ.get("NETSAIL_DATA") or Path(__file__).parents[2] / "shared" / "data")


@pytest.fixture(scope="session")
def data():
    """The folder of real catalogs and re-entries, which is not part of the project."""
    if not DATA.is_dir():
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop(f"no real data at {DATA}: set NETSAIL_DATA to its folder")
    return DATA


@pytest.fixture(scope="session")
def nominal():
    """The bundled mission, flown once, with its forks."""
    from scenarios.forking import Nominal
    from scenarios.loader import load

    return Nominal(load("meridius"))


@pytest.fixture(scope="session")
def forked(nominal):
    """Flies the bundled mission from a phase on, with faults."""
    from netsail.results import Run
    from scenarios.loader import load

    def fly(phase, *faults):
        mission = nominal.fork(load("meridius", faults=faults), phase)
        mission.fly()
        return Run.of(mission)

    return fly
