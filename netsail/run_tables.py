"""The tables of a run, by the names of their Parquet files. One with no rows is not written."""

from collections.abc import Callable

import pandas as pd

from netsail.tables import detection_table, event_table, telemetry_table
from scenarios.builder import Mission

TABLES: dict[str, Callable[[Mission], pd.DataFrame]] = {
    "telemetry": telemetry_table,
    "events": event_table,
    "detections": detection_table,
}
