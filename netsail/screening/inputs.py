"""What a screening works on: its catalog, and the errors of element sets."""

from collections.abc import Mapping, Sequence
from typing import Any

from netsail.result import Result
from netsail.screening.screen import Screen
from scenarios.loading.overrides import apply_override
from scenarios.loading.quantities import plain_overrides
from scenarios.loading.validation import validated
from scenarios.schema.scenario import SurveillanceSettings, TargetSettings
from twin.catalog.formats.reader import read_catalog
from twin.catalog.formats.size_tables import with_sizes
from twin.catalog.synthetic import synthetic_catalog
from twin.core.errors import InputError
from twin.core.notices import Notice
from twin.core.settings import Settings
from twin.files.toml import parse_toml
from twin.files.user_file import Source, UserFile, paths_of


class _Settings(Settings):
    surveillance: SurveillanceSettings = SurveillanceSettings()
    targets: TargetSettings = TargetSettings()


def read_screen(
    catalog: Source | Sequence[Source],
    sizes: Source | Sequence[Source],
    overrides: Mapping[str, Any] | None,
    flown: Result | None,
    within_km: float,
    radius_m: float | None,
    notices: list[Notice],
) -> Screen:
    """What is not given is taken from the scenario of the run or the sync, if there is one."""
    scenario = parse_toml(flown.scenario) if flown and flown.scenario else {}
    tables = {key: scenario[key] for key in _Settings.model_fields if key in scenario}
    for key, value in plain_overrides(overrides).items():
        apply_override(tables, key, value)
    settings = validated(_Settings, tables, lambda key: f"--set {key}")
    files = paths_of(catalog) or scenario.get("catalogs")
    if not files and flown and flown.summary.get("kind") == "sync":
        raise InputError(
            "--catalog", "there is nothing to screen the satellite against", "Give element sets."
        )
    objects = read_catalog(files) if files else synthetic_catalog()
    objects = with_sizes(
        objects, [UserFile.read(each) for each in paths_of(sizes) or scenario.get("sizes", ())]
    )
    notices += [*objects.notices, *objects.skipped_notices("--catalog")]
    smallest_m, largest_m = settings.targets.size_m
    return Screen(objects, settings.surveillance.accuracy, (smallest_m, largest_m), within_km * 1e3, radius_m)
