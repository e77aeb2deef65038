"""All of a craft's budgets together, as data."""

from collections.abc import Mapping
from typing import Any

from netsail.budgets.budget import Budget
from netsail.budgets.delta_v import Router, delta_v_budgets
from netsail.budgets.link import link_budgets
from netsail.budgets.mass import mass_and_volume, parts_rows
from netsail.budgets.momentum import momentum_budget
from netsail.budgets.power import Balance, balances, mode_rows, power_budgets
from netsail.budgets.subject import Budgeted
from netsail.budgets.tour import cheapest_route
from scenarios.loading.setup import Setup


def budgets_of(subject: Budgeted, router: Router = cheapest_route, priced: bool = True) -> list[Budget]:
    return _budgets(subject, balances(subject), router, priced)


def _budgets(subject: Budgeted, balanced: list[Balance], router: Router, priced: bool) -> list[Budget]:
    return [
        *mass_and_volume(subject),
        *power_budgets(subject, balanced),
        *delta_v_budgets(subject, router, priced),
        momentum_budget(subject),
        *link_budgets(subject),
    ]


def statement(setup: Setup) -> dict[str, Any]:
    """The budgets, and the parts and the modes that they are drawn from."""
    subject = Budgeted(setup)
    balanced = balances(subject)
    rows = [each.as_json() for each in _budgets(subject, balanced, cheapest_route, priced=True)]
    return {
        "mass_kg": setup.scenario.craft.mass_kg,
        "closes": all(row["closes"] for row in rows),
        "budgets": rows,
        "power_modes": mode_rows(subject, balanced),
        "parts": parts_rows(subject),
    }


def joint_statement(setups: Mapping[str, Setup]) -> dict[str, Any]:
    """Of the first type of craft in a fleet, with the budgets of the others named after their tables."""
    (_, first), *others = setups.items()
    joint = statement(first)
    for label, setup in others:
        joint["budgets"] += [row | {"name": f"{label}.{row['name']}"} for row in statement(setup)["budgets"]]
    return joint | {"closes": all(row["closes"] for row in joint["budgets"])}
