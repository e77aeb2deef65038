"""The `netsail` command."""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from netsail.commands.assess import assess
from netsail.commands.catalog import catalog
from netsail.commands.check import check
from netsail.commands.conjunctions import conjunctions
from netsail.commands.export import export
from netsail.commands.faults import faults
from netsail.commands.fetch import fetch
from netsail.commands.init import init
from netsail.commands.lifetime import lifetime
from netsail.commands.options import with_plugins
from netsail.commands.plan import plan
from netsail.commands.report import report
from netsail.commands.run import run
from netsail.commands.schema import schema
from netsail.commands.serve import serve
from netsail.commands.size import size
from netsail.commands.studies.approaches import approaches
from netsail.commands.studies.campaign import campaign
from netsail.commands.studies.fmea import fmea
from netsail.commands.studies.sweep import sweep
from netsail.commands.sync import sync
from netsail.io.version import installed_version
from twin.core.collecting import collecting_after
from twin.core.errors import InputError
from twin.core.text import printable

BAD_INPUT = 2


app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)
for flying in (
    run,
    serve,
    plan,
    size,
    sync,
    assess,
    campaign,
    fmea,
    sweep,
    approaches,
    check,
    faults,
    schema,
):
    app.command()(with_plugins(flying))
for command in (init, lifetime, conjunctions, catalog, fetch, report, export):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"netsail {installed_version()}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """A digital twin of CubeSat debris-removal missions. Start with: netsail run"""


@collecting_after()
def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and idle threads spin
    atexit.register(gc.freeze)  # the system takes the memory back faster than a last collection
    if isinstance(sys.stdout, io.TextIOWrapper):  # an old terminal may lack ° and Δ
        sys.stdout.reconfigure(errors="replace")
    try:
        app(prog_name="netsail")
    except InputError as error:
        typer.echo(printable(f"Error: {error}"), err=True)
        sys.exit(BAD_INPUT)
