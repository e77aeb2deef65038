"""The examples of making netsail one's own. Those of a single mission are run beside its other tests."""

import json
import re
import runpy
from pathlib import Path

import pandas as pd
import pytest

from netsail.io import plugins
from scenarios.loading.extensions import registry_entries, restoring_registries

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.fixture(autouse=True)
def _unregistered_afterwards(monkeypatch):
    monkeypatch.setattr(plugins, "_LOADED", [])
    with restoring_registries(), pd.option_context("display.max_colwidth", 200):
        yield


def printed_by(name, capsys):
    runpy.run_path(str(EXAMPLES / name), run_name="__main__")
    return capsys.readouterr().out


def test_a_craft_of_ones_own(cli):
    status, printed, _ = cli("run", EXAMPLES / "own-craft.toml", "--json")
    assert (status, json.loads(printed)["outcome"], json.loads(printed)["propellant_kg"]["loaded"]) == (
        0,
        "success",
        1,
    )


def test_a_custom_phase(capsys):
    assert re.search(
        "hears the craft, charged to 9.%.*success", printed_by("custom_phase.py", capsys), re.DOTALL
    )


def test_a_custom_failure_mode(capsys):
    sound_s, weak_s = map(
        float, re.findall(r"flew for ([\d.]+) s", printed_by("custom_failure_mode.py", capsys))
    )
    assert weak_s / sound_s == pytest.approx(2, rel=0.1)


def test_a_rehearsal(capsys):
    assert re.search(
        "camera.dead.*spare.*commands: retreat.*Retreating.*Captured",
        printed_by("rehearsal.py", capsys),
        re.DOTALL,
    )


def test_a_plug_in_runs_only_when_it_is_named_and_a_study_replays_with_it(cli):
    phases = ("--set", 'mission.phases=["insertion","detumble","first_contact"]')
    assert "no phase 'first_contact'" in cli("run", *phases)[2]
    assert ("phase", "first_contact") not in registry_entries()
    plugin = ("--plugin", str(EXAMPLES / "custom_phase.py"))
    (row,) = json.loads(cli("sweep", *plugin, *phases, "--vary", "insertion.raan_deg=5", "--json")[1])["rows"]
    assert (row["outcome"], " ".join(plugin) in row["replay"]) == ("success", True)


def test_a_broken_plug_in_is_named_with_its_line(cli, tmp_path):
    (tmp_path / "mine.py").write_text("import netsail\nnetsail.fase\n")
    status, _, errors = cli("check", "--plugin", "mine.py")
    assert (status, "mine.py, line 2" in errors) == (2, True)
