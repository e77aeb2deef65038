"""`netsail catalog`."""

import json
import subprocess
import sys

import pytest
import typer
from typer.testing import CliRunner

from netsail.commands.catalog import catalog
from twin.core.errors import InputError

TEXT = """[/bold] :rocket: DEB
1 00005U 58002B   00179.78495062  .00000023  00000-0  28098-4 0  4753
2 00005  34.2682 348.7242 1859667 331.7664  19.3264 10.82419157413667
[red]stray
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "sets.txt").write_text(TEXT)
    return str(tmp_path / "sets.txt")


def run(*arguments):
    app = typer.Typer()
    app.command()(catalog)
    return CliRunner().invoke(app, arguments, catch_exceptions=False).stdout


def test_json_gives_the_values_as_published(file):
    document = json.loads(run(file, "--json"))
    expected = {
        "id": 5,
        "name": "[/bold] :rocket: DEB",
        "epoch": "2000-06-27T18:50:19.734Z",
        "inclination_deg": 34.2682,
        "eccentricity": 0.1859667,
        "mean_motion_rev_day": 10.82419157,
    }
    assert [{key: each[key] for key in expected} for each in document["objects"]] == [expected]
    assert document["skipped"] == [
        {"file": file, "line": 4, "reason": "'[red]stray' belongs to no element set"}
    ]


def test_the_summary_shows_names_and_reasons_as_they_are(file):
    summary = run(file)
    for words in "1 object (debris 1)", "[/bold] :rocket: DEB", "1 record skipped", "line 4: '[red]stray'":
        assert words in summary


def test_bad_input_reaches_the_main_program(file):
    with pytest.raises(InputError, match="no such file"):
        run(file + ".absent")


def test_reading_imports_no_heavy_package(file):
    script = (
        "import sys; from twin.catalog.formats.reader import read_catalog; read_catalog(sys.argv[1:]);"
        "print({'astropy', 'numba', 'pandas', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, file], text=True).strip() == "set()"
