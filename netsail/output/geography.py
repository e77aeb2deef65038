"""Where things are over the turning Earth, for maps and for passes."""

import json
import math
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from subsystems.comms.ground_stations import StationSettings, build_station
from twin.astro.constants import DAY_S, EARTH_FLATTENING
from twin.astro.frames import sidereal_angle_rad, teme_to_gcrf_many
from twin.core.arrays import Floats
from twin.environment.ephemeris import Builtin

LAND = Path(__file__).parent / "data" / "land.json"


@cache
def land() -> list[list[int]]:
    """The coastlines. Each ring is a longitude, a latitude and so on, in tenths of a degree."""
    return json.loads(LAND.read_text(encoding="ascii"))


def earth_fixed(gcrf: Floats, instants_s: Floats) -> Floats:
    """Vectors of shape (n, 3), each at its instant."""
    x, y, z = np.einsum("nji,nj->in", teme_to_gcrf_many(instants_s), gcrf)
    flat = (x + 1j * y) * np.exp(-1j * sidereal_angle_rad(instants_s))
    return np.column_stack([flat.real, flat.imag, z])


def places_deg(gcrf: Floats, instants_s: Floats) -> list[list[float]]:
    """The east longitude and the latitude under each, to a few hundredths of a degree. NaNs are left out."""
    x, y, z = earth_fixed(gcrf, instants_s).T
    places = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y) * (1 - EARTH_FLATTENING) ** 2)]).T
    return places[np.isfinite(places).all(axis=1)].round(2).tolist()


def sun_gcrf_m(instants_s: Floats) -> Floats:
    return Builtin().states(instants_s / DAY_S)[0][:, 0]


def look_angles_deg(site: StationSettings, r_fixed: Floats) -> tuple[Floats, Floats]:
    """Azimuth and elevation. There is no refraction."""
    station = build_station(site, math.inf)
    longitude_rad = math.radians(site.longitude_deg)
    east = [-math.sin(longitude_rad), math.cos(longitude_rad), 0.0]
    axes = np.array([east, np.cross(station.up_fixed, east), station.up_fixed])
    east_m, north_m, up_m = axes @ (r_fixed - np.array(station.r_fixed)).T
    azimuth_rad, elevation_rad = np.arctan2(east_m, north_m), np.arctan2(up_m, np.hypot(east_m, north_m))
    return np.degrees(azimuth_rad) % 360, np.degrees(elevation_rad)


def map_station(site: StationSettings) -> dict[str, Any]:
    """As `world_map.js` takes it."""
    return {"name": site.name, "place": [site.longitude_deg, site.latitude_deg], "mask_deg": site.mask_deg}
