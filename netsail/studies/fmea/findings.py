"""What an FMEA shows."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, ClassVar

import pandas as pd

from netsail.flights.verdict import OUTCOMES
from netsail.output.content import Overview, Section
from netsail.output.report import render
from netsail.result import Tables
from netsail.studies.fmea.design import FmeaDesign
from netsail.studies.fmea.overview import every_fault, fmea_conclusion, heat_map, listed_columns
from netsail.studies.fmea.strikes import FaultStudy, fault_records
from netsail.studies.result import records
from netsail.studies.shortfalls import graded, missed_by, shortfall_summary
from netsail.studies.statistics import share
from netsail.studies.text import Conclusion

_FAULT_COLUMNS = (
    "injected",
    "effect",
    "detected_after_s",
    "blamed",
    "isolated",
    "response",
    "nominal_outcome",
)
_FEW_ROWS = 30
_SEVERITY = {outcome: rank for rank, outcome in enumerate(OUTCOMES)}


class Fmea(FaultStudy[FmeaDesign]):
    """Every mode in every phase, for each seed."""

    title: ClassVar[str] = "Failure modes and effects"

    @cached_property
    def _faults(self) -> pd.DataFrame:
        faults = self.table[self.table["mode"].notna()]
        return faults.assign(**{name: None for name in _FAULT_COLUMNS if name not in faults})

    @cached_property
    def _struck(self) -> pd.DataFrame:
        runs = self._faults[self._faults["injected"].eq(True)]
        severity = runs["outcome"].map(_SEVERITY)
        return runs.assign(
            severity=severity,
            worse=severity > runs["nominal_outcome"].map(_SEVERITY),
            detected=runs["detected_after_s"].notna(),
        )

    @cached_property
    def _nominal(self) -> pd.DataFrame:
        return self.table[self.table["mode"].isna()]

    @cached_property
    def _breakers(self) -> list[dict[str, Any]]:
        """The modes that alone make a run miss a requirement which its nominal run meets."""
        before = dict(zip(self._nominal["seed"], missed_by(self._nominal).str.split(), strict=True))
        found = []
        for mode, runs in self._struck.groupby("mode", sort=False):
            broken = [
                set(missed.split()) - set(before.get(seed, ()))
                for seed, missed in zip(runs["seed"], missed_by(runs), strict=True)
            ]
            if names := sorted(set().union(*broken)):
                breaking = sum(map(bool, broken))
                found.append({"mode": mode, "requirements": names, "runs": len(runs), "breaking": breaking})
        return found

    def _findings(self, design: FmeaDesign) -> dict[str, Any]:
        struck = self._struck
        changing = struck[struck["outcome"] != struck["nominal_outcome"]]
        detected = struck[struck["detected"]]
        noticeable = struck[struck["detected"] | (struck["outcome"] != struck["nominal_outcome"])]
        return {
            "outcomes": {outcome: int((struck["outcome"] == outcome).sum()) for outcome in OUTCOMES},
            **shortfall_summary(struck),
            "requirement_breakers": self._breakers,
            "never_struck": int(self._faults["injected"].eq(False).sum()),
            "outcome_changing": len(changing),
            "outcome_changing_detected": share(changing["detected"].sum(), len(changing)),
            "detected_isolated": share(detected["isolated"].eq(True).sum(), len(detected)),
            "noticeable": len(noticeable),
            "noticeable_isolated": share(noticeable["isolated"].eq(True).sum(), len(noticeable)),
            "single_points_of_failure": _single_points(struck),
            "nominal": records(
                self._nominal.filter(["seed", "outcome", "reason", "requirements_missed", "error"])
            ),
            "rows": fault_records(self._faults),
        }

    def _worded(self) -> Conclusion:
        return fmea_conclusion(self.summary, records(graded(self._nominal)), self._breakers)

    def _listed(self) -> list[str]:
        return listed_columns(self.summary["settings"])

    def _derived_tables(self) -> Tables:
        return {"fmea": lambda: self._faults}

    def _terminal_sections(self, overview: Overview) -> Sequence[Section]:
        rows = self.summary["rows"]
        return [every_fault(rows), *overview.sections] if len(rows) <= _FEW_ROWS else overview.sections

    def _report_sections(self, overview: Overview) -> Sequence[Section]:
        phases = self.summary["settings"]["phases"]
        html = render("heat_map.html", heat_map=heat_map(self.summary), phases=phases, colours=self.colours)
        return [Section("Outcome and time to detection", html=html), *super()._report_sections(overview)]


def _single_points(struck: pd.DataFrame) -> list[dict[str, Any]]:
    """The modes that alone make a run end worse than its nominal one, the gravest first."""
    found = []
    for mode, runs in struck.groupby("mode", sort=False):
        if len(worse := runs[runs["worse"]]):
            found.append(
                {
                    "mode": mode,
                    "worst": OUTCOMES[int(worse["severity"].max())],
                    "phases": list(worse["phase"].unique()),
                    "runs": len(runs),
                    "worse": len(worse),
                    "undetected": int((~worse["detected"]).sum()),
                }
            )
    return sorted(found, key=lambda row: (-_SEVERITY[row["worst"]], -row["worse"]))
