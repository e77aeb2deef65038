"""The result of planning."""

from collections.abc import Sequence
from functools import cached_property, partial

import pandas as pd

from netsail.output.content import Overview, Section
from netsail.plans.figures import plan_figures
from netsail.plans.overview import plan_overview
from netsail.result import Result, Tables

_OUTLINE = ["targets", "delta_v_m_s", "days"]


class Plan(Result):
    """What `plan` found. Its tables follow from its summary."""

    summary_file = "plan.json"
    csv_options = {"date_format": "%Y-%m-%dT%H:%M:%SZ"}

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

    def overview(self) -> Overview:
        return plan_overview(self.summary)

    def _derived_tables(self) -> Tables:
        return {
            name: partial(getattr, self, name) for name in ("tours", "legs", "objects", "trade", "counts")
        }

    def _report_sections(self, overview: Overview) -> Sequence[Section]:
        figures = plan_figures(self.summary)
        return [
            *overview.sections[:1],
            *[Section("Plots", figures=figures)] * bool(figures),
            *overview.sections[1:],
        ]
