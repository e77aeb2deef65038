"""A run's history as pandas tables, in the units that their column names carry."""

import json
from typing import Any

import numpy as np
import pandas as pd

from agents.executive.phase import PHASES
from agents.phases.in_orbit.operations import OperationsSettings
from netsail.flights.operations.summary import mode_names
from netsail.flights.payload_summary import find_relay, find_survey
from netsail.flights.radar_catalog import track_rows
from scenarios.builders.mission import Mission
from scenarios.schema.former_keys import FORMER_FIDELITIES
from subsystems.interface.segment import Fidelity
from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2, ZERO_CELSIUS_K
from twin.astro.time import to_datetime64


def event_table(mission: Mission) -> pd.DataFrame:
    events = list(mission.world.events)
    times_s = np.array([event.time_s for event in events])
    return pd.DataFrame(
        {
            "time": utc_index(mission, times_s),
            "time_s": times_s,
            "source": [event.source for event in events],
            "kind": [event.kind for event in events],
            "text": [event.text for event in events],
            "details": [json.dumps(event.details) for event in events],
        }
    )


def detection_table(mission: Mission) -> pd.DataFrame:
    survey = find_survey(mission)
    catalog = mission.setup.catalog
    if not (survey and survey.detections):
        return pd.DataFrame()
    found = pd.DataFrame(survey.detections)
    rows = [catalog.row(id) for id in found["id"]]
    return pd.DataFrame(
        {
            "time": utc_index(mission, found["time_s"].to_numpy()),
            "time_s": found["time_s"],
            "target": found["id"],
            "name": catalog.name[rows],
            "kind": catalog.kind[rows],
            "size_m": found["size_m"],
            "size_known": ~np.isnan(catalog.size_m[rows]),
            "snr_db": found["snr_db"],
            "range_km": found["range_m"] / 1e3,
            "miss_km": found["miss_m"] / 1e3,
            "illuminator": found["illuminator"],
        }
    )


def track_table(mission: Mission) -> pd.DataFrame:
    survey = find_survey(mission)
    if not (survey and survey.detections):
        return pd.DataFrame()
    table = pd.DataFrame(track_rows(mission, survey))
    table.insert(0, "time", utc_index(mission, table["time_s"].to_numpy()))
    return table.astype({"target": "Int64"}) if "target" in table else table


def truth_table(mission: Mission) -> pd.DataFrame:
    rows = mission.vehicle.archive.table()
    records = mission.craft.memory.phases
    times_s = rows["time_s"]
    r = rows["r_gcrf_m"]
    v = rows["v_gcrf_m_s"]
    phase = np.maximum(np.searchsorted([record.start_s for record in records], times_s) - 1, 0)
    columns: dict[str, Any] = {
        "time": utc_index(mission, times_s),
        "time_s": times_s,
        "craft": mission.craft.name,
        "phase": np.array([record.name for record in records])[phase],
        "fidelity": np.array([fidelity.name.lower() for fidelity in Fidelity])[rows["fidelity"]],
        "gear": np.array(list(FORMER_FIDELITIES))[rows["fidelity"]],
        **state_columns(r, v, "gcrf"),
        "altitude_km": rows["altitude_m"] / 1e3,
        **_apsides(r, v),
        **vector_columns("q{}", "xyzw", rows["attitude"]),
        **vector_columns("omega_{}_deg_s", "xyz", np.degrees(rows["omega_body_rad_s"])),
        "rate_deg_s": np.degrees(np.linalg.norm(rows["omega_body_rad_s"], axis=1)),
        "pointing_error_deg": np.degrees(rows["pointing_error_rad"]),
        "knowledge_error_deg": np.degrees(rows["knowledge_error_rad"]),
        **{name: rows[name] for name in _AS_RECORDED},
        **vector_columns("{}_m", ("radial", "along_track", "cross_track"), rows["offset_lvlh_m"]),
        "range_m": np.linalg.norm(rows["offset_lvlh_m"], axis=1),
        "data_stored_mb": rows["data_stored_bit"] / 8e6,
        **{name: rows[name].astype(bool) for name in ("target_seen", "payload_on", "wings_out")},
        **vector_columns("sun_{}", "xyz", rows["to_sun_gcrf"]),
        **_temperatures(rows),
        **vector_columns(
            "panel_{}_deg", range(mission.vehicle.state.hinges.count), np.degrees(rows["panel_angles_rad"])
        ),
        **(_reentry(mission, rows) if mission.vehicle.state.reentry.fitted else {}),
    }
    if mission.setup.scenario.simulation.barycentric:
        earth_r, earth_v = mission.world.environment.earth_barycentric(times_s)
        columns |= state_columns(earth_r + r, earth_v + v, "icrs")
    if names := mode_names(mission):
        columns["mode"] = _modes(names, rows, columns["phase"])
    for channel, device, slot in mission.devices.channels():
        columns[f"{device}_{channel}" if channel in columns else channel] = rows["user_channels"][:, slot]
    return pd.DataFrame(columns)


