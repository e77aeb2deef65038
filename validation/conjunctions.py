"""Probabilities of collision against NASA CARA's and Alfano's, and screening against a search at every second."""

import time
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

import netsail
from netsail.screening.messages import encounter_of
from twin.astro.constants import DAY_S, EARTH_RADIUS_M
from twin.catalog.batch_sgp4 import Propagators
from twin.catalog.catalog import Catalog
from twin.catalog.formats.reader import read_catalog
from twin.files.cdm import read_messages
from twin.files.user_file import UserFile
from twin.risk.probability import probability_of
from twin.risk.screening import Approaches, path_of, screen_all, screen_path
from validation.check import IN_CI, Check, data_folder, percent_off

WITHIN_M = 50e3 if IN_CI else 5e3
"""The hour that CI screens would hold next to no approach within 5 km."""
_HALF_SECOND_M = 11.5e3
"""The furthest that two objects can part in half a second."""


def _cara() -> Iterator[Check]:
    folder = data_folder() / "conjunctions" / "cara"
    expected = pd.read_csv(folder / "expected.csv")
    rows = []
    for name in expected["Conjunction_ID"]:
        started_s = time.perf_counter()
        (event,) = netsail.conjunctions(folder / f"{name}.cdm").summary["events"]
        rows.append(event | {"took_s": time.perf_counter() - started_s})
    found = pd.DataFrame(rows)
    flat = percent_off(found["probability_2d"], expected["Pc2D"])[expected["Pc2D"] > 1e-10].abs()
    reported = percent_off(found["probability"], expected["PcSDMC"]).abs()
    yield Check(f"CARA: the 2-D probability, worst of {len(flat)} above 1e-10", flat.max(), "%", 0.5)
    yield Check(
        "CARA: the reported one within 10 % of Monte Carlo, of 27", (reported < 10).sum(), "", at_least=25
    )
    yield Check("CARA: its error, worst", reported.max(), "%")
    agree = (found["method"] == "3-D") == (expected["ViolationsPc2D"] > 0)
    yield Check("CARA: the same verdict on the 2-D method, of 27", agree.sum(), "", at_least=25)
    yield Check("CARA: the time of one, worst", found["took_s"].max(), "s")


def _alfano() -> Iterator[Check]:
    """In case 11 the two never part, so the probability grows with the span. His value is that of half his span."""
    folder = data_folder() / "conjunctions" / "alfano"
    for row in pd.read_csv(folder / "expected.csv").itertuples():
        if not (file := folder / f"AlfanoTestCase{row.CaseNumber:02}.cdm").exists():
            continue
        encounter, _ = encounter_of(read_messages(UserFile.read(file))[0])
        for span_s in [row.FinalTime_s, *[row.FinalTime_s / 2] * (row.CaseNumber == 11)]:
            found = probability_of(encounter, span_s)
            name = f"Alfano {row.CaseNumber}, ± {span_s:.0f} s: {found.value:.4g} against {row.PcMC1e8:.4g}"
            explained = row.CaseNumber == 11 and span_s == row.FinalTime_s
            off = percent_off(found.value, row.PcMC1e8)
            yield Check(name, off, "%") if explained else Check.within(name, off, "%", 10)


def by_brute_force(catalog: Catalog, start_s: float, span_s: int, within_m: float = WITHIN_M) -> pd.DataFrame:
    """Each pair is looked at every second, and its path between is taken as straight. A row is a minimum."""
    objects, rows = Propagators(catalog), []
    for seconds in np.array_split(np.arange(span_s + 1.0), span_s // 2000 + 1):
        for second, r, v in zip(
            seconds, *(each.swapaxes(0, 1) for each in objects.states(start_s + seconds)), strict=True
        ):
            aloft = np.flatnonzero(np.isfinite(r[:, 0]))
            for first, other in aloft[
                KDTree(r[aloft]).query_pairs(within_m + _HALF_SECOND_M, output_type="ndarray")
            ]:
                apart, closing = r[other] - r[first], v[other] - v[first]
                ahead_s = -(apart @ closing) / (closing @ closing + 1e-30)
                ahead_s = np.clip(ahead_s, max(-0.5, -second), min(0.5, span_s - second))
                rows.append(
                    (first, other, second, second + ahead_s, np.linalg.norm(apart + closing * ahead_s))
                )
    near = pd.DataFrame(rows, columns=["first", "other", "second", "time_s", "miss_m"])
    near = near.sort_values(["first", "other", "second"]).query("0 < miss_m < @within_m")
    passes = (near[["first", "other"]].diff().any(axis=1) | (near["second"].diff() > 1)).cumsum()
    return near.loc[near.groupby(passes)["miss_m"].idxmin()]


def missed(truth: pd.DataFrame, found: Approaches, start_s: float) -> int:
    """A slow pair's minimum is flat, so it may be a minute away."""
    pairs = np.sort(found.rows)
    return sum(
        not (
            (pairs == (row.first, row.other)).all(axis=1)
            & (np.abs(found.instants_s - start_s - row.time_s) < 60)
            & (np.abs(found.misses_m - row.miss_m) < 1.0)
        ).any()
        for row in truth.itertuples()
    )


def _screening() -> Iterator[Check]:
    """Few of 500 objects from the whole catalog ever meet, so as many again are drawn from its most crowded shell."""
    catalog = read_catalog([data_folder() / "catalogs" / "catalog-2025-03.3le.gz"])
    start_s, span_s = catalog.median_epoch_s, int(DAY_S) // (24 if IN_CI else 1)
    crowded = np.abs(catalog.semi_major_axis_m - EARTH_RADIUS_M - 545e3) < 20e3
    for name, rows in ("all", np.arange(len(catalog))), ("525 to 565 km", np.flatnonzero(crowded)):
        drawn = catalog.select(np.sort(np.random.default_rng(18).choice(rows, 500, replace=False)))
        truth, objects = by_brute_force(drawn, start_s, span_s), Propagators(drawn)
        found = screen_all(objects, start_s, start_s + span_s, WITHIN_M)
        yield Check(f"500 of {name}: approaches missed", missed(truth, found, start_s), "", 0)
        yield Check("  there to be found", len(truth), "", at_least=1)
        yield Check("  found besides", len(found.rows) - len(truth), "")
        alone = 0
        for row, own in list(truth.groupby("first"))[:40]:
            found = screen_path(path_of(drawn, row), objects, start_s, start_s + span_s, WITHIN_M)
            alone += missed(own, found._replace(rows=np.where(found.rows < 0, row, found.rows)), start_s)
        yield Check("  missed by up to 40 of them, each screened alone", alone, "", 0)


def checks() -> Iterator[Check]:
    yield from _cara()
    yield from _alfano()
    yield from _screening()
