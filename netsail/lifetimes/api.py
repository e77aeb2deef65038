"""The front door of lifetime studies."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from netsail.io.interop import mean_orbit_of, mean_orbit_of_state, taking_quantities
from netsail.lifetimes.answer import CURVE_POINTS, Curve, Row, answer
from netsail.lifetimes.fit import DRAG_COEFFICIENT
from netsail.lifetimes.from_scenario import scenario_among, start_of
from netsail.lifetimes.listed import answer_batch
from netsail.lifetimes.request import Request, When, instant_of, mean_orbit
from netsail.lifetimes.result import Lifetimes
from netsail.lifetimes.subject import from_orbit
from netsail.workers.crew import Crew, check_crew
from twin.astro.elements import Elements
from twin.astro.time import parse_utc
from twin.catalog.catalog import Catalog, is_known
from twin.catalog.formats.reader import read_histories
from twin.catalog.formats.size_tables import with_sizes
from twin.core.errors import InputError
from twin.core.notices import Notice
from twin.core.text import plain, printable
from twin.environment.environment import Models
from twin.files.ccsds import holds_states
from twin.files.orbit_messages import OrbitMessage, read_orbit_message
from twin.files.user_file import UserFile, paths_of
from twin.geometry.vectors import vec

if TYPE_CHECKING:
    from boinor.twobody import Orbit

Progress = Callable[[int, int], None]

_BATCHES, _LARGEST_BATCH = 50, 32
_ALL_CURVE_POINTS, _FEWEST_CURVE_POINTS = 500_000, 20
"""The objects of a large catalog share these, for each case."""


@taking_quantities
def lifetime(
    files: "str | Path | Sequence[str | Path] | Catalog | Orbit" = (),
    *,
    ids: Sequence[int] = (),
    sizes: str | Path | Sequence[str | Path] = (),
    altitude_km: float | None = None,
    apogee_km: float | None = None,
    inclination_deg: float | None = None,
    raan_deg: float | None = None,
    arg_perigee_deg: float | None = None,
    epoch: When | None = None,
    mass_kg: float | None = None,
    area_m2: float | None = None,
    drag_coefficient: float = DRAG_COEFFICIENT,
    sail_m2: float | None = None,
    sail_attitude: str = "tumbling",
    sail_date: When | None = None,
    end_of_mission: When | None = None,
    deadline: When | None = None,
    deadline_years: float | None = None,
    solar_activity: str = "nominal",
    seed: int = 0,
    f107: float | None = None,
    ap: float | None = None,
    space_weather: str | Path | Sequence[str | Path] | None = None,
    hindsight: bool = True,
    cooling: bool = True,
    horizon_years: float = 100.0,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Lifetimes:
    """Predict the re-entry of each object in element sets (files or text), or of one orbit.

    An orbit is a scenario or the folder of a sync, which give the craft too. Or it is an OPM,
    the end of an OEM, a boinor `Orbit`, or stated by its height and inclination.

    With `mass_kg` and `area_m2` an object starts from its newest set; without an area, its drag is fitted to
    all its sets. An object that cannot be predicted gets a `reason`. Each argument is the option of the same
    name in docs/lifetime.md. `progress` is told how many objects are done, and how many there are.

        >>> lifetime(altitude_km=550, inclination_deg=97.6, mass_kg=4, area_m2=0.03, sail_m2=3).objects
    """
    check_crew(workers, scheduler)
    request = Request(
        mass_kg=mass_kg,
        area_m2=area_m2,
        drag_coefficient=drag_coefficient,
        sail_m2=sail_m2,
        sail_attitude=sail_attitude,
        sail_s=instant_of("--sail-date", sail_date),
        end_of_mission_s=instant_of("--end-of-mission", end_of_mission),
        deadline_s=instant_of("--deadline", deadline),
        deadline_years=deadline_years,
        horizon_years=horizon_years,
        hindsight=hindsight,
        models=Models(
            solar_activity=solar_activity,
            seed=seed,
            f107=f107,
            ap=ap,
            thermosphere_cooling=cooling,
            space_weather=tuple(map(UserFile.read, paths_of(space_weather))),
        ),
    )
    orbit = (altitude_km, apogee_km, inclination_deg, raan_deg, arg_perigee_deg)
    if scenario := scenario_among(files):
        if ids or sizes or any(value is not None for value in (*orbit, epoch)):
            raise InputError(
                "lifetime",
                "a scenario has its own orbit and epoch, and another is given",
                "Give one or the other.",
            )
        return _of_orbit(*start_of(scenario, request))
    given = _read(files)
    if not isinstance(given, Catalog) and (ids or sizes):
        option = "--id" if ids else "--sizes"
        raise InputError(option, "there is no file of element sets to go with it", "Give a FILE of them.")
    if given is None:
        return _of_orbit(mean_orbit(*orbit), instant_of("--epoch", epoch), request)
    if any(value is not None for value in (*orbit, None if isinstance(given, OrbitMessage) else epoch)):
        problem = "element sets have their own orbit and epoch, and another is given"
        raise InputError("lifetime", problem, "Give either files, or --altitude-km and its companions.")
    if isinstance(given, Catalog):
        sized = with_sizes(given, paths_of(sizes))
        with Crew(workers, scheduler) as crew:
            return _of_catalog(sized, ids, request, crew, progress or (lambda done, total: None))
    if isinstance(given, OrbitMessage):
        epoch_s = instant_of("--epoch", epoch) or given.stop_s
        r_gcrf, v_gcrf = map(vec, given.state_at(epoch_s).reshape(2, 3))
        elements = mean_orbit_of_state(r_gcrf, v_gcrf, epoch_s, given.file)
        return _of_orbit(elements, epoch_s, request, printable(given.name), list(given.notices(epoch_s)))
    return _of_orbit(*mean_orbit_of(given), request)


def _read(files: Any) -> "Catalog | OrbitMessage | Orbit | None":
    if isinstance(files, Catalog) or hasattr(files, "attractor"):
        return files
    if not files:
        return None
    if isinstance(files, str) and "\n" in files:  # pasted element sets
        return read_histories([UserFile("element sets", plain(files))])
    read = [UserFile.read(path) for path in paths_of(files)]
    return read_orbit_message(read[0]) if len(read) == 1 and holds_states(read[0]) else read_histories(read)


def _of_orbit(
    orbit: Elements, epoch_s: float | None, request: Request, name: str = "", notices: Sequence[Notice] = ()
) -> Lifetimes:
    request.require_mass()
    if request.area_m2 is None:
        remedy = "Add --mass-kg and --area-m2, the mean area that faces the flow."
        raise InputError("--area-m2", "an orbit alone says nothing of the drag", remedy)
    if epoch_s is None:
        epoch_s = parse_utc(datetime.now(UTC).date())
    row = Row(None, name or "Stated orbit", epoch_s)
    curves = answer(row, from_orbit(orbit, epoch_s, request.area_m2, request), request)
    return Lifetimes.of(request, [row], [curves], notices=notices)


def _of_catalog(
    catalog: Catalog, ids: Sequence[int], request: Request, crew: Crew, progress: Progress
) -> Lifetimes:
    if not is_known(catalog.mass_kg).any():
        request.require_mass()
    histories = catalog.histories()
    newest = catalog.newest()
    wanted = [histories[newest[number].id] for number in dict.fromkeys(ids or catalog.id.tolist())]
    points = min(max(_ALL_CURVE_POINTS // len(wanted), _FEWEST_CURVE_POINTS), CURVE_POINTS)
    size = min(len(wanted) // _BATCHES + 1, _LARGEST_BATCH)
    batches = [wanted[first : first + size] for first in range(0, len(wanted), size)]
    rows: list[Row] = []
    curves: list[dict[str, Curve]] = []
    progress(0, len(wanted))
    for answers in crew.map(partial(answer_batch, newest, request, points), batches):
        rows += [row for row, _ in answers]
        curves += [cases for _, cases in answers]
        progress(len(rows), len(wanted))
    return Lifetimes.of(request, rows, curves, catalog.skipped, catalog.notices)
