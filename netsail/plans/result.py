"""The result of planning: as a JSON document, as tables and as a folder."""

import html
import os
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from netsail.folders import publishing, write_csv, write_json
from netsail.plans.page import plan_page
from netsail.plans.words import verdict

_OUTLINE = ["targets", "delta_v_m_s", "days"]


class Plan:
    """What `plan` found. `summary` is the JSON document, and the other attributes are pandas tables of it."""

    def __init__(self, summary: dict[str, Any]) -> None:
        self.summary = summary

    def __repr__(self) -> str:
        return f"<Plan by {self.summary['method']}: {self.summary['reason']}; see .tours and .legs>"

    def _repr_html_(self) -> str:
        outline = self.tours[_OUTLINE].head(10).to_html(float_format="{:.1f}".format)
        return f"<p>{html.escape(verdict(self.summary))}</p>{outline}"

    @cached_property
    def tours(self) -> pd.DataFrame:
        """One row a tour, best first."""
        rows = self.summary["tours"]
        return pd.DataFrame(rows).drop(columns="legs") if rows else pd.DataFrame(columns=_OUTLINE)

    @cached_property
    def legs(self) -> pd.DataFrame:
        """One row a leg. `tour` is its tour's row in `tours`."""
        rows = [
            {"tour": row, **leg} for row, tour in enumerate(self.summary["tours"]) for leg in tour["legs"]
        ]
        if not rows:
            return pd.DataFrame(columns=["tour", "target", "depart", "arrive", "days", "delta_v_m_s"])
        table = pd.DataFrame(rows).drop(columns="burns")
        return table.assign(
            **{key: pd.to_datetime(table[key], format="ISO8601") for key in ("depart", "arrive")}
        )

    @cached_property
    def objects(self) -> pd.DataFrame:
        """The targets of all the tours."""
        return pd.DataFrame(self.summary["objects"])

    @cached_property
    def trade(self) -> pd.DataFrame:
        """From the drift method: the cheapest tour found for each duration."""
        return pd.DataFrame(self.summary["trade"], columns=_OUTLINE)

    @cached_property
    def counts(self) -> pd.DataFrame:
        """From the node-to-node method: how many tours of each length lie within each budget."""
        return pd.DataFrame(self.summary["counts"], columns=["captures", "budget_m_s", "tours"])

    def report(self) -> str:
        """The page that `report.html` holds."""
        return plan_page(self.summary)

    def save(self, out: str | os.PathLike[str], force: bool = False) -> Path:
        """Make a folder with plan.json, report.html, and a CSV file of each table that has rows."""
        with publishing(Path(out), force) as folder:
            write_json(folder / "plan.json", self.summary)
            for name in "tours", "legs", "objects", "trade", "counts":
                if len(table := getattr(self, name)):
                    write_csv(folder / f"{name}.csv", table, date_format="%Y-%m-%dT%H:%M:%SZ")
            (folder / "report.html").write_text(self.report(), encoding="utf-8")
        return Path(out)
