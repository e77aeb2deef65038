"""`netsail conjunctions`."""

from pathlib import Path
from typing import Annotated

import typer

from netsail.commands.exit_status import conclude
from netsail.commands.options import (
    Force,
    Json,
    Out,
    Scheduler,
    Seed,
    Sets,
    Sizes,
    Workers,
    overrides,
    tried_files,
)

Files = Annotated[
    list[Path] | None,
    typer.Argument(
        metavar="[CDM]...",
        readable=False,
        callback=tried_files,
        help="Conjunction data messages, as KVN or XML. Or the folder of a run or a sync, to screen it.",
    ),
]
Catalogs = Annotated[
    list[Path] | None,
    typer.Option(
        "--catalog",
        metavar="FILE",
        readable=False,
        callback=tried_files,
        help="Element sets to screen. May be repeated.",
    ),
]
Objects = Annotated[
    list[str] | None,
    typer.Option(
        "--object", metavar="ID", help="Screen this one against all. May be repeated. Default: every one."
    ),
]
Start = Annotated[
    str | None, typer.Option(metavar="TIME", help="Default: the epoch of the catalog, run or sync.")
]
Days = Annotated[float | None, typer.Option(metavar="D", help="Default: 7, or 1 for all against all.")]
Within = Annotated[float, typer.Option(metavar="K", help="List the approaches closer than this.")]
Radius = Annotated[
    float | None,
    typer.Option(metavar="R", help="Both radii together. Default: the message's, or an estimate."),
]
Avoid = Annotated[
    int | None, typer.Option(metavar="N", help="Find the cheapest burn for this event of the list.")
]
Limit = Annotated[float, typer.Option(metavar="P", help="The probability to stay below.")]
Lead = Annotated[float, typer.Option(metavar="H", help="Burn at most so many hours before.")]


def conjunctions(
    files: Files = None,
    catalog: Catalogs = None,
    objects: Objects = None,
    start: Start = None,
    days: Days = None,
    within_km: Within = 5.0,
    radius_m: Radius = None,
    avoid: Avoid = None,
    limit: Limit = 1e-4,
    lead_h: Lead = 24.0,
    sizes: Sizes = None,
    seed: Seed = None,
    sets: Sets = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Out = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Give the probability of collision of conjunction data messages, or screen a catalog for close approaches."""
    from netsail.io.folders import check_free, default_folder
    from netsail.output.progress import showing_status
    from netsail.screening import api

    if out:
        check_free(out, force)
    with showing_status() as tell:
        result = api.conjunctions(
            files or [],
            catalog=catalog or (),
            object=objects or (),
            start=start,
            days=days,
            within_km=within_km,
            radius_m=radius_m,
            avoid=avoid,
            limit=limit,
            lead_h=lead_h,
            sizes=sizes or (),
            seed=seed,
            overrides=overrides(sets, None) if sets else None,
            workers=workers,
            scheduler=scheduler,
            progress=tell,
        )
    conclude(result, as_json, result.save(out or default_folder("conjunctions"), force))
