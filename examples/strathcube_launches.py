"""Where does STRATHcube's design close? Fly it from a grid of launch altitudes, inclinations and dates.

    python examples/strathcube_launches.py [FOLDER]

With a folder, the sweep's report is written there too.
"""

import sys

import netsail

LAUNCHES = {
    "insertion.altitude_km": [340, 400, 460],
    "insertion.inclination_deg": [28.5, 51.6, 97.0],
    "epoch": ["2024-12-21", "2025-03-21"],
}
BUDGETS = {
    "requirements.min_charge": 0.4,
    "requirements.min_temperature_margin_k": 0,
    "requirements.max_dropped_mb": 0,
}


def where_it_closes(launches=LAUNCHES, **options):
    """A row a launch. A craft that gives up early has not closed, however well it kept its budgets."""
    runs = netsail.sweep("strathcube", vary=launches, overrides=BUDGETS, **options).table
    table = runs[[*launches, "outcome", "charge", "temperature_margin_k", "dropped_mb", "broadcast_s"]].round(
        2
    )
    table["closes"] = (runs["outcome"] == "success") & (runs["requirements_missed"] == "")
    table["why not"] = runs["cause"].fillna(runs["requirements_missed"])
    return table


if __name__ == "__main__":
    print(where_it_closes(out=sys.argv[1] if sys.argv[1:] else None, progress=True).to_string(index=False))
