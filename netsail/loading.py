"""Opening a result folder again."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from netsail.fleets.flying import FleetRun
from netsail.results import Run
from twin.errors import InputError
from twin.text import read_text

if TYPE_CHECKING:
    from netsail.lifetimes.result import Lifetimes
    from netsail.plans import Plan
    from netsail.studies.result import Study

_FORMAT = 1
_STUDIES = {
    "campaign": "campaign.findings:Campaign",
    "fmea": "fmea.findings:Fmea",
    "sweep": "sweep.findings:Sweep",
    "plan-sweep": "sweep.planned:PlanSweep",
}


def load(folder: str | os.PathLike[str]) -> Run | Study[Any] | Plan | Lifetimes:
    """The result that a folder holds. It needs neither the scenario's files nor the catalog.

    Raises:
        InputError: The folder holds no whole result, or one from a newer netsail.
    """
    folder = Path(folder).expanduser()
    name = next((name for name in _OPENERS if (folder / name).is_file()), None)
    if name is None and (folder / "study.json").is_file():
        raise InputError(str(folder), "this study is unfinished", "Repeat its command, and it resumes.")
    if name is None:
        problem = "this holds no netsail result" if folder.exists() else "there is no such folder"
        raise InputError(str(folder), problem, "Name a folder that --out or save() has written.")
    try:
        document = json.loads(read_text(folder / name))
        if document["format"] > _FORMAT:
            problem = f"format {document['format']} is from a newer netsail"
            raise InputError(
                str(folder / name), problem, f"This one reads up to format {_FORMAT}: upgrade it."
            )
        return _OPENERS[name](document, folder)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise _damaged(folder / name, error) from None


def _run_or_study(summary: dict[str, Any], folder: Path) -> Run | Study[Any]:
    scenario = read_text(folder / "scenario.toml")
    if "study" in summary:
        module, _, kind = _STUDIES[summary["study"]].partition(":")
        study = getattr(import_module(f"netsail.studies.{module}"), kind)
        return study.stored(summary, scenario, _read_table(folder / "runs.parquet"), folder)
    names = {"telemetry", "events", *(file.stem for file in folder.glob("*.parquet"))}
    tables = {name: _read_table(folder / f"{name}.parquet") for name in sorted(names)}
    if not summary.keys() >= {"outcome", "reason", "phases"}:
        raise KeyError("outcome")
    return (FleetRun if "fleet" in summary else Run)(
        summary, scenario, {name: partial(tables.__getitem__, name) for name in tables}
    )


def _plan(summary: dict[str, Any], folder: Path) -> Plan:
    from netsail.plans import Plan

    return Plan(summary)


def _lifetimes(document: dict[str, Any], folder: Path) -> Lifetimes:
    from netsail.lifetimes.result import Lifetimes

    return Lifetimes.stored(document, _read_table(folder / "decay.parquet"))


_OPENERS: dict[str, Callable[[dict[str, Any], Path], Any]] = {
    "summary.json": _run_or_study,
    "plan.json": _plan,
    "lifetime.json": _lifetimes,
}


def _read_table(file: Path) -> pd.DataFrame:
    try:
        return pd.read_parquet(file)
    except (OSError, ValueError) as error:
        raise _damaged(file, error) from None


def _damaged(file: Path, error: Exception) -> InputError:
    problem = f"the file is missing or damaged ({type(error).__name__})"
    return InputError(str(file), problem, "Copy the folder again, or repeat the command that made it.")
