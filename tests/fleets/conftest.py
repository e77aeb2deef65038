import pytest

from tests.fleets.small import flown


@pytest.fixture(scope="session")
def crowded():
    """Four chasers that share one depot with one port, one antenna and one slow operator."""
    return flown(
        4,
        {
            "fleet.depots.ports": 1,
            "ground.station_count": 1,
            "ground.operators": 1,
            "ground.operator_delay_h": 6,
        },
    )
