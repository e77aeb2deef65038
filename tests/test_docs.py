"""The manual is true: its commands and code run, its links lead somewhere, and what is generated is current."""

import re
import runpy
import shlex
import tomllib
from pathlib import Path

import pytest
import typer

from netsail.cli import app
from netsail.io import plugins
from scenarios.loading.document import Document
from scenarios.loading.extensions import restoring_registries
from scenarios.loading.loader import load

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
_SMALLER = {
    r"--runs \d+": "--runs 1",
    r"runs=\d+": "runs=1",
    r"netsail fmea (?!.*--mode)": "netsail fmea --mode wheel.stuck --phase rendezvous ",
    r"netsail size (?!.*--free)": "netsail size --free craft.power.battery_wh ",
    r"(--vary \S+?=[^,\s]+?)(,\S+|\.\.\S+)": r"\1",
    r"range\(0, 360, 30\)": "[30]",
    r'modes=\["wheel"\], at=\[0, 0.5\]': 'modes=["wheel.stuck"], phases=["decay"]',
}
"""Studies shrink to a run or two. Nothing else about them changes."""
_ONLY_PARSED = (
    r"netsail (fetch|serve|assess|approaches|conjunctions (--catalog|runs)|\w+ (constellation|adres-a|strathcube))"
    r"|--scheduler|--pairs|--worst|--map"
)
"""These need the network or a cluster, take minutes, never end or miss a rule, and have tests of their own."""


def blocks(page):
    found = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    return [(language, text.replace("\\\n", " ")) for language, text in found]


def smaller(text):
    for pattern, less in _SMALLER.items():
        text = re.sub(pattern, less, text)
    return text


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_what_a_page_shows_runs(page, cli, data, tmp_path, monkeypatch):
    for file in [
        *data.glob("*/*"),
        *data.glob("flight/orbits/*"),
        *data.glob("flight/birds/*"),
        ROOT / "examples",
    ]:
        (tmp_path / file.name).symlink_to(file)
    (tmp_path / "message.cdm").symlink_to(min(data.glob("conjunctions/cara/*.cdm")))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plugins, "_LOADED", [])
    names = {"netsail": __import__("netsail"), "__name__": "__main__"}
    with restoring_registries():
        for language, text in blocks(page):
            if language == "python":
                exec(smaller(text), names)
            elif language == "toml":
                base = {"format": 1, "insertion": {"altitude_km": 780, "inclination_deg": 98.6}}
                load(Document(page.name, tmp_path, base | tomllib.loads(text)))
            for line in (
                re.findall(r"^(?:\$ )?(netsail .*)", text, re.MULTILINE) if language != "python" else ()
            ):
                command, *words = shlex.split(smaller(line), comments=True)[1:]
                if re.search(_ONLY_PARSED, line):
                    typer.main.get_command(app).commands[command].make_context(command, words)
                else:
                    status, _, errors = cli(command, *words)
                    assert status == 0, f"{line}\n{errors}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


def test_the_readme_lists_every_page():
    assert all(f"docs/{page.name}" in PAGES[0].read_text(encoding="utf-8") for page in PAGES[1:])


def test_the_generated_pages_are_current():
    for name, text in runpy.run_path(str(ROOT / "scripts" / "build_reference.py"))["files"]().items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "run `make docs`"
