"""The result of an assessment."""

from collections.abc import Sequence
from functools import partial

import pandas as pd

from netsail.assessing.overview import assessment_overview
from netsail.output.content import Overview, Section
from netsail.result import Result, Tables


class Assessment(Result):
    """A mission against the rules. Its tables are `rules` and `parts`."""

    @property
    def rules(self) -> pd.DataFrame:
        return self["rules"]

    @property
    def requirements_met(self) -> bool:
        return all(row["holds"] is not False for row in self.summary["rules"])

    def overview(self) -> Overview:
        return assessment_overview(self.summary)

    def _derived_tables(self) -> Tables:
        rows = {"rules": self.summary["rules"], "parts": self.summary["casualty"]["parts"]}
        return {name: partial(pd.DataFrame, each) for name, each in rows.items()}

    def _terminal_sections(self, overview: Overview) -> Sequence[Section]:
        return overview.sections[:2]

    def _report_sections(self, overview: Overview) -> Sequence[Section]:
        from netsail.output.report import render

        scenario = Section("The scenario", html=render("scenario.html", scenario=self.scenario), folded=True)
        return [*overview.sections, scenario]
