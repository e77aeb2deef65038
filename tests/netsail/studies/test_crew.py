"""`lifetime`, `conjunctions` and `size` give the same answers wherever their work is done."""

import os
import time

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import netsail
from netsail.workers import crew
from netsail.workers.crew import Crew
from tests.support.aimed import write_sets
from twin.catalog.synthetic import synthetic_catalog


def test_a_scheduler_predicts_the_same_lifetimes(scheduler):
    objects = synthetic_catalog().select(np.arange(5))
    here, there = (
        netsail.lifetime(objects, mass_kg=1, area_m2=1, **where)
        for where in ({"workers": 1}, {"scheduler": scheduler})
    )
    assert here.objects["reentry"].notna().any()
    assert_frame_equal(here.objects, there.objects)


@pytest.mark.parametrize("rows", [[], [0]])
def test_a_scheduler_finds_the_same_approaches(scheduler, rows, tmp_path):
    catalog = synthetic_catalog()
    file = write_sets(tmp_path / "cloud.json", catalog)
    options = {"catalog": file, "object": catalog.id[rows].tolist(), "days": 1 if rows else 0.1}
    here, there = (
        netsail.conjunctions(**options, within_km=100 if rows else 20, **where).events
        for where in ({"workers": 1}, {"scheduler": scheduler})
    )
    assert len(here)
    assert_frame_equal(here, there)


def test_a_scheduler_sizes_the_same_craft(scheduler, short):
    here, there = (
        netsail.size(free=["craft.power.battery_wh"], runs=3, overrides=short, **where)
        for where in ({"workers": 1}, {"scheduler": scheduler})
    )
    assert here.summary["flights"]["in_all"] >= 3
    assert (here.scenario, here.summary["flights"]) == (there.scenario, there.summary["flights"])


def test_long_work_is_shared_with_local_workers_and_comes_back_in_order(monkeypatch):
    monkeypatch.setattr(crew, "WORTH_SHARING_S", 0.0)

    def job(item):
        time.sleep(0.05)
        return item, os.getpid()

    items, places = [], set()
    with Crew(workers=2) as two:
        for item, place in two.map(job, range(5000)):
            items.append(item)
            places.add(place)
            if len(places) == 2:
                break
    assert items == list(range(len(items)))
    assert len(places) == 2


def test_short_work_stays_in_this_process():
    with Crew(workers=2) as two:
        assert set(two.map(lambda _: os.getpid(), range(20))) == {os.getpid()}


@pytest.mark.parametrize("command", ["lifetime", "conjunctions", "size"])
def test_workers_and_a_scheduler_exclude_each_other(command):
    with pytest.raises(netsail.InputError, match="brings its own workers"):
        getattr(netsail, command)(workers=2, scheduler="tcp://127.0.0.1:1")
