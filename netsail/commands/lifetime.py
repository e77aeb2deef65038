"""`netsail lifetime`: when an object comes down, with and without a sail."""

from pathlib import Path
from typing import Annotated, Any

import typer

import netsail
from netsail.commands.exit_status import conclude
from netsail.commands.options import Scheduler, Sizes, Workers

Number = float | None
Date = str | None


def _options(panel: str) -> Any:
    """A maker of the options that `--help` shows under one heading."""
    return lambda help, *names, **more: typer.Option(*names, help=help, rich_help_panel=panel, **more)


_orbit = _options("An orbit, instead of files")
_craft = _options("The craft")
_sail = _options("Sail and disposal")
_sun = _options("Sun and atmosphere")


def lifetime(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[FILE]...",
            help="Element sets as TLE, 3LE or OMM, or one OPM, OEM, scenario or folder of a sync. "
            "Without --area-m2, drag is fitted to each object's sets.",
            readable=False,  # the reader says what is wrong with a file
        ),
    ] = None,
    ids: Annotated[
        list[int] | None, typer.Option("--id", help="Only this catalog number; repeatable.")
    ] = None,
    sizes: Sizes = None,
    altitude_km: Annotated[
        Number, _orbit("Mean height over the equator; with an apogee, the perigee's.")
    ] = None,
    apogee_km: Annotated[Number, _orbit("Mean height of the apogee, if it is not a circle.")] = None,
    inclination_deg: Annotated[Number, _orbit("Inclination.")] = None,
    raan_deg: Annotated[Number, _orbit("Ascending node; 0 if left out.")] = None,
    arg_perigee_deg: Annotated[Number, _orbit("Argument of perigee; 0 if left out.")] = None,
    epoch: Annotated[Date, _orbit("When it is in that orbit; today if left out.", metavar="DATE")] = None,
    mass_kg: Annotated[Number, _craft("Mass, with the sail.")] = None,
    area_m2: Annotated[Number, _craft("Mean area facing the flow: a quarter of a tumbler's surface.")] = None,
    drag_coefficient: Annotated[float, _craft("Of the craft and its sail.")] = 2.2,
    sail_m2: Annotated[Number, _sail("Area of a flat drag sail.")] = None,
    sail_attitude: Annotated[str, _sail("tumbling, face-on, or free: as its torques turn it.")] = "tumbling",
    sail_date: Annotated[Date, _sail("When it opens; the mission's end if left out.", metavar="DATE")] = None,
    end_of_mission: Annotated[Date, _sail("The rules count from this, or the epoch.", metavar="DATE")] = None,
    deadline: Annotated[Date, _sail("Find the smallest sail that is down by then.", metavar="DATE")] = None,
    deadline_years: Annotated[Number, _sail("The same, in years after the mission's end.")] = None,
    solar_activity: Annotated[str, _sun("In the future: low, nominal, high or past-cycles.")] = "nominal",
    seed: Annotated[int, _sun("For the draws from past cycles.")] = 0,
    f107: Annotated[Number, _sun("Hold the 10.7 cm flux at this value.")] = None,
    ap: Annotated[Number, _sun("Hold the geomagnetic index at this value.")] = None,
    space_weather: Annotated[
        list[Path] | None, _sun("Its days replace the built-in ones; repeatable.", metavar="FILE")
    ] = None,
    hindsight: Annotated[bool, _sun("Use space weather observed after an object's epoch.")] = True,
    cooling: Annotated[bool, _sun("Thin NRLMSISE-00 by the trend observed since its data.")] = True,
    horizon_years: Annotated[float, typer.Option(help="Give up after so long.")] = 100.0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as one JSON document.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write JSON, CSV and a page here.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace an earlier result in --out.")] = False,
) -> None:
    """Predict re-entry dates with their range, judge the disposal rules, and size a drag sail."""
    from rich.console import Console
    from rich.progress import Progress

    from netsail.io.folders import check_free

    if out is not None:
        check_free(out, force)
    errors = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
    with Progress(console=errors, transient=True, disable=not errors.is_terminal) as bar:
        task = bar.add_task("Predicting (the first use compiles for some seconds)", total=None)
        result = netsail.lifetime(
            files or (),
            ids=ids or (),
            sizes=sizes or (),
            altitude_km=altitude_km,
            apogee_km=apogee_km,
            inclination_deg=inclination_deg,
            raan_deg=raan_deg,
            arg_perigee_deg=arg_perigee_deg,
            epoch=epoch,
            mass_kg=mass_kg,
            area_m2=area_m2,
            drag_coefficient=drag_coefficient,
            sail_m2=sail_m2,
            sail_attitude=sail_attitude,
            sail_date=sail_date,
            end_of_mission=end_of_mission,
            deadline=deadline,
            deadline_years=deadline_years,
            solar_activity=solar_activity,
            seed=seed,
            f107=f107,
            ap=ap,
            space_weather=space_weather,
            hindsight=hindsight,
            cooling=cooling,
            horizon_years=horizon_years,
            workers=workers,
            scheduler=scheduler,
            progress=lambda done, total: bar.update(task, completed=done, total=total),
        )
    if out is not None:
        result.save(out, force)
    conclude(result, as_json, out, indent=None)
