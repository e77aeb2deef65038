"""Plan a tour, or loiter and take what comes near, as Sprague (2016) proposes? OSCaR flies both.

python examples/opportunist.py [CATALOG [EPOCH]]
"""

import sys
from collections.abc import Iterable

import pandas as pd

import netsail


def compare(
    catalog: str | None = None, epoch: str | None = None, limits_m_s: Iterable[int] = (60, 90, 120)
) -> pd.DataFrame:
    strategies = {"drift tour": {}} | {
        f"opportunist, {limit} m/s": {
            "phases.tracking.strategy": "opportunistic",
            "phases.tracking.opportunity_m_s": limit,
        }
        for limit in limits_m_s
    }
    rows = []
    for name, changes in strategies.items():
        run = netsail.run(
            "oscar", catalog=catalog or (), overrides=changes | ({"epoch": epoch} if epoch else {})
        )
        rows.append(
            {
                "strategy": name,
                "captures": len(run.captures),
                "transfers_m_s": run.summary["delta_v_m_s"]["transfer_flown"],
                "days": run.events.query("kind == 'capture'")["time_s"].max() / 86400,
            }
        )
    return pd.DataFrame(rows)


if __name__ == "__main__":
    print(compare(*sys.argv[1:3]).to_string(index=False, float_format="{:.0f}".format, na_rep="none"))
