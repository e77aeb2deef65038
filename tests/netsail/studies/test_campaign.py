"""`netsail campaign`."""

import subprocess
import sys

import pytest

import netsail
from scenarios.loading.extensions import restoring_registries
from scenarios.missions.bundled import bundled_text

ELEMENT_SET = """1 00005U 58002B   00179.78495062  .00000023  00000-0  28098-4 0  4753
2 00005  34.2682 348.7242 1859667 331.7664  19.3264 10.82419157413667
"""


def test_a_replay_command_repeats_its_row_exactly(scheduler, replay, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "it's $mine.toml").write_text(bundled_text("meridius"))
    study = netsail.campaign(
        "it's $mine.toml",
        runs=2,
        dispersions={"craft.sail.area_m2": "lognormal(3,1.2)", "craft.sail.attitude": "choice(face-on)"},
        overrides={
            "phases.rendezvous.hold_points_m": [2000, 400, 90, 8],
            "campaign.random_faults.on_release": 1,
            "campaign.random_faults.weights": {"wheel.friction": 1},
        },
        random_faults=True,
        scheduler=scheduler,
    )
    row = study.table.iloc[1]
    again = replay(row["replay"])

    assert (again["seed"], again["outcome"], again["reason"]) == (row["seed"], row["outcome"], row["reason"])
    assert again["faults"][0]["mode"] == "wheel.friction" == study.summary["faults"][0]["mode"]
    assert row["delta_v_m_s"] > 0
    for name, value in again["margins"].items():
        assert value is None or value == row[name]


def test_workers_need_none_of_the_files(scheduler, short, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # the worker's folder is another, so it could not open this path
    (tmp_path / "one.tle").write_text(ELEMENT_SET)
    study = netsail.campaign(runs=2, catalog="one.tle", overrides=short, scheduler=scheduler)
    assert (study.errors, study.summary["catalog"]["objects"]) == (0, 1)
    assert f"--catalog {tmp_path / 'one.tle'}" in study.table["replay"][0]


def test_the_dispersion_that_decides_the_outcome_is_found(scheduler, short):
    dispersions = {"craft.sail.area_m2": "uniform(2,4)", "insertion.tip_off_deg_s": "choice(0.01, 40)"}
    changes = short | {"phases.detumble.timeout_h": 0.1, "requirements.min_captures": 1}
    study = netsail.campaign(runs=20, dispersions=dispersions, overrides=changes, scheduler=scheduler)
    summary, fast = study.summary, int((study.table["insertion.tip_off_deg_s"] == 40).sum())

    assert summary["outcomes"]["success"] == 20 - fast
    assert [(row["cause"].partition(":")[0], row["count"]) for row in summary["causes"]] == [
        ("detumble failed", fast)
    ]
    on_success = {row["key"]: row for row in summary["influences"] if row["measure"] == "success"}
    assert on_success["insertion.tip_off_deg_s"]["correlation"] == pytest.approx(-1)
    assert not on_success["craft.sail.area_m2"]["significant"]
    assert (summary["requirements"][0]["met"]["count"], study.requirements_met) == (0, False)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"dispersions": {"craft.mas_kg": "normal(4,0.1)"}}, "no such key. Did you mean 'mass_kg'"),
        (
            {"dispersions": {"craft.sail.area_m2": "normal(3,1)"}, "runs": 5000},
            r"area_m2, run \d+: -.*bound it",
        ),
        ({"dispersions": {"craft.mass_kg": "normal(4)"}}, r"craft.mass_kg: .*Write normal\(MEAN, SIGMA\)"),
        ({"dispersions": {"seed": "choice(1,2)"}}, "cannot differ"),
        ({"overrides": {"campaign.dispersions.craft.mass_kg": "4 or 5"}}, "not a distribution"),
        (
            {"overrides": {"campaign.random_faults.weights.wheel.stuk": 1}, "random_faults": True},
            "'wheel.stuck'",
        ),
        (
            {"overrides": {"campaign.random_faults.scale_days": 1e-9}, "random_faults": True},
            "over 100 faults",
        ),
        ({"faults": ["wheel.stuk@detumble"]}, "'wheel.stuck'"),
        ({"scheduler": "carrier-pigeon://127.0.0.1:1"}, "cannot connect"),
        ({"runs": 0}, "--runs: 0 is not allowed"),
        ({"workers": 0}, "--workers: 0 is not allowed"),
        ({"workers": 2, "scheduler": "tcp://127.0.0.1:8786"}, "its own workers"),
    ],
)
def test_bad_input_is_refused_before_anything_flies(arguments, message, tmp_path):
    with pytest.raises(netsail.InputError, match=message):
        netsail.campaign(**arguments, out=tmp_path / "study")
    assert not (tmp_path / "study").exists()


def test_help_imports_no_heavy_package(python):
    script = (
        "import sys, netsail.cli\n"
        "for name in 'campaign', 'fmea', 'sweep': netsail.cli.app([name, '--help'], standalone_mode=False)\n"
        "sys.exit(sorted({'dask', 'distributed', 'numba', 'numpy', 'pandas'} & sys.modules.keys()) or None)"
    )
    with python("-c", script, stdout=subprocess.PIPE, stderr=sys.__stderr__, text=True) as helped:
        assert "--disperse" in helped.communicate()[0]
    assert helped.returncode == 0


def test_runs_that_fail_alike_have_one_cause(scheduler):
    with restoring_registries():

        @netsail.phase(netsail.Settings)
        def give_up(craft, settings):
            yield from craft.fly(netsail.Fidelity.SIX_DOF, 5)
            raise netsail.PhaseFailed(
                f"it turns at {craft.telemetry.rate_rad_s} rad/s", cause="it turns; 2 fast"
            )

        study = netsail.campaign(
            runs=3, overrides={"mission.phases": ["insertion", "give_up"]}, scheduler=scheduler
        )
    assert study.table["reason"].nunique() == 3
    (cause,) = study.summary["causes"]
    assert cause["count"] == 3 and "it turns; 2 fast" in cause["cause"]
