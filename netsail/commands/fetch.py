"""`netsail fetch`."""

from typing import Annotated

import typer

Name = Annotated[
    str,
    typer.Argument(
        metavar="NAME", help="A group such as fengyun-1c-debris, a catalog number, satcat or space-weather."
    ),
]


def fetch(name: Name) -> None:
    """Download element sets, the SATCAT or space weather from CelesTrak, and print the file's path."""
    from netsail.io.fetch import fetch_with_age
    from netsail.output.formatting import duration

    fetched = fetch_with_age(name)
    if fetched.age_s:
        typer.echo(
            f"The copy from {duration(fetched.age_s)} ago is current, so nothing was downloaded.", err=True
        )
    typer.echo(fetched.path)
