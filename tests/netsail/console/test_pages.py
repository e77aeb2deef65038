"""The console in a real browser."""

import re
import tomllib

import pandas as pd
import pytest
from playwright.sync_api import expect

import netsail
from tests.support.console import BRIEF

PATIENCE_MS = 300_000
"""The first flight may compile."""


@pytest.fixture
def tab(browser):
    """Opens a page, which must log no error, ask no other host for anything, and not scroll sideways."""
    complaints, opened = [], []
    expect.set_options(timeout=PATIENCE_MS)

    def visit(address, width_px=1280, **options):
        page = browser.new_page(viewport={"width": width_px, "height": width_px * 9 // 16}, **options)
        opened.append(page)
        page.set_default_timeout(PATIENCE_MS)
        site = "/".join(address.split("/")[:3])
        page.on(
            "request", lambda asked: asked.url.startswith((site, "data:")) or complaints.append(asked.url)
        )
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("dialog", lambda dialog: complaints.append(dialog.message) or dialog.dismiss())
        page.goto(address)
        return page

    yield visit
    for page in opened:
        assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
        page.close()
    assert not complaints


def until(page, condition):
    """Wait for a condition on what the page has been sent, `p`. Gives the mission's time."""
    return page.evaluate(f"""async () => {{
        const {{picture: p}} = await import("./static/lib/link.js"), end = Date.now() + {PATIENCE_MS};
        while (!(p.clock && ({condition}))) {{
            if (Date.now() > end) throw new Error("it never held");
            await new Promise((resume) => setTimeout(resume, 20));
        }}
        return p.time_s;
    }}""")


def pause(page):
    if page.inner_text("#run") == "Pause":
        page.click("#run")
    return until(page, "!p.clock.running")


def skip(page, to):
    before_s = pause(page)
    page.locator("#skips").get_by_text(to, exact=True).click()
    until(page, f"p.time_s > {before_s} && !p.clock.awaited")


def test_a_team_flies_meridius_from_the_deployer_to_reentry(serve, tab, root):
    console = serve("meridius")
    operator, instructor = tab(console.addresses["operator"]), tab(console.addresses["instructor"], 1920)
    expect(operator.locator("#link")).to_contain_text("No signal yet")
    while not operator.locator(".asking").count():
        skip(operator, "phase")
    operator.get_by_role("button", name="Go", exact=True).click()
    expect(operator.locator("#commands")).to_contain_text("go")
    operator.get_by_role("button", name="100×", exact=True).click()
    until(operator, "!p.link.in_contact && p.passes[0].start_s > p.time_s + 3000")
    pause(operator)
    expect(operator.locator("#commands")).to_contain_text("confirmed")

    instructor.select_option("[name=mode]", "wheel.stuck")
    instructor.select_option("[name=unit]", "1")
    instructor.get_by_role("button", name="Inject").click()
    log = operator.inner_text("#log")
    until(instructor, "p.true_faults.length && !p.clock.running")
    while not (raised := instructor.locator("#log tr", has_text="a wheel does not follow")).count():
        skip(instructor, "event")
    expect(raised).to_contain_text("not yet heard")
    expect(operator.locator("#elapsed")).to_have_text(instructor.inner_text("#elapsed"))
    assert (operator.inner_text("#log"), operator.inner_text("#alarms")) == (log, "No alarm has come down.")

    skip(operator, "pass")
    expect(operator.locator("#link")).to_contain_text("In contact")
    alarm = operator.locator("#alarms .open", has_text="A wheel does not follow its command")
    expect(alarm.locator(".badge")).to_contain_text("Alarm")
    assert ") Alarm" in operator.title()
    alarm.get_by_role("button", name="Acknowledge").click()
    operator.select_option("[name=command]", "restart")
    operator.select_option("[name=device]", "gyro")
    operator.get_by_role("button", name="Queue").click()
    expect(operator.locator("#commands li").first).to_contain_text("restart gyro")
    operator.reload()
    expect(operator.locator("#alarms")).to_contain_text("Acknowledged")
    operator.get_by_role("button", name="100×", exact=True).click()
    expect(operator.locator("#commands li").first).to_contain_text("confirmed")
    expect(operator.locator("#plot .scatterlayer .trace").first).to_be_attached()
    pause(operator)

    while "The drill is over" not in operator.inner_text("#banner"):
        if operator.locator(".asking").count():
            operator.get_by_role("button", name="Go", exact=True).click()
            expect(operator.locator(".asking")).to_have_count(0)
        skip(operator, "phase")
    instructor.get_by_text("Open the debrief").click()
    expect(instructor.locator(".verdict")).to_contain_text("the craft re-entered")
    times = instructor.locator("tbody tr").first.locator("td").all_inner_texts()
    assert (times[0], times[5]) == ("wheel.stuck, unit 1", "restart gyro")
    assert all(each.endswith((" s", " min", " h")) for each in times[1:5])
    assert "Left to itself" in instructor.inner_text("#debrief")

    saved = netsail.load(root / "runs" / "meridius-drill")
    assert (saved.phases["name"].iloc[0], saved.events["kind"].iloc[-1]) == ("insertion", "reentry")
    pd.testing.assert_frame_equal(
        netsail.run(saved.folder / "scenario.toml").events, saved.events, check_exact=True
    )


def test_the_instructor_takes_a_station_down_and_goes_back(serve, tab):
    console = serve(overrides=BRIEF)
    instructor, operator = (
        tab(console.addresses[name], color_scheme="dark") for name in ("instructor", "operator")
    )
    instructor.select_option("[name=station]", label="Singapore")
    instructor.get_by_role("button", name="Take down").click()
    expect(instructor.locator("#faults")).to_contain_text("station.outage, Singapore")
    skip(operator, "pass")
    expect(operator.locator("#alarms")).to_contain_text("No signal in the pass over Singapore")
    assert "down" in instructor.text_content("#map") and "down" not in operator.text_content("#map")
    instructor.uncheck("#keep-faults")
    instructor.get_by_role("button", name="Go back").last.click()
    expect(operator.locator("#elapsed")).to_have_text("0 d 00:00:00")
    skip(operator, "pass")
    expect(operator.locator("#link")).to_contain_text("In contact")
    expect(operator.locator("#plot .point")).to_be_attached()
    operator.locator("#plot .nsewdrag").click(force=True)
    expect(operator.locator("#craft-view")).to_contain_text("Back to the latest")


def test_a_design_is_typed_flown_compared_and_saved(serve, tab, root):
    page = tab(serve(overrides={"mission.phases": ["insertion", "detumble"]}).addresses["design"])
    battery = page.locator("[name='craft.power.battery_wh']")
    for text in "-1", "4":
        battery.fill(text)
        expect(battery).to_have_attribute("aria-invalid", str(text == "-1").lower())
    expect(page.locator("#budgets")).to_contain_text("The battery budget needs")
    page.reload()
    expect(battery).to_have_value("4")
    page.click("#fly")
    expect(page.frame_locator("iframe").locator("h1")).to_have_text("meridius: mission report")
    page.get_by_role("link", name="Design").click()
    for text in "", "5":
        page.fill("[name='craft.mass_kg']", text)
    battery.fill("60")
    expect(page.locator("#budgets tr", has_text="battery").filter(has_text="W h").first).to_contain_text("27")
    page.get_by_role("button", name="Save TOML").click()
    expect(page.locator("#saved")).to_have_text("Saved as meridius.toml")
    text = (root / "meridius.toml").read_text()
    assert tomllib.loads(text)["craft"]["power"]["battery_wh"] == 60 and re.search(
        r"^mass_kg = 5 +# paper$", text, re.MULTILINE
    )
    page.click("#fly")
    expect(page.locator("#comparison tr", has_text="battery_wh")).to_have_text(
        "craft.power.battery_wh60.04.0"
    )
    expect(page.locator("iframe")).to_have_count(2)


def test_a_craft_named_script_stays_text(serve, tab):
    name = "<script>alert(1)</script><img src=x onerror=alert(2)>"
    names = {"name": name, "craft.name": name, "ground.stations.2.name": name}
    console = serve(
        overrides={"mission.phases": ["insertion", "detumble"], **names}, faults="station.outage:2@+0"
    )
    operator = tab(console.addresses["operator"])
    skip(operator, "pass")
    for part in "#craft", "#map", "#passes", "#alarms", "#log":
        expect(operator.locator(part)).to_contain_text(name)
    pages = [operator, *(tab(console.addresses[each]) for each in ("instructor", "design", "debrief"))]
    expect(pages[1].locator("#faults")).to_contain_text(name)
    expect(pages[2].locator("#budgets")).to_contain_text(name)
    pages[3].click("#finish")
    expect(pages[3].locator("#debrief")).to_contain_text(name)
    assert not any(page.locator("body script, img").count() for page in pages)
    pages[3].get_by_text("Open its report").click()
    report = pages[3].frame_locator("iframe")
    for part in "h1", "#ground-track svg >> nth=0":
        expect(report.locator(part)).to_contain_text(name)
    assert not report.locator("img").count()
