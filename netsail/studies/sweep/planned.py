"""A sweep whose points are planned and not flown: which launch orbit, node, date or budget gives the best tour?"""

from dataclasses import dataclass
from typing import Any, ClassVar

from netsail.output.content import Section
from netsail.output.formatting import count_of
from netsail.plans.api import check_plannable, plan_setup
from netsail.studies.baseline import Case
from netsail.studies.design import Row, chosen_node
from netsail.studies.result import Study, records
from netsail.studies.sweep.design import SweepDesign
from netsail.studies.sweep.figures import across_grid
from netsail.studies.text import Conclusion, label, shown
from twin.core.errors import InputError

_MEASURES = ("captures", "delta_v_m_s", "days", "value", "reachable", "cheapest_m_s")


@dataclass(frozen=True)
class PlanSweepDesign(SweepDesign):
    kind: ClassVar[str] = "plan-sweep"
    verb: ClassVar[str] = "plan"

    def check(self) -> None:
        if self.baseline.faults:
            raise InputError("--fault", "a plan has no faults", "Leave out --fault, or --plan.")
        super().check()
        for case in map(self.case, range(0, len(self), self.seeds)):
            check_plannable(self.baseline.setup(case))

    def measure(self, case: Case) -> Row:
        """The best of the longest tours."""
        setup = self.baseline.setup(case)
        summary = plan_setup(setup).summary
        tour: dict[str, Any] = max(summary["tours"], key=lambda tour: len(tour["targets"]), default={})
        targets = tour.get("targets", [])
        cheapest = summary["cheapest"] or {}
        return {
            "feasible": summary["feasible"],
            "reason": summary["reason"],
            "captures": len(targets),
            "targets": " ".join(map(str, targets)),
            "delta_v_m_s": tour.get("delta_v_m_s"),
            "days": tour.get("days") if summary["method"] == "drift" else None,
            "value": tour.get("value"),
            "reachable": summary["reachable"],
            "cheapest_m_s": cheapest.get("delta_v_m_s"),
            **chosen_node(setup, summary),
        }


class PlanSweep(Study[PlanSweepDesign]):
    title: ClassVar[str] = "Sweep of plans"

    def _findings(self, design: PlanSweepDesign) -> dict[str, Any]:
        rows = records(self.table.drop(columns="outcome"))
        tours = [row for row in rows if row.get("captures")]
        best = min(tours, key=lambda row: (-row["captures"], row["delta_v_m_s"]), default=None)
        return {"best": best, "rows": rows}

    def _worded(self) -> Conclusion:
        plans = self._flown
        keys = list(self.summary["settings"]["vary"])
        measures = [name for name in _MEASURES if plans[name].notna().any()]
        named = self._naming_columns()
        section = Section(
            "The best tour from each point",
            [*named, *map(label, measures), "Targets"],
            [
                [*(str(row[key]) for key in named), *(shown(row[name]) for name in measures), row["targets"]]
                for row in records(plans)
            ],
            "The best point is the one with the most captures, and then the least ΔV.",
            [across_grid(plans, keys, name) for name in measures if plans[name].nunique() > 1],
        )
        feasible = int(plans["feasible"].sum())
        return Conclusion(
            self._headline(named),
            "good" if feasible == len(plans) else "mixed" if feasible else "bad",
            [section],
            {"Every capture is feasible in": f"{feasible:,} of {count_of(len(plans), 'plan')}"},
        )

    def _listed(self) -> list[str]:
        return ["run", *self._naming_columns(), "reason"]

    def _naming_columns(self) -> list[str]:
        settings = self.summary["settings"]
        return [*settings["vary"], *["seed"] * (settings["seeds"] > 1)]

    def _headline(self, keys: list[str]) -> str:
        if (best := self.summary["best"]) is None:
            return "No tour is feasible from any point."
        point = ", ".join(f"{key} = {best[key]}" for key in keys)
        return f"Best at {point}: {count_of(best['captures'], 'capture')} for {best['delta_v_m_s']:.1f} m/s."
