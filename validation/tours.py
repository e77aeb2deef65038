"""Tours against Hudnut (2021) and Sprague (2016), and OSCaR's plans against its flights."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import netsail
from twin.catalog.catalog import Catalog
from twin.catalog.formats.reader import read_catalog
from validation.check import IN_CI, Check, data_folder, percent_off

HUDNUT = {"epoch": "2019-12-22"}
CHEAPEST_M_S = {2: 158.9, 3: 200.1, 4: 278.5}
"""By an independent script of his method, on the same catalog."""
TABLE_2_M_S = {
    ("AY", "BMF"): (159.9, 63),
    ("BQ", "ANC"): (207.0, 158),
    ("AEF", "BXU"): (132.9, 97),
    ("AJX", "BRF"): (197.5, 146),
    ("AZV", "ZM"): (142.9, 165),
    ("BLJ", "CT"): (182.7, 190),
    ("BMF", "AY"): (199.8, None),
    ("CAH", "BLV"): (214.0, 132),
    ("CBT", "ALT"): (99.8, 73),
    ("CFR", "DLT"): (105.7, 57),
    ("DDV", "DYC"): (126.0, 83),
    ("DVV", "AZB"): (129.7, 64),
}
"""Pieces of 1999-025: Sprague's cost, and an independent script's Lambert arc to SGP4's end point."""
_ORBITS, _ORBITS_IN_CI = 30, 8


def catalog(name: str) -> Catalog:
    return read_catalog([data_folder() / "catalogs" / name])


def spragues_hops() -> dict[tuple[str, ...], dict[str, Any]]:
    """The first hop of every greedy tour in his own file, by its two pieces."""
    changes = {"epoch": "2016-01-01", "plan.budget_m_s": 220}
    cloud = catalog("fengyun-1c-debris-2016-02.3le")
    found = netsail.plan("meridius", catalog=cloud, overrides=changes, method="greedy-hcw").summary
    pieces = {each["id"]: each["designator"].removeprefix("1999-025") for each in found["objects"]}
    return {tuple(pieces[id] for id in tour["targets"][:2]): tour["legs"][1] for tour in found["tours"]}


def rideshare(number: int) -> dict[str, Any]:
    """A drawn start orbit, in one of the bands where debris is thick."""
    draw = np.random.default_rng([2021, number])
    return {
        "insertion.altitude_km": round(draw.uniform(680, 880)),
        "insertion.eccentricity": round(draw.uniform(0, 0.14) ** 2, 4),
        "insertion.inclination_deg": round(float(draw.choice([74.0, 82.5, *draw.uniform(98, 99.3, 4)])), 2),
        "insertion.raan_deg": round(draw.uniform(0, 360)),
        "insertion.arg_perigee_deg": round(draw.uniform(0, 360)),
    }


def checks() -> Iterator[Check]:
    yield from _hudnut()
    yield from _sprague()
    yield from _flights()


def _hudnut() -> Iterator[Check]:
    objects = catalog("catalog-2019-12.3le.gz")
    for budget_m_s, targets in (500, 35), (1000, 133):
        changes = HUDNUT | {"plan.budget_m_s": budget_m_s}
        found = netsail.plan(catalog=objects, overrides=changes, method="node-to-node").summary
        yield Check(
            f"node-to-node: targets within {budget_m_s} m/s", found["reachable"], "", targets + 1, targets - 1
        )
    for captures, cost_m_s in CHEAPEST_M_S.items():
        ours_m_s = found["cheapest_tours"][captures - 1]["delta_v_m_s"]
        yield Check(f"node-to-node: cheapest {captures}", ours_m_s, "m/s", cost_m_s + 0.5, cost_m_s - 0.5)
    best = netsail.plan(catalog=objects, overrides=HUDNUT).summary["tours"][0]
    yield Check(f"drift: {best['targets']} in {best['days']:.0f} days", best["delta_v_m_s"], "m/s", 180)
    flown = netsail.run("oscar", catalog=objects, overrides=HUDNUT).summary
    spent = flown["delta_v_m_s"]
    yield Check("flown: captures", len(flown["captures"]), "", at_least=4)
    name = (
        f"flown: {spent['transfer_flown']:.1f} m/s against the plan, and {spent['close_range']:.1f} close in"
    )
    yield Check.within(name, percent_off(spent["transfer_flown"], best["delta_v_m_s"]), "%", 10)


def _sprague() -> Iterator[Check]:
    hops = spragues_hops()
    yield Check("greedy-hcw: pairs of table 2 found, of 12", len(hops.keys() & TABLE_2_M_S), "", at_least=7)
    for pair, (paper_m_s, _) in TABLE_2_M_S.items():
        if hop := hops.get(pair):
            name = f"{' to '.join(pair)}: paper {paper_m_s}, Lambert {hop['lambert_m_s']:.1f}, HCW"
            yield Check(name, hop["delta_v_m_s"], "m/s")


def _flights() -> Iterator[Check]:
    """Each orbit has a seed of its own. Those with no tour of four in the year are not flown."""
    objects, captures, errors, errors_in_flight = catalog("catalog-2025-03.3le.gz"), [], [], []
    orbits = _ORBITS_IN_CI if IN_CI else _ORBITS
    for number in range(orbits):
        inputs: dict[str, Any] = {"catalog": objects, "seed": number, "overrides": rideshare(number)}
        if (plan := netsail.plan("oscar", **inputs).summary)["feasible"]:
            flown = netsail.run("oscar", **inputs).summary
            spent = flown["delta_v_m_s"]
            captures.append(len(flown["captures"]))
            errors.append(abs(percent_off(spent["transfer_flown"], plan["tours"][0]["delta_v_m_s"])))
            errors_in_flight.append(abs(percent_off(spent["transfer_flown"], spent["transfer_planned"])))
    yield Check(f"{orbits} drawn orbits: with a tour of four", len(captures), "")
    yield Check(
        "of those, flown with four captures", 100 * captures.count(4) / len(captures), "%", at_least=90
    )
    for name, off in ("the plan before launch", errors), ("the plan on the first day", errors_in_flight):
        yield Check(f"flown against {name}: median", float(np.median(off)), "%", 10)
        yield Check(f"flown against {name}: worst", max(off), "%")
        yield Check(f"flown against {name}: beyond 10 %", sum(each > 10 for each in off), "")
