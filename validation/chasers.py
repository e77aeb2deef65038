"""Chasers drawn from ordinary parts, flown on a real catalog with nothing stated but their hardware and orbit.

`NETSAIL_DRAW` chooses another draw. One that `plan` turns down is flown again with no reserves, and counts as sound
if it then captures.
"""

import os
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import tomli_w

import netsail
from twin.catalog.catalog import Catalog
from validation.check import IN_CI, Check
from validation.drawn_craft import drawn_chaser
from validation.tours import catalog

_CHASERS, _CHASERS_IN_CI = 100, 12
_NO_RESERVES = {"phases.tracking.reserve_m_s": 0.0, "plan.capture_allowance_m_s": 0.0}


class Trial(NamedTuple):
    feasible: bool
    captured: bool = False
    as_planned: bool = False
    alarmed: bool = False
    collided: bool = False


@cache
def _catalog() -> Catalog:
    return catalog("catalog-2025-03.3le.gz")


def trial(seed: int, number: int) -> Trial:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "chaser.toml"
        path.write_text(tomli_w.dumps(drawn_chaser(seed, number)))
        plan = netsail.plan(path, catalog=_catalog(), overrides={"plan.tours": 1}).summary
        changes = {} if plan["feasible"] else _NO_RESERVES
        flown = netsail.run(path, catalog=_catalog(), overrides=changes).summary
    allowed_m_s = 1.1 * plan["tours"][0]["delta_v_m_s"] + 2 if plan["feasible"] else 0.0
    return Trial(
        plan["feasible"],
        captured=bool(flown["captures"]),
        as_planned=bool(flown["captures"]) and flown["delta_v_m_s"]["transfer_flown"] <= allowed_m_s,
        alarmed=bool(flown["alarms"]),
        collided=flown["outcome"] == "collision",
    )


def checks() -> Iterator[Check]:
    _catalog()
    seed = int(os.environ.get("NETSAIL_DRAW", "1"))
    count = _CHASERS_IN_CI if IN_CI else _CHASERS
    with ProcessPoolExecutor() as pool:
        trials = list(pool.map(partial(trial, seed), range(count)))
    flown = [each for each in trials if each.feasible]
    refused_sound = sum(each.captured for each in trials if not each.feasible)

    def percent(field: str) -> float:
        return 100 * sum(getattr(each, field) for each in flown) / len(flown)

    yield Check(f"{count} chasers of draw {seed}: called feasible", len(flown), "")
    yield Check("of those, captured", percent("captured"), "%", at_least=95)
    yield Check(
        "captured, with transfers within 1.1 times the plan and 2 m/s",
        percent("as_planned"),
        "%",
        at_least=90,
    )
    yield Check("raised an alarm, with no fault", percent("alarmed"), "%", at_most=2)
    yield Check("collisions, of all", sum(each.collided for each in trials), "", at_most=0)
    sound = refused_sound + sum(each.captured for each in flown)
    yield Check("turned down, of those that can capture", 100 * refused_sound / sound, "%", at_most=10)
