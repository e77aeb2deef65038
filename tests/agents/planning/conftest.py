import pytest

from scenarios.builders.first_problem import first_problem_of
from scenarios.builders.mission_builder import build
from scenarios.loading.loader import load
from twin.catalog.formats.reader import read_catalog


@pytest.fixture(scope="session")
def posed():
    """OSCaR's problem before the launch, by default on the synthetic cloud."""
    return lambda changes={}, catalog=(): first_problem_of(build(load("oscar", catalog, None, changes)))


@pytest.fixture(scope="session")
def catalog_2019(data):
    return read_catalog([data / "catalogs" / "catalog-2019-12.3le.gz"])
