"""OSCaR's tethers from Hudnut's orbit, against an independent estimate for passive tapes, and with an emitter."""

from collections.abc import Iterator

import netsail
from twin.astro.constants import DAY_S
from twin.astro.time import parse_utc
from validation.check import IN_CI, Check, data_folder

ESTIMATE_MA = 0.1
ESTIMATE_DAYS = (318, 455)
EMITTER = {"craft.tether.emitter_w": 2.0}


def checks() -> Iterator[Check]:
    for row in _releases({}):
        name = f"Object {row['target']}, passive"
        yield Check(
            f"{name}: mean current", 1e3 * row["tether_current_a"], "mA", 2 * ESTIMATE_MA, ESTIMATE_MA / 2
        )
        yield Check(
            f"{name}: time to re-entry", _days(row), "days", 2 * ESTIMATE_DAYS[1], ESTIMATE_DAYS[0] / 2
        )
        yield Check(f"{name}: height taken by the current", row["tether_current_km"], "km")
        yield Check(f"{name}: chance of a cut", 100 * row["tether_cut_chance"], "%")
    for row in [] if IN_CI else _releases(EMITTER):
        current = f"{1e3 * row['tether_current_a']:.1f} mA"
        yield Check(f"Object {row['target']}, with an emitter of 2 W and {current}", _days(row), "days")


def _releases(changes: dict) -> list[dict]:
    catalog = data_folder() / "catalogs" / "catalog-2019-12.3le.gz"
    return netsail.run("oscar", catalog=catalog, overrides={"epoch": "2019-12-22", **changes}).summary[
        "releases"
    ]


def _days(row: dict) -> float:
    return (parse_utc(row["reentry"]) - parse_utc(row["time"])) / DAY_S if row["reentry"] else float("inf")
