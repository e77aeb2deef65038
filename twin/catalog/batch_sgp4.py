"""SGP4 for a whole catalog at once, in TEME."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from sgp4.api import Satrec, SatrecArray

from twin.astro.constants import DAY_S, EARTH_RADIUS_M
from twin.astro.time import J2000_JD
from twin.catalog.catalog import Catalog
from twin.catalog.element_set import initialise
from twin.core.arrays import Floats

_DAY_ZERO_JD = 2_433_281.5
_LOWEST_M = EARTH_RADIUS_M + 100e3
_MOST_GROWTH = 1.21
_HALVINGS = 8


class Propagators:
    """One for each row of a catalog. They count time from their own epochs, so leap seconds do not matter."""

    def __init__(self, catalog: Catalog) -> None:
        self.catalog = catalog
        angles = catalog.inclination_rad, catalog.raan_rad, catalog.arg_perigee_rad, catalog.mean_anomaly_rad
        columns = (
            _day(catalog.epoch_s),
            catalog.bstar,
            catalog.mean_motion_rad_s,
            catalog.eccentricity,
            *angles,
        )
        self._records = [initialise(Satrec(), *row) for row in np.column_stack(columns).tolist()]
        self._all = SatrecArray(self._records)

    def __deepcopy__(self, _: Any) -> Propagators:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Propagators, (self.catalog,)

    def select(self, rows: NDArray[np.intp]) -> Propagators:
        """Of these rows alone, without the work of making them again."""
        own = object.__new__(Propagators)
        own.catalog, own._records = self.catalog.select(rows), [self._records[row] for row in rows.tolist()]
        own._all = SatrecArray(own._records)
        return own

    def states(self, instants_s: Floats) -> tuple[Floats, Floats]:
        """Positions and velocities of shape (objects, instants, 3). NaN where an object is down."""
        errors, r_km, v_km_s = self._all.sgp4(np.full(len(instants_s), _DAY_ZERO_JD), _day(instants_s))
        radius_m = np.sqrt(np.einsum("otx,otx->ot", r_km, r_km)) * 1e3
        apogee_m = self.catalog.semi_major_axis_m * (1 + self.catalog.eccentricity)
        aloft = (errors == 0) & (radius_m > _LOWEST_M) & (radius_m < _MOST_GROWTH * apogee_m[:, None])
        scale = np.where(aloft & ~(instants_s >= self.catalog.decay_s[:, None]), 1e3, np.nan)
        return r_km * scale[..., None], v_km_s * scale[..., None]

    def each_at(self, rows: NDArray[np.intp], instants_s: Floats) -> tuple[Floats, Floats]:
        """The state of each of these rows at an instant of its own."""
        minutes = ((instants_s - self.catalog.epoch_s[rows]) / 60).tolist()
        found = (
            self._records[row].sgp4_tsince(since) for row, since in zip(rows.tolist(), minutes, strict=True)
        )
        states = np.array([(*r, *v) for _, r, v in found]).reshape(-1, 6) * 1e3
        return states[:, :3], states[:, 3:]

    def stay_up_until(self, instant_s: float) -> NDArray[np.bool_]:
        """Which objects have not come down on the way from the catalog's epoch.

        SGP4 lets a decayed object climb out of the Earth again, but not before its age has doubled.
        """
        since_s = instant_s - self.catalog.median_epoch_s
        r, _ = self.states(instant_s - since_s * (1 - 0.5 ** np.arange(_HALVINGS)))
        return np.isfinite(r.sum(axis=(1, 2)))


def _day(instants_s: Floats) -> Floats:
    """Days since 1949-12-31, as SGP4 counts them."""
    return instants_s / DAY_S + (J2000_JD - _DAY_ZERO_JD)
