"""The result of conjunction assessment."""

from collections.abc import Sequence
from functools import partial

import pandas as pd

from netsail.output.content import Overview, Section
from netsail.result import Result, Tables
from netsail.screening.overview import conjunctions_overview


class Conjunctions(Result):
    """Close approaches, the likeliest first, and any burn that avoids one."""

    summary_file = "conjunctions.json"

    @property
    def events(self) -> pd.DataFrame:
        return self["events"]

    @property
    def requirements_met(self) -> bool:
        """False only if a burn was asked for, is needed, and was not found."""
        return (self.summary["avoidance"] or {}).get("outcome") not in ("too late", "none clear")

    def overview(self) -> Overview:
        return conjunctions_overview(self.summary)

    def _derived_tables(self) -> Tables:
        return {"events": partial(pd.DataFrame, self.summary["events"])}

    def _report_sections(self, overview: Overview) -> Sequence[Section]:
        from netsail.screening.figures import plane_sections

        *avoidance, events = overview.sections
        return [*avoidance, *plane_sections(self.summary), events]
