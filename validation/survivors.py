"""Other objects: does the drag fitted over 2017 to 2019 hold from then to 2025, as the range assumes?

The sample is a seeded draw of fragments and rocket bodies that are in all three catalogs.
"""

from collections.abc import Iterator

import numpy as np

from netsail.lifetimes.fit import fit_ballistic
from netsail.lifetimes.prediction import EDGE_SIGMAS
from netsail.lifetimes.subject import fitted_drag_error
from twin.astro.constants import EARTH_RADIUS_M
from twin.catalog.element_set import ElementSet
from twin.catalog.formats.reader import read_histories
from twin.environment.environment import Environment
from validation.check import Check, data_folder

SAMPLE = 60


def _is_sinking(sets: list[ElementSet]) -> bool:
    """Whether it lost a kilometre between each two catalogs, on a near circle below 1,000 km."""
    losses_m = -np.diff([each.semi_major_axis_m for each in sets])
    low = sets[0].eccentricity < 0.02 and sets[0].semi_major_axis_m < EARTH_RADIUS_M + 1000e3
    return len(sets) == 3 and low and bool((losses_m > 1e3).all())


def checks() -> Iterator[Check]:
    months = ("2017-04", "2019-12", "2025-03")
    catalog = read_histories([data_folder() / "catalogs" / f"catalog-{month}.3le.gz" for month in months])
    inert = catalog.select(np.isin(catalog.kind, ["debris", "rocket body"]))
    sinking = [sets for _, sets in sorted(inert.histories().items()) if _is_sinking(sets)]
    environment, changes, allowed = Environment(0.0), [], []
    for index in np.random.default_rng(0).choice(len(sinking), SAMPLE, replace=False):
        before, after = (fit_ballistic(sinking[index][k : k + 2], environment) for k in (0, 1))
        changes.append(np.log(after.ballistic_m2_kg / before.ballistic_m2_kg))
        allowed.append(EDGE_SIGMAS * fitted_drag_error(before))
    yield Check(
        f"change in the fitted drag of {SAMPLE} objects: median", 100 * float(np.median(changes)), "%"
    )
    yield Check("its standard deviation", 100 * float(np.std(changes)), "%")
    yield Check(
        "changes inside the 90 % range", 100 * float(np.mean(np.abs(changes) < allowed)), "%", at_least=82
    )
