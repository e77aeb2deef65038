"""ADReS-A on three real catalogs, eight years apart, with no key changed. Its paper asks for five stages a year."""

from collections.abc import Iterator

import netsail
from twin.astro.constants import DAY_S
from validation.check import IN_CI, Check, data_folder

CATALOGS = ("2017-04", "2019-12", "2025-03")
_CATALOGS_IN_CI = ("2019-12",)
"""The tests fly that of 2025."""


def checks() -> Iterator[Check]:
    for date in _CATALOGS_IN_CI if IN_CI else CATALOGS:
        run = netsail.run("adres-a", catalog=data_folder() / "catalogs" / f"catalog-{date}.3le.gz")
        entries_s = run.events.loc[run.events["kind"] == "kit_entry", "time_s"]
        node_deg = run.summary["insertion"]["raan_deg"]
        yield Check(
            f"{date}: stages brought down, from a node of {node_deg:.2f}°", len(entries_s), "", at_least=5
        )
        yield Check(f"{date}: the last is down after", entries_s.max() / DAY_S, "days", at_most=365)
        yield Check(f"{date}: propellant left for disposal", run.summary["margins"]["propellant_kg"], "kg")
