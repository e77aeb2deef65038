"""Monitors watch every phase, unless one of its tags excuses it."""

import pytest

import netsail
from scenarios.loading.extensions import restoring_registries

SPIRAL = {"craft.ion_thruster.fitted": True, "phases.orbit_raising.altitude_km": 2000}
LOW = {"fault_handling.monitors.low_charge.below": 1.5}
FULL = {"fault_handling.monitors.wheels_full.above": -1, "fault_handling.monitors.wheels_full.for_s": 10}
"""Limits that every craft breaks, so that a monitor trips whenever it is armed."""


def alarms_in(phase, changes, faults=(), tags=()):
    with restoring_registries():

        @netsail.phase(netsail.Settings, tags=tags)
        def rest(craft, settings):
            yield from netsail.coast(craft, craft.now_s + 20_000)

        phases = {"mission.phases": ["insertion", "detumble", phase], "mission.max_years": 0.01}
        run = netsail.run("meridius", overrides=phases | changes | {"start.phase": phase}, faults=faults)
    return " ".join(run.events.query("kind == 'alarm'")["text"])


@pytest.mark.parametrize(("phase", "craft"), [("rest", {}), ("orbit_raising", SPIRAL)])
@pytest.mark.parametrize(
    ("limits", "fault", "words"),
    [(LOW, None, "nearly flat"), (FULL, None, "saturated"), ({}, "panel.lost", "panels give less")],
)
def test_a_spiral_and_a_users_phase_are_watched(phase, craft, limits, fault, words):
    assert words in alarms_in(phase, craft | limits, [f"{fault}@+10"] if fault else [])


def test_a_tag_excuses_a_users_phase():
    assert not alarms_in("rest", LOW, tags=["capture"])
