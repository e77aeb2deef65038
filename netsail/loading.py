"""Opening a result folder again."""

import json
import os
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

from netsail.result import FORMAT, Result
from twin.core.errors import InputError
from twin.files.user_file import read_text

_KINDS = {
    "run": "flights.result:Run",
    "debrief": "drills.debrief:Debrief",
    "fleet": "fleets.result:FleetRun",
    "plan": "plans.result:Plan",
    "lifetime": "lifetimes.result:Lifetimes",
    "size": "sizing.result:Sizing",
    "sync": "syncing.result:Sync",
    "conjunctions": "screening.result:Conjunctions",
    "assess": "assessing.result:Assessment",
    "campaign": "studies.campaign.findings:Campaign",
    "fmea": "studies.fmea.findings:Fmea",
    "fmea-pairs": "studies.pairs.findings:Pairs",
    "fmea-worst": "studies.worst.findings:Worst",
    "sweep": "studies.sweep.findings:Sweep",
    "plan-sweep": "studies.sweep.planned:PlanSweep",
    "approaches": "studies.approaches.findings:Approaches",
}
"""By module and class, so that opening one kind does not import what the others need."""
SUMMARY_FILES = ("summary.json", "plan.json", "lifetime.json", "approaches.json", "conjunctions.json")


def load(folder: str | os.PathLike[str]) -> Result:
    """The result that a folder holds. It needs neither the scenario's files nor the catalog.

    Raises:
        InputError: The folder holds no whole result, or one from a newer netsail.
    """
    folder = Path(folder).expanduser()
    file = next((folder / name for name in SUMMARY_FILES if (folder / name).is_file()), None)
    if file is None and (folder / "study.json").is_file():
        raise InputError(str(folder), "this study is unfinished", "Repeat its command, and it resumes.")
    if file is None and (folder / "drill.json").is_file():
        raise InputError(
            str(folder), "this drill is unfinished", "Give the folder to `netsail serve`, and it goes on."
        )
    if file is None:
        problem = "this holds no netsail result" if folder.exists() else "there is no such folder"
        raise InputError(str(folder), problem, "Name a folder that --out or save() has written.")
    try:
        result = _open(json.loads(read_text(file)), file)
        result.overview()  # so that a summary with parts missing is refused here
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise _damaged(file, error) from None
    return result


def _open(summary: dict[str, Any], file: Path) -> Result:
    folder = file.parent
    kind = _kind(summary, file)
    if file.name == "approaches.json" and "format" not in summary:
        trials = _first_trials(folder / "trials.csv")
        return kind({"format": 1, "study": "approaches"} | summary, "", {"runs": trials}, folder)
    if summary["format"] > FORMAT:
        problem = f"format {summary['format']} is from a newer netsail"
        raise InputError(str(file), problem, f"This one reads up to format {FORMAT}: upgrade it.")
    stated = file.name == "summary.json" or (folder / "scenario.toml").is_file()
    scenario = read_text(folder / "scenario.toml") if stated else ""
    names = dict.fromkeys([*kind.main_tables, *sorted(each.stem for each in folder.glob("*.parquet"))])
    tables = {name: _read_table(pd.read_parquet, folder / f"{name}.parquet") for name in names}
    return kind(summary, scenario, tables, folder)


def _kind(summary: dict[str, Any], file: Path) -> type[Result]:
    kind = file.stem
    if kind == "summary":
        kind = summary.get("study") or summary.get("kind") or ("fleet" if "fleet" in summary else "run")
    module, _, name = _KINDS[kind].partition(":")
    return getattr(import_module(f"netsail.{module}"), name)


def _first_trials(file: Path) -> pd.DataFrame:
    """Release 0.1.0 kept an approach study's table as CSV alone, without the columns that all studies have."""
    trials = _read_table(pd.read_csv, file)
    return trials.assign(run=range(len(trials)), error=None, replay=None)


def _read_table(reader: Callable[[Path], pd.DataFrame], file: Path) -> pd.DataFrame:
    try:
        return reader(file)
    except (OSError, ValueError) as error:
        raise _damaged(file, error) from None


def _damaged(file: Path, error: Exception) -> InputError:
    problem = f"the file is missing or damaged ({type(error).__name__})"
    return InputError(str(file), problem, "Copy the folder again, or repeat the command that made it.")
