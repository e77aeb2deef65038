"""`netsail serve` as a process, in a real browser on the same machine, against its budgets."""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import psutil

from benchmarks.timing import Row
from validation.check import Unavailable

_CLICK = """async ([button, changed]) => {
    const part = document.querySelector(changed), start = performance.now();
    await new Promise((done) => {
        const observer = new MutationObserver(() => done(observer.disconnect()));
        observer.observe(part, {childList: true, subtree: true});
        document.querySelector(button).click();
    });
    await new Promise(requestAnimationFrame);
    return (performance.now() - start) / 1000;
}"""
_CLICKS = 60
_A_YEAR_ALOFT = (
    'mission.phases=["insertion","detumble","operations"]',
    'phases.operations={days=366,modes=[{name="rest",pointing="sun"}]}',
)


@contextmanager
def _console(*sets: str) -> Iterator[tuple[Any, psutil.Process, float]]:
    """The operator's page, the server, and the time from the command to the page with its map and channels."""
    from playwright.sync_api import sync_playwright

    if not (program := shutil.which("chromium") or shutil.which("google-chrome")):
        raise Unavailable("no chromium on the PATH")
    words = [sys.executable, "-m", "netsail", "serve", "--json", *(f"--set={each}" for each in sets)]
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=program).new_page()
        page.set_default_timeout(600_000)
        start = time.perf_counter()
        with subprocess.Popen(words, cwd=scratch, stdout=subprocess.PIPE) as server:
            try:
                page.goto(json.loads(server.stdout.readline())["operator"], wait_until="commit")
                for part in "#channel-charge", "#map .craft":
                    page.wait_for_selector(part)
                yield page, psutil.Process(server.pid), time.perf_counter() - start
            finally:
                server.kill()


def first_page() -> Row:
    times_s = []
    for _ in range(4):
        with _console() as (_, _, time_s):
            times_s.append(time_s)
    return Row("the console's first page", float(np.median(times_s[1:])), 5.0)


def clicks() -> Iterator[Row]:
    """From a click to its effect on the page, at 1,000 times real time, in the busiest phase."""
    sets = "start.phase=rendezvous", "insertion.near_target=900000032", "phases.rendezvous.ground_go_at_m=[]"
    with _console(*sets) as (page, _, _):
        page.select_option("[name=command]", "go")
        page.get_by_role("button", name="1,000×").click()
        page.wait_for_selector("#link .good")
        times_s = []
        for wait_ms in np.random.default_rng(0).uniform(100, 500, _CLICKS):
            page.get_by_role("button", name="1,000×").click()
            page.wait_for_timeout(wait_ms)
            times_s.append(page.evaluate(_CLICK, ["#command-form button", "#commands"]))
    yield Row("a click at 1,000 times real time, median", float(np.median(times_s)), 0.2)
    yield Row(f"the same, the slowest of {_CLICKS}", max(times_s), 0.2)


def memory() -> Row:
    """The server's, while the operator skips through a year. Its stores fill in the first weeks."""
    with _console(*_A_YEAR_ALOFT) as (page, server, _):
        samples, start = [], time.perf_counter()
        while (day := int(page.inner_text("#elapsed").split()[0])) < 360:
            if not page.locator("#skips [aria-pressed=true]").count():
                page.locator("#skips").get_by_text("phase").click()
            page.wait_for_timeout(300)
            samples.append((day, server.memory_info().rss / 2**20))
    early_mb, late_mb = (max(size for day, size in samples if day < last) for last in (60, 360))
    note = f"{early_mb:.0f} and {late_mb:.0f} MB; the year took {time.perf_counter() - start:.0f} s"
    return Row("the console's peak memory, a year over 60 days", late_mb / early_mb, 1.1, "×", note=note)