def _modes(names: list[str], rows: np.ndarray, phases: np.ndarray) -> np.ndarray:
    """The operating mode at each sample, which is blank outside the phase that has them."""
    operating = [name for name, phase in PHASES.items() if phase.settings is OperationsSettings]
    return np.array(["", *names])[rows["operating_mode"] * np.isin(phases, operating)]


_AS_RECORDED = (
    "wheel_momentum_n_m_s",
    "sunlight",
    "charge",
    "generation_w",
    "load_w",
    "shed_level",
    "mass_kg",
    "propellant_kg",
    "delta_v_m_s",
    "drag_area_m2",
    "line_tension_n",
    "contact",
    "heater_w",
    "sail_out",
)


def dated_table(rows: list[dict[str, Any]], columns: list[str], dates: list[str]) -> pd.DataFrame:
    """Rows of the summary, with real dates. pandas has no leap second, so one reads as the second before."""
    table = pd.DataFrame(rows, columns=columns)
    for name in dates:
        texts = [text and text.replace(":60.", ":59.") for text in table[name]]
        table[name] = pd.to_datetime(texts, utc=True, format="ISO8601")
    return table


def utc_index(mission: Mission, times_s: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(to_datetime64(mission.setup.epoch_s + times_s), tz="UTC")


def vector_columns(pattern: str, names: Any, vectors: np.ndarray) -> dict[str, np.ndarray]:
    return {pattern.format(name): vectors[:, index] for index, name in enumerate(names)}


def state_columns(r: np.ndarray, v: np.ndarray, frame: str) -> dict[str, np.ndarray]:
    return vector_columns(f"{{}}_{frame}_km", "xyz", r / 1e3) | vector_columns(
        f"v{{}}_{frame}_km_s", "xyz", v / 1e3
    )


def _temperatures(rows: np.ndarray) -> dict[str, np.ndarray]:
    names = {"battery": "battery", "electronics": "core", "wall": "wall", "wing": "wing", "hinge": "hinge"}
    return {
        f"{name}_c": np.where(rows[f"{node}_k"] > 0, rows[f"{node}_k"] - ZERO_CELSIUS_K, np.nan)
        for name, node in names.items()
    }


def _reentry(mission: Mission, rows: np.ndarray) -> dict[str, np.ndarray]:
    link = relay.link if (relay := find_relay(mission)) else {}
    margin_db, sent_bit = np.array(
        [link.get(time_s, (np.nan, np.nan)) for time_s in rows["time_s"].tolist()]
    ).T
    return {
        "knudsen": rows["knudsen"],
        "heat_flux_kw_m2": rows["heat_flux_w_m2"] / 1e3,
        "angle_of_attack_deg": np.degrees(rows["attack_rad"]),
        "relay_margin_db": margin_db,
        "relay_sent_mb": sent_bit / 8e6,
    }


def _apsides(r: np.ndarray, v: np.ndarray) -> dict[str, np.ndarray]:
    """Osculating, above the equatorial radius."""
    a = 1 / (2 / np.linalg.norm(r, axis=1) - np.sum(v * v, axis=1) / MU_EARTH_M3_S2)
    e = np.sqrt(np.maximum(0.0, 1 - np.sum(np.cross(r, v) ** 2, axis=1) / (MU_EARTH_M3_S2 * a)))
    return {
        "perigee_km": (a * (1 - e) - EARTH_RADIUS_M) / 1e3,
        "apogee_km": (a * (1 + e) - EARTH_RADIUS_M) / 1e3,
    }
