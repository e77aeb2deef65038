"""How many chasers, and how many ground stations? Half a year of each, on the synthetic cloud.

python examples/fleet_sweep.py [FOLDER]
"""

import sys

import netsail

GRID = {"fleet.count": [10, 40, 160], "ground.station_count": [1, 2, 4]}
SHARED = {"mission.max_years": 0.5, "ground.routine_contact_h": 12, "ground.operators": 4}
COLUMNS = ["net_removed", "cost_per_object", "station_load", "ground_answer_h"]


def compare(grid=GRID, shared=SHARED, **options):
    study = netsail.sweep("constellation", vary=grid, overrides=shared, **options)
    print(study.table[[*grid, *COLUMNS]].round(2).to_string(index=False))
    return study


if __name__ == "__main__":
    compare(out=sys.argv[1] if sys.argv[1:] else None, progress=True)
