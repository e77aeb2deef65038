"""What a sweep of flown missions shows."""

from typing import Any, ClassVar

import pandas as pd

from netsail.flights.verdict import OUTCOMES
from netsail.output.content import Section, Toned
from netsail.output.formatting import count_of
from netsail.studies.result import Study, measures, records
from netsail.studies.shortfalls import graded, miss_counts, shortfall_summary, success_headline
from netsail.studies.sweep.design import SweepDesign
from netsail.studies.sweep.figures import across_grid
from netsail.studies.text import Conclusion, label, shown

_TABULATED = ("captures", "delta_v_m_s", "days_to_capture", "charge", "disposal_years")
_TABULATED_FOR_FLEETS = ("net_removed", "cost_per_object", "station_load", "ground_answer_h")
_TABULATED_IF_VARYING = ("temperature_margin_k", "dropped_mb", "detections", "broadcast_s")


class Sweep(Study[SweepDesign]):
    title: ClassVar[str] = "Sweep"

    def _findings(self, design: SweepDesign) -> dict[str, Any]:
        counts = {outcome: int((self.table["outcome"] == outcome).sum()) for outcome in OUTCOMES}
        return {"outcomes": counts, **shortfall_summary(self._flown), "rows": records(self.table)}

    def _worded(self) -> Conclusion:
        keys = list(self.summary["settings"]["vary"])
        seeds = self.summary["settings"]["seeds"]
        missed = miss_counts(self._flown)
        passing = "compliant" if missed else "success"
        runs = graded(self._flown)
        runs[passing] = runs["outcome"] == "success"
        margins = _tabulated(runs, missed)
        rows = [
            [
                *(str(group[key].iloc[0]) for key in keys),
                _counted(group["outcome"].value_counts().to_dict(), seeds),
                *([_misses(group, seeds)] if missed else []),
                *(shown(float(group[name].astype(float).median())) for name in margins),
            ]
            for _, group in runs.groupby(keys, sort=False)
        ]
        note = f"Medians of {seeds} seeds, with bars from the least to the most."
        section = Section(
            "The grid",
            [*keys, "Outcome", *(["Requirements missed"] if missed else []), *map(label, margins)],
            rows,
            note if seeds > 1 else "One seed a point, so a difference may be chance: --seeds flies more.",
            [
                across_grid(runs, keys, name)
                for name in (passing, *measures(runs))
                if runs[name].nunique() > 1
            ],
        )
        opening, ending = success_headline(self._flown)
        return Conclusion(
            f"{opening}, over {count_of(len(rows), 'point')}.{ending}",
            "good" if runs[passing].all() else "mixed" if self.summary["outcomes"]["success"] else "bad",
            [section],
        )

    def _listed(self) -> list[str]:
        return ["run", *self.summary["settings"]["vary"], "seed", "outcome", "reason"]


def _tabulated(runs: pd.DataFrame, missed: dict[str, int]) -> list[str]:
    """The usual margins, and the one that each missed requirement limits."""
    usual = _TABULATED_FOR_FLEETS if "net_removed" in runs else _TABULATED
    names = [name for name in usual if runs[name].notna().any()]
    names += [name for name in _TABULATED_IF_VARYING if name in runs and runs[name].nunique() > 1]
    names += [name.split("_", 1)[1] for name in missed]
    return [name for name in dict.fromkeys(names) if name in runs]


def _misses(point: pd.DataFrame, seeds: int) -> str:
    counts = miss_counts(point)
    names = (f"{name} ({count} of {len(point)})" if seeds > 1 else name for name, count in counts.items())
    return Toned(", ".join(names), "bad") if counts else "none"


def _counted(counts: dict[Any, int], seeds: int) -> str:
    return ", ".join(f"{count} {name}" if seeds > 1 else name for name, count in counts.items())
