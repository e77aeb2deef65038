"""What a sweep of flown missions shows."""

from typing import Any, ClassVar

from netsail.flights.verdict import OUTCOMES
from netsail.output.content import Section
from netsail.output.formatting import count_of
from netsail.studies.result import Study, measures, records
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
        return {"outcomes": counts, "rows": records(self.table)}

    def _worded(self) -> Conclusion:
        keys = list(self.summary["settings"]["vary"])
        seeds = self.summary["settings"]["seeds"]
        runs = self._flown.assign(success=self._flown["outcome"] == "success")
        tabulated = _TABULATED_FOR_FLEETS if "net_removed" in runs else _TABULATED
        margins = [name for name in tabulated if runs[name].notna().any()]
        margins += [name for name in _TABULATED_IF_VARYING if name in runs and runs[name].nunique() > 1]
        rows = [
            [
                *(str(group[key].iloc[0]) for key in keys),
                ", ".join(
                    f"{n} {name}" if seeds > 1 else name
                    for name, n in group["outcome"].value_counts().items()
                ),
                *(shown(float(group[name].astype(float).median())) for name in margins),
            ]
            for _, group in runs.groupby(keys, sort=False)
        ]
        note = f"Medians of {seeds} seeds, with bars from the least to the most."
        successes = self.summary["outcomes"]["success"]
        section = Section(
            "The grid",
            [*keys, "Outcome", *map(label, margins)],
            rows,
            note if seeds > 1 else "One seed a point, so a difference may be chance: --seeds flies more.",
            [
                across_grid(runs, keys, name)
                for name in ("success", *measures(runs))
                if runs[name].nunique() > 1
            ],
        )
        return Conclusion(
            f"Success in {successes:,} of {count_of(len(runs), 'run')}, over {count_of(len(rows), 'point')}.",
            "good" if successes == len(runs) else "mixed" if successes else "bad",
            [section],
        )

    def _listed(self) -> list[str]:
        return ["run", *self.summary["settings"]["vary"], "seed", "outcome", "reason"]
