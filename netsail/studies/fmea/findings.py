"""What an FMEA shows."""

from functools import cached_property
from typing import Any, ClassVar

import pandas as pd

from netsail.folders import csv_text
from netsail.studies.account import Account
from netsail.studies.fmea.account import fmea_account, heat_map
from netsail.studies.fmea.design import FmeaDesign
from netsail.studies.result import Study, records
from netsail.studies.statistics import share
from netsail.verdict import OUTCOMES

_FAULT_COLUMNS = ("injected", "effect", "detected_after_s", "isolated", "response", "nominal_outcome")
_SEVERITY = {outcome: rank for rank, outcome in enumerate(OUTCOMES)}


class Fmea(Study[FmeaDesign]):
    """Its table also holds the nominal run of each seed, in a row with no `mode`."""

    title: ClassVar[str] = "Failure modes and effects"
    template: ClassVar[str] = "fmea.html"

    @property
    def requirements_met(self) -> bool:
        """Whether no nominal run missed a limit in the scenario's `[requirements]`."""
        return not any(self._flown[self._flown["mode"].isna()].get("requirements_missed", ()))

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

    def _findings(self) -> dict[str, Any]:
        struck = self._struck
        changing, detected = (
            struck[struck["outcome"] != struck["nominal_outcome"]],
            struck[struck["detected"]],
        )
        return {
            "outcomes": {outcome: int((struck["outcome"] == outcome).sum()) for outcome in OUTCOMES},
            "never_struck": int(self._faults["injected"].eq(False).sum()),
            "outcome_changing": len(changing),
            "outcome_changing_detected": share(changing["detected"].sum(), len(changing)),
            "detected_isolated": share(detected["isolated"].eq(True).sum(), len(detected)),
            "single_points_of_failure": _single_points(struck),
            "nominal": records(
                self.table[self.table["mode"].isna()].filter(["seed", "outcome", "reason", "error"])
            ),
            "rows": records(self._faults),
        }

    def _account(self) -> Account:
        return fmea_account(self.summary)

    def _texts(self) -> dict[str, str]:
        return super()._texts() | {"fmea.csv": csv_text(self._faults)}

    def _extras(self) -> dict[str, Any]:
        return {"heat_map": heat_map(self.summary), "phases": self.summary["settings"]["phases"]}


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
