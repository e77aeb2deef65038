"""What an approach study shows."""

from collections.abc import Mapping
from typing import Any, ClassVar

import pandas as pd

from netsail.output.content import Figure, Section
from netsail.output.formatting import count_of
from netsail.result import Tables
from netsail.studies.approaches.design import ApproachDesign
from netsail.studies.result import Study
from netsail.studies.statistics import CONFIDENCE, share, spread
from netsail.studies.text import OUTCOME_COLOURS, Conclusion, interval, percent, shown

_SPREADS = {
    "tumble_deg_s": "Tumble (°/s)",
    "propellant_kg": "Propellant (kg)",
    "time_in_box_s": "Time allowed in the box (s)",
    "least_range_m": "Least range in the day after an abort (m)",
    "predicted_clearance_m": "Clearance at 3σ, as predicted (m)",
}
_AFTER_A_FAILURE = ("least_range_m", "predicted_clearance_m")
_SHARES = {"berthed": "Berthed without a failure", "contact": "Contact after a failure"}


class Approaches(Study[ApproachDesign]):
    """Its table has a row for each trial."""

    title: ClassVar[str] = "Approaches to tumbling targets"
    colours: ClassVar[Mapping[str, str]] = {
        "berthed": OUTCOME_COLOURS["success"],
        "aborted": OUTCOME_COLOURS["aborted"],
        "no-go": OUTCOME_COLOURS["partial"],
        "contact": OUTCOME_COLOURS["collision"],
    }
    summary_file = "approaches.json"

    def _findings(self, design: ApproachDesign) -> dict[str, Any]:
        trials = self._flown.reindex(columns=["failure", "outcome", *_SPREADS])
        healthy = trials[trials["failure"].isna()]
        failed = trials[trials["failure"].notna()]
        return {
            "synthetic": design.baseline.catalog.synthetic,
            "runs": design.runs,
            "without_failure": self._counts(healthy),
            "with_failure": self._counts(failed),
            "by_failure": {name: self._counts(part) for name, part in failed.groupby("failure")},
            "berthed": share(self._counts(healthy)["berthed"], len(healthy)),
            "contact": share(self._counts(failed)["contact"], len(failed)),
            **{name: spread((failed if name in _AFTER_A_FAILURE else healthy)[name]) for name in _SPREADS},
        }

    def _counts(self, trials: pd.DataFrame) -> dict[str, int]:
        return {outcome: int((trials["outcome"] == outcome).sum()) for outcome in self.colours}

    def _worded(self) -> Conclusion:
        summary = self.summary
        healthy = summary["without_failure"]
        failed = summary["with_failure"]
        groups = {"No failure": healthy, "A failure": failed}
        groups |= {f"  {name}": counts for name, counts in summary["by_failure"].items()}
        outcomes = [[name, *map(str, counts.values())] for name, counts in groups.items()]
        spreads = [
            [name, *(shown(summary[key][column]) for column in ("least", "median", "most"))]
            for key, name in _SPREADS.items()
            if summary[key]["runs"]
        ]
        all_berthed = healthy["berthed"] == sum(healthy.values())
        return Conclusion(
            f"Berthed in {healthy['berthed']:,} of {count_of(sum(healthy.values()), 'trial')} without a failure. "
            f"Contact in {failed['contact']:,} of {sum(failed.values()):,} with one.",
            "bad" if healthy["contact"] or failed["contact"] else "good" if all_berthed else "mixed",
            [
                Section("Outcomes", ["", *self.colours], outcomes),
                Section("Spreads", ["", "Least", "Median", "Most"], spreads, figures=self._figures()),
            ],
            {
                name: f"{percent(summary[key]['share'])} ({interval(summary[key])} at {CONFIDENCE:.0%})"
                for key, name in _SHARES.items()
                if summary[key]["share"] is not None
            },
        )

    def _figures(self) -> list[Figure]:
        pairs = ("tumble_deg_s", "propellant_kg"), ("failure_s", "least_range_m")
        titles = _SPREADS | {
            "failure_s": "Failure, from the start of the approach (s)",
            "least_range_m": "Least range afterwards (m)",
        }
        figures = []
        for x, y in pairs:
            data = [
                {
                    "x": part[x].tolist(),
                    "y": part[y].tolist(),
                    "name": outcome,
                    "mode": "markers",
                    "marker": {"color": self.colours[outcome]},
                }
                for outcome, part in self._flown.dropna(subset=[x, y]).groupby("outcome")
            ]
            axes = {
                "xaxis": {"title": {"text": titles[x]}},
                "yaxis": {"title": {"text": titles[y]}, "rangemode": "tozero"},
            }
            figures += [{"data": data, "layout": axes | {"showlegend": True}}] if data else []
        return figures

    def _listed(self) -> list[str]:
        return ["run", "target", "tumble_deg_s", "failure", "outcome", "reason"]

    def _notes(self) -> list[str]:
        if "catalog" in self.summary:
            return super()._notes()
        targets = "synthetic, not real objects" if self.summary["synthetic"] else "from the given catalog"
        return [f"Targets: {targets}. Seed {self.summary['seed']}."]

    def _derived_tables(self) -> Tables:
        return {"trials": self._trials}

    def _trials(self) -> pd.DataFrame:
        """A trial's own columns come first, and those that every study adds last."""
        own = self.table.columns.drop(["number", "run", "error", "replay"])
        return self.table[["number", *own, "run", "error", "replay"]]
