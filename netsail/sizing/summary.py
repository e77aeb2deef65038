"""A sizing as one JSON document: what `--json` prints and `summary.json` holds."""

from collections.abc import Sequence
from typing import Any

from netsail.budgets.statement import statement
from netsail.flights.summary import describe_inputs
from netsail.result import FORMAT
from netsail.sizing.appraisal import Amounts
from netsail.sizing.confirmation import SUCCESS_SHARE, Confirmation
from netsail.sizing.drafts import Drafter
from netsail.sizing.search import Search
from netsail.sizing.trials import Trial


def summarise_sizing(
    drafter: Drafter, search: Search, confirmation: Confirmation, amounts: Amounts, trials: Sequence[Trial]
) -> dict[str, Any]:
    draft = search.appraise.sure(amounts).draft
    design = statement(draft.setup)
    changes: list[dict[str, Any]] = [
        {
            "key": key,
            "before": freed.start,
            "after": draft.values[key],
            "binding": _binding(search, confirmation, amounts, key) if trials else [],
        }
        for key, freed in search.appraise.keys.items()
    ]
    passed = sum(trial.passed for trial in trials)
    short = [row["name"] for row in design["budgets"] if not row["closes"]]
    return {
        "format": FORMAT,
        "kind": "size",
        "found": bool(trials) and not short and passed >= SUCCESS_SHARE * len(trials),
        "keys": dict(draft.values),
        "binding": list(dict.fromkeys([*short, *(name for row in changes for name in row["binding"])])),
        "changes": changes,
        "followed": dict(draft.followed),
        "assumed": drafter.assumed,
        "first_mass_kg": drafter.first.scenario.craft.mass_kg,
        **design,
        "flights": {"flown": len(trials), "passed": passed, "in_all": confirmation.flights},
        "runs": [trial.as_json() for trial in trials],
        "growths": [
            {"key": each.key, "before": each.before, "after": each.after, **_failure(each.trial)}
            for each in confirmation.growths
        ],
        **describe_inputs(draft.setup),
    }


def _binding(search: Search, confirmation: Confirmation, amounts: Amounts, key: str) -> list[str]:
    """The budgets that a cut would break, or else what a flight with less of it missed."""
    least_cut = 1 / search.factor / 1.05
    if budgets := search.bounds(amounts, key, least_cut) or search.bounds(amounts, key):
        return budgets
    trial = confirmation.bounding.get(key)
    return (trial.missed or ["mission"]) if trial else []


def _failure(trial: Trial) -> dict[str, Any]:
    return {"seed": trial.seed, "missed": trial.missed, "reason": trial.reason}
