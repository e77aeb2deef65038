"""Flying and checking a fleet."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from netsail.budgets.statement import joint_statement
from netsail.fleets.census import take_census
from netsail.fleets.overview import fleet_overview, queues_section
from netsail.fleets.summary import fleet_inputs, summarise_fleet
from netsail.flights.result import Run
from netsail.output.content import Overview, Section
from netsail.output.progress import noticing_compilation
from scenarios.fleets.builder import build_fleet
from scenarios.fleets.fleet import Fleet
from scenarios.loading.devices import require_devices
from scenarios.loading.notices import doubtful_parts
from scenarios.loading.setup import Setup
from twin.astro.constants import DAY_S

_LOGGED_DAYS = 60


class FleetRun(Run):
    """A flown fleet. Beside `telemetry` and `events`, `table` gives `removed`, `craft`, `timeline`, `fragments`,
    `depots` and `queues`."""

    @staticmethod
    def of_fleet(fleet: Fleet) -> "FleetRun":
        from netsail.fleets.tables import fleet_tables

        census = take_census(fleet)
        summary = _with_doubts(summarise_fleet(fleet, census), fleet) | {"design": _statement(fleet)}
        return FleetRun(summary, fleet.setup.as_toml(), fleet_tables(fleet, census))

    @property
    def removed(self) -> int:
        """Fragments that are stored in a depot, or were brought down."""
        return self.summary["fleet"]["removed"]["objects"]

    def overview(self) -> Overview:
        return fleet_overview(self.summary)

    def _terminal_sections(self, overview: Overview) -> Sequence[Section]:
        return [queues_section(self.summary)]

    def _report_sections(self, overview: Overview) -> Sequence[Section]:
        from netsail.fleets.report import fleet_sections
        from netsail.flights.report.sections import design_sections

        *sections, inputs = fleet_sections(self)
        return [*overview.sections, *sections, *design_sections(self), inputs]


def fly_fleet(setup: Setup, progress: bool = False) -> FleetRun:
    console = Console(stderr=True, markup=False, highlight=False, quiet=not progress)

    def on_build(runs: int) -> None:
        console.print(f"Flying {runs} approaches closed-loop, for this craft's table of close-range work.")

    with noticing_compilation(console):
        fleet = build_fleet(setup)
        with _showing_days(fleet, console) as on_day:
            fleet.fly(on_build, on_day)
    return FleetRun.of_fleet(fleet)


def check_fleet(setup: Setup) -> dict[str, Any]:
    fleet = build_fleet(setup)
    for kind in fleet.types:
        require_devices(kind.setup, kind.setup.flown_phases)
    counts = {
        "craft": len(fleet.members),
        "depots": len(fleet.dispatcher.depots),
        "fragments": len(fleet.pool.band),
    }
    return (
        _with_doubts(fleet_inputs(fleet), fleet)
        | _statement(fleet)
        | {
            "phases": setup.scenario.mission.phases,
            "delta_v_capacity_m_s": fleet.members[0].mission.craft.delta_v_left_m_s,
            "fleet": counts,
        }
    )


def _statement(fleet: Fleet) -> dict[str, Any]:
    """Each type is judged on the first orbit of the scenario, which its members need not share."""
    return joint_statement({kind.key: kind.setup for kind in fleet.types})


def _with_doubts(summary: dict[str, Any], fleet: Fleet) -> dict[str, Any]:
    doubts = [each._asdict() for kind in fleet.types for each in doubtful_parts(kind.setup)]
    warnings = summary["warnings"]
    return summary | {"warnings": warnings + [each for each in doubts if each not in warnings]}


@contextmanager
def _showing_days(fleet: Fleet, console: Console) -> Iterator[Callable[[float], None]]:
    """A live line in a terminal, and a line every two months in a log."""
    live = console.is_terminal and not console.quiet
    columns = SpinnerColumn(), TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=console, transient=True, disable=not live, redirect_stdout=False)
    task = bar.add_task("Preparing", total=fleet.world.end_s / DAY_S)

    def on_day(day: float) -> None:
        text = f"Day {day:.0f}: {sum(len(m.mission.craft.memory.captured) for m in fleet.members):,} caught"
        bar.update(task, description=text, completed=day)
        if not live and round(day) % _LOGGED_DAYS == 0:
            console.print(text)

    with bar if live else nullcontext():
        yield on_day
