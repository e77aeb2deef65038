"""The result of sizing."""

from collections.abc import Sequence
from functools import partial

import pandas as pd

from netsail.budgets.sections import budgets_section, modes_section, parts_section
from netsail.output.content import Overview, Section
from netsail.result import Result, Tables
from netsail.sizing.overview import flights_section, sizing_overview


class Sizing(Result):
    """What `size` found. Its `scenario` is the design, and its tables follow from its summary."""

    @property
    def keys(self) -> dict[str, float]:
        """The freed keys' values."""
        return self.summary["keys"]

    @property
    def mass_kg(self) -> float:
        return self.summary["mass_kg"]

    @property
    def requirements_met(self) -> bool:
        """Whether the budgets close, and 95 % of the flights met the requirements."""
        return self.summary["found"]

    def overview(self) -> Overview:
        return sizing_overview(self.summary)

    def _derived_tables(self) -> Tables:
        return {
            name: partial(pd.DataFrame, self.summary[name])
            for name in ("budgets", "power_modes", "parts", "runs")
        }

    def _terminal_sections(self, overview: Overview) -> Sequence[Section]:
        return [budgets_section(self.summary), *overview.sections]

    def _report_sections(self, overview: Overview) -> Sequence[Section]:
        from netsail.output.report import render

        summary = self.summary
        tables = [budgets_section(summary), modes_section(summary), parts_section(summary)]
        flights = [flights_section(summary)] if summary["runs"] else []
        scenario = Section("The design", html=render("scenario.html", scenario=self.scenario))
        return [*overview.sections, *tables, *flights, scenario]
