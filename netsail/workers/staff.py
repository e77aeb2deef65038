"""Making sure that every process of a cluster has this very netsail, before any work is sent to it."""

from collections.abc import Callable, Sequence
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from distributed import Client

from netsail.io.version import installed_version
from twin.core.errors import InputError
from twin.core.sources import PACKAGES, package_digest

_REMEDY = "Install the same netsail on the scheduler and on every worker, and restart them."


def check_scheduler(client: Client) -> None:
    """It flies nothing, but it unpacks each task."""
    if problem := _problem(client.run_on_scheduler, with_code=False):
        raise InputError("the scheduler", problem, _REMEDY)


def check_workers(client: Client, addresses: Sequence[str]) -> None:
    """One message names all that are unfit. One that has died meanwhile is Dask's to deal with."""

    def asking(address: str) -> Callable[..., Any]:
        return lambda *call: client.run(*call, workers=[address])[address]

    unfit = {
        address: problem for address in addresses if (problem := _problem(asking(address), with_code=True))
    }
    if unfit:
        first, *others = unfit
        where = f"worker {first}" + f" (and {len(others)} more)" * bool(others)
        raise InputError(where, unfit[first], _REMEDY)


def _problem(call: Callable[..., Any], with_code: bool) -> str | None:
    """The first question is a function of the standard library, so that a process without netsail can answer it."""
    try:
        if (theirs := call(version, "netsail")) != installed_version():
            return f"it has netsail {theirs}, and this is {installed_version()}"
        if with_code and call(package_digest, *PACKAGES) != package_digest(*PACKAGES):
            return "its netsail is not the same code as this one, so its results could differ"
    except PackageNotFoundError:
        return "it has no netsail"
    except (OSError, KeyError):  # it has gone
        pass
    except Exception as error:  # Dask passes on only the text of what goes wrong in unpacking a call
        return f"it cannot import netsail ({error})"
    return None
