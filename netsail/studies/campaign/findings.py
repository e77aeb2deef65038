"""What a campaign shows."""

from pathlib import Path
from typing import Any, ClassVar, Self

import pandas as pd

from netsail.flights.verdict import OUTCOMES
from netsail.studies.campaign.design import CampaignDesign
from netsail.studies.campaign.overview import campaign_conclusion
from netsail.studies.campaign.trials import AS_BUILT, with_trials
from netsail.studies.design import LEDGER, Row
from netsail.studies.result import Study, measures
from netsail.studies.shortfalls import shortfall_summary
from netsail.studies.statistics import CONFIDENCE, influences, share, spread
from netsail.studies.text import Conclusion


class Campaign(Study[CampaignDesign]):
    title: ClassVar[str] = "Monte Carlo campaign"

    @classmethod
    def of(cls, design: CampaignDesign, rows: list[Row], folder: Path | None = None) -> Self:
        study = super().of(design, rows[: design.runs], folder)
        if tried := rows[design.runs :]:
            study.summary["as_built_causes"] = with_trials(study.summary["as_built_causes"], tried)
        return study

    def _findings(self, design: CampaignDesign) -> dict[str, Any]:
        runs = self._flown
        counts = {outcome: int((runs["outcome"] == outcome).sum()) for outcome in OUTCOMES}
        if runs.empty:
            return {"outcomes": counts}
        stated = design.baseline.setup().scenario.requirements.model_dump(exclude_none=True)
        missed = runs["requirements_missed"].str.split().explode()
        results = runs[measures(runs)].assign(success=runs["outcome"] == "success")
        return {
            "outcomes": counts,
            **shortfall_summary(runs),
            "confidence": CONFIDENCE,
            "shares": {outcome: share(count, len(runs)) for outcome, count in counts.items()},
            "causes": _causes(runs),
            "faults": _faults(runs),
            "false_alarms": share((runs["false_alarms"] > 0).sum(), len(runs)),
            "requirements": [
                {"name": name, "limit": limit, "met": share(len(runs) - (missed == name).sum(), len(runs))}
                for name, limit in stated.items()
            ],
            "margins": {name: spread(runs[name]) for name in measures(runs)},
            "influences": influences(runs[list(design.dispersions)], results),
            "as_built_causes": _as_built_causes(runs),
            "ledger": _ledger(runs),
        }

    def _worded(self) -> Conclusion:
        return campaign_conclusion(self.summary, self._flown)

    def _listed(self) -> list[str]:
        faults = ["faults"] if self.summary["faults"] else []
        return ["run", *self.summary["settings"]["dispersions"], "outcome", "reason", *faults, "delta_v_m_s"]


def _ledger(runs: pd.DataFrame) -> dict[str, Any] | None:
    """The mean, failures and all. The break-even rate is the median of the runs that removed something."""
    table = runs.filter(like=LEDGER).rename(columns=lambda name: name.removeprefix(LEDGER)).astype(float)
    if table.dropna(how="all").empty:  # a study that an earlier release began
        return None
    rates = table.pop("break_even_failure_rate")[table["removed_kg"] > 0].dropna()
    return table.mean().to_dict() | {"break_even_failure_rate": float(rates.median()) if len(rates) else None}


def _causes(runs: pd.DataFrame) -> list[dict[str, Any]]:
    """Why runs fell short of success, the commonest first."""
    found = [
        {"cause": cause, "outcome": outcome, "first_run": int(group["run"].min())}
        | share(len(group), len(runs))
        for (cause, outcome), group in runs.groupby(["cause", "outcome"])
    ]
    return sorted(found, key=lambda row: (-row["count"], -OUTCOMES.index(row["outcome"])))


def _as_built_causes(runs: pd.DataFrame) -> list[dict[str, Any]]:
    """Each as-built error against falling short, the likeliest cause first. Empty if all runs ended alike."""
    sizes = runs.filter(like=AS_BUILT).rename(columns=lambda name: name.removeprefix(AS_BUILT)).abs()
    short = runs["outcome"] != "success"
    found = [
        {
            "name": row["key"],
            **{key: row[key] for key in ("correlation", "p_value")},
            "significant": row["significant"] and row["correlation"] > 0,
            "sigmas_short": float(sizes[row["key"]][short].median()),
            "sigmas_success": float(sizes[row["key"]][~short].median()),
        }
        for row in influences(sizes, short.to_frame("short"))
    ]
    return sorted(found, key=lambda row: -row["correlation"])


def _faults(runs: pd.DataFrame) -> list[dict[str, Any]]:
    """For each mode that struck, how many of its runs fell short."""
    struck = runs.assign(mode=runs["faults"].str.split()).explode("mode").drop_duplicates(["run", "mode"])
    found = [
        {"mode": mode, "runs": len(group), "fell_short": int((group["outcome"] != "success").sum())}
        for mode, group in struck.groupby("mode")
    ]
    return sorted(found, key=lambda row: (-row["fell_short"], -row["runs"]))
