"""Runs that miss a requirement. A study never shows one as a plain success, though that may be its outcome."""

import tomllib
from typing import Any

import pandas as pd

from netsail.output.content import Toned
from netsail.output.formatting import count_of

MISSED = "missed requirement"
"""How a success that misses a requirement is shown. Tables and JSON keep the outcome as it is."""


def missed_by(runs: pd.DataFrame) -> "pd.Series[str]":
    """The names of the requirements that each run misses, with spaces between."""
    return runs.reindex(columns=["requirements_missed"])["requirements_missed"].fillna("").astype(str)


def graded(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs, with `MISSED` as the outcome of each success that misses a requirement."""
    short = runs["outcome"].eq("success").fillna(False) & missed_by(runs).ne("")
    return runs.assign(outcome=runs["outcome"].astype(object).mask(short, MISSED))


def grade(row: dict[str, Any]) -> str | None:
    """The same for one row."""
    return MISSED if row["outcome"] == "success" and row.get("requirements_missed") else row["outcome"]


def miss_counts(runs: pd.DataFrame) -> dict[str, int]:
    """How many runs miss each requirement that any does."""
    names = missed_by(runs).str.split().explode().dropna()
    return {str(name): int(count) for name, count in names.value_counts().items()}


def shortfall_summary(runs: pd.DataFrame) -> dict[str, Any]:
    """The keys that every study of flights adds to its summary."""
    return {
        "requirements_missed": miss_counts(runs),
        "successes_meeting_requirements": int(graded(runs)["outcome"].eq("success").sum()),
    }


def success_headline(runs: pd.DataFrame) -> tuple[str, str]:
    """The opening words of a headline, and a sentence to end it that is empty if no success falls short."""
    outcomes = graded(runs)["outcome"]
    counted = f"in {outcomes.eq('success').sum():,} of {count_of(len(runs), 'run')}"
    if short := int(outcomes.eq(MISSED).sum()):
        others = f" {count_of(short, 'run')} finished the mission but missed a requirement."
        return f"Success with every requirement met {counted}", others
    return f"Success {counted}", ""


def miss_lines(runs: pd.DataFrame, scenario: str) -> list[str]:
    """A line for each missed requirement, with the limit that the scenario's text states, unless it was varied."""
    limits = tomllib.loads(scenario).get("requirements", {})
    lines: list[str] = []
    for name, count in miss_counts(runs).items():
        limit = f" = {limits[name]:g}" if name in limits and f"requirements.{name}" not in runs else ""
        text = f"Requirement MISSED: {name}{limit}, in {count:,} of {count_of(len(runs), 'run')}"
        lines.append(Toned(text, "bad"))
    return lines
