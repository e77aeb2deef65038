"""Three drag sails that flew, from their mass and area alone, taken as tumbling."""

from collections.abc import Iterator

from netsail.lifetimes.api import lifetime
from validation.check import Check, percent_off

# Mass in kg, sail in m², height in km, inclination in degrees, the day it opened, and the days it then lasted.
FLOWN = {
    "InflateSail": (3.2, 10.0, 505.0, 97.44, "2017-06-23", 72),
    "NanoSail-D2": (4.0, 10.0, 640.0, 72.0, "2011-01-20", 240),
    "CanX-7": (3.5, 4.0, 681.0, 98.2, "2017-05-04", 1813),
}
TUMBLING_3U_M2 = 0.035


def checks() -> Iterator[Check]:
    for name, (mass_kg, sail_m2, altitude_km, inclination_deg, opened, true_days) in FLOWN.items():
        (row,) = lifetime(
            altitude_km=altitude_km,
            inclination_deg=inclination_deg,
            epoch=opened,
            mass_kg=mass_kg,
            area_m2=TUMBLING_3U_M2,
            sail_m2=sail_m2,
        ).rows
        days = 365.25 * (row.lifetime_years or 0.0)
        yield Check.within(
            f"{name}: {days:.0f} days against {true_days}", percent_off(days, true_days), "%", 35
        )
