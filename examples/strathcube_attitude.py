"""STRATHcube's detumble and attitude error, to set beside those of Gray et al. (2022).

python examples/strathcube_attitude.py
"""

import pandas as pd

import netsail


def detumble_s(seed):
    """From 50.3 °/s about the seed's own axis, to 0.1 rad/s."""
    phases = netsail.run(
        "strathcube", seed=seed, overrides={"mission.phases": ["insertion", "detumble"]}
    ).phases
    return (phases["end"] - phases["start"]).iloc[-1].total_seconds()


def attitude_error_deg(estimator):
    """Through four orbits at the zenith, with daylight below and without."""
    changes = {
        "mission.phases": ["insertion", "detumble", "panel_deploy", "commissioning"],
        "phases.commissioning.days": 0.26,
        "craft.adcs.estimator": estimator,
    }
    rows = netsail.run("strathcube", overrides=changes).telemetry.query(
        "phase == 'commissioning' and fidelity == 'six_dof'"
    )
    day = rows.eval("x_gcrf_km * sun_x + y_gcrf_km * sun_y + z_gcrf_km * sun_z > 0")
    return (
        rows["knowledge_error_deg"]
        .groupby(day.map({True: "day", False: "night"}))
        .agg(["mean", "std", "max"])
    )


if __name__ == "__main__":
    print(
        "Detumble, in seconds:",
        pd.Series(map(detumble_s, range(20))).agg(["min", "median", "max"]).round().to_dict(),
    )
    print(pd.concat({name: attitude_error_deg(name) for name in ("davenport", "quest", "kalman")}).round(3))
