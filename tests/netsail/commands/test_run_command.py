"""`netsail run`, `init`, `check` and `faults`, and the folder that a run leaves."""

import csv
import errno
import json
import subprocess
import sys

import pytest

from netsail.flights.result import Run

SHORT = ("--set", 'mission.phases=["insertion", "detumble"]')


def test_a_newcomer_writes_checks_and_flies_a_scenario(cli, tmp_path):
    assert cli("init", "meridius", "mine.toml")[0] == 0
    assert "does not close its budgets of mass, volume" in cli("check", "mine.toml")[1]
    status, printed, progress = cli("run", "mine.toml")
    assert (status, "SUCCESS" in printed, "synthetic" in printed, "rendezvous" in progress) == (
        0,
        True,
        True,
        True,
    )
    names = {file.name for file in (tmp_path / "runs" / "meridius").iterdir()}
    assert names >= {"scenario.toml", "summary.json", "events.csv", "telemetry.parquet", "report.html"}
    assert cli("init", "meridius", "mine.toml")[0] == 2


def test_json_is_one_document_with_the_fixed_keys(cli, tmp_path):
    summary = json.loads(cli("run", *SHORT, "--fault", "gyro.dead@detumble+60", "--json", "--out", "here")[1])
    assert summary == json.loads((tmp_path / "here" / "summary.json").read_text())
    assert summary.keys() >= {"format", "outcome", "reason", "captures", "reentry", "requirements"}
    assert summary["phases"][0].keys() >= {"craft", "name", "start", "end"}
    assert summary["faults"][0].keys() >= {"mode", "injected", "detected", "response"}
    assert summary["delta_v_m_s"].keys() >= {"planned", "flown"}
    assert summary["propellant_kg"].keys() >= {"loaded", "left"}
    assert json.loads(cli("faults", "--json")[1])["modes"][0].keys() >= {"mode", "subsystem"}


def test_the_exit_status_tells_a_missed_requirement_from_bad_input(cli, tmp_path):
    assert cli("run", *SHORT, "--set", "requirements.min_captures=1")[0] == 1
    (tmp_path / "page.3le").write_text("<html><title>503</title></html>")
    status, printed, errors = cli("run", "--catalog", "page.3le")
    assert (status, printed) == (2, "")
    assert "page.3le, line 1: this is a web page" in errors


def test_a_run_never_overwrites_unasked(cli, tmp_path):
    assert [cli("run", *SHORT, "--out", "here", *more)[0] for more in ((), (), ("--force",))] == [0, 2, 0]
    (tmp_path / "thesis").mkdir()
    (tmp_path / "thesis" / "draft.tex").touch()
    assert cli("run", *SHORT, "--out", "thesis", "--force")[0] == 2
    assert (tmp_path / "thesis" / "draft.tex").exists()


@pytest.mark.parametrize("mishap", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_full_disk_or_ctrl_c_leaves_the_earlier_result_and_nothing_else(cli, tmp_path, monkeypatch, mishap):
    cli("run", *SHORT, "--out", "here")
    before = (tmp_path / "here" / "summary.json").read_text()

    def fail(_):
        raise mishap

    monkeypatch.setattr(Run, "report", fail)
    assert cli("run", *SHORT, "--seed", "5", "--out", "here", "--force")[0] in (2, 130)
    assert [path.name for path in tmp_path.iterdir()] == ["here"]
    assert (tmp_path / "here" / "summary.json").read_text() == before


def test_names_stay_text(cli, tmp_path, page):
    name = "=../../<img src=x onerror=alert(1)></script>[bold]"
    status, printed, _ = cli("run", *SHORT, "--set", f"name='{name}'", "--set", f"craft.name='{name}'")
    (folder,) = (tmp_path / "runs").iterdir()
    assert (status, folder.name in printed) == (0, True)
    with (folder / "events.csv").open() as events:
        assert next(csv.DictReader(events))["source"] == f"'{name}"
    assert page(folder / "report.html").inner_text("h1") == f"{name}: mission report"


def test_help_imports_nothing_heavy():
    script = "import sys, netsail.cli; print(*{'numpy', 'numba', 'pandas', 'pydantic', 'astropy'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.strip() == b""
    )
