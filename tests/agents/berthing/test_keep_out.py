"""The keep-out sphere and the last hold point bind the inspection and the departure. Ranges are the truth's."""

import numpy as np
import pytest

from agents.procedures.routines import coast
from netsail.flights.closest_range import closest_range_m
from netsail.flights.summary import summarise
from tests.support.close import STAGE, flown
from twin.astro.constants import DAY_S

UP_TO_INSPECTION = ["insertion", "detumble", "tracking", "rendezvous", "inspection"]


def held(hold_m, keep_out_m, *faults, **changes):
    """Flown from the last hold point."""
    rendezvous = {"hold_points_m": [2000, hold_m], "keep_out_m": keep_out_m}
    return flown(*faults, insertion__behind_km=hold_m / 1e3, phases__rendezvous=rendezvous, **changes)


def closest(mission):
    return {row["name"]: row["closest_range_m"] for row in summarise(mission)["phases"]}


def ranges_m(mission, after_s):
    samples = mission.vehicle.archive.table()
    return np.linalg.norm(samples["offset_lvlh_m"][samples["time_s"] >= after_s], axis=1)


@pytest.mark.parametrize("seed", range(4))
def test_an_inspection_stays_at_the_last_hold_point(seed):
    draw = np.random.default_rng(seed)
    keep_out_m = draw.uniform(15, 60)
    hold_m = keep_out_m * draw.uniform(1.2, 2)
    mission = held(
        hold_m, keep_out_m, insertion__near_target=STAGE + seed, mission={"phases": UP_TO_INSPECTION}
    )
    assert mission.world.events.of_kind("inspected")
    assert closest(mission)["inspection"] == pytest.approx(hold_m, rel=0.07)


def test_with_no_contact_to_follow_a_craft_inside_the_sphere_backs_out():
    mission = held(12, 25, mission={"phases": UP_TO_INSPECTION}, phases__inspection__light_min=60)
    assert closest(mission)["inspection"] > 11.8
    assert ranges_m(mission, mission.craft.now_s - 600).min() > 25


def test_only_the_approach_goes_inside_and_the_departure_stays_outside():
    mission = held(110, 90)
    assert closest(mission)["inspection"] > 100
    assert closest(mission)["approach"] < 7
    assert mission.world.events.of_kind("kit_fixed")
    assert np.nanmin(ranges_m(mission, mission.world.events.of_kind("ellipse")[0].time_s)) > 90


def test_an_inspection_that_is_broken_off_leaves_without_entering_the_sphere():
    mission = held(70, 60, phases__inspection={"light_min": 130, "patience_h": 0.5})
    assert "usable light" in mission.craft.memory.failure
    clock = mission.world.clock
    clock.run(until=clock.process(coast(mission.craft, clock.now + DAY_S)))
    assert np.nanmin(ranges_m(mission, 0.0)) > 60


def test_a_target_too_small_to_inspect_from_there_names_the_keys():
    mission = held(70, 60, craft__pose_finder__least_pixels=1000, phases__inspection__patience_h=0.2)
    assert "no pose from 70 m" in mission.craft.memory.failure
    assert "hold_points_m" in mission.craft.memory.failure


def test_the_closest_range_finds_a_pass_between_samples_and_keeps_to_its_span():
    samples = np.zeros(5, [("time_s", float), ("offset_lvlh_m", float, 3)])
    samples["time_s"] = [0, 10, 20, 30, 5000]
    samples["offset_lvlh_m"] = [[np.nan] * 3, [3, -40, 4], [3, 30, 4], [0, 12, 5], [0, -12, -5]]
    assert closest_range_m(samples, 0, 5) is None
    assert closest_range_m(samples, 0, 20) == pytest.approx(5)
    assert closest_range_m(samples, 20, None) == pytest.approx(13)
