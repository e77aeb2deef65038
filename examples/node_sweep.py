"""Which node should OSCaR be launched to? After figure B.2 of Hudnut (2021), with the tours that drift finds.

    python examples/node_sweep.py [CATALOG [EPOCH]]

`netsail sweep oscar --plan --vary insertion.raan_deg=0..330:30` does the same on every core, with plots.
"""

import sys
from collections.abc import Iterable

import pandas as pd

import netsail


def node_sweep(
    catalog: str | None = None, epoch: str | None = None, nodes_deg: Iterable[int] = range(0, 360, 30)
) -> pd.DataFrame:
    rows = []
    for node_deg in nodes_deg:
        launch = {"insertion.raan_deg": node_deg, "plan.budget_m_s": 500, "plan.tours": 1}
        direct, drifting = (
            netsail.plan(
                "oscar",
                catalog=catalog or (),
                overrides=launch | ({"epoch": epoch} if epoch else {}),
                method=method,
            ).summary
            for method in ("node-to-node", "drift")
        )
        rows.append(
            {
                "node_deg": node_deg,
                "within_500_m_s": direct["reachable"],
                "four_direct_m_s": cheapest_four(direct),
                "four_drifting_m_s": cheapest_four(drifting),
            }
        )
    return pd.DataFrame(rows)


def cheapest_four(plan: dict) -> float:
    costs_m_s = [tour["delta_v_m_s"] for tour in plan["tours"] if len(tour["targets"]) == 4]
    return min(costs_m_s, default=float("nan"))


if __name__ == "__main__":
    print(node_sweep(*sys.argv[1:3]).to_string(index=False, float_format="{:.0f}".format, na_rep="none"))
