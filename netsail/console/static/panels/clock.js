// The clock, which every browser of a drill shares, and the banner that tells of a request or of the end.
import {badge, button, byId, h, segments, setText, sign} from "../lib/dom.js";
import {age, words} from "../lib/format.js";
import {act, picture, watch} from "../lib/link.js";

const SPEEDS = [[1, "1×"], [10, "10×"], [100, "100×"], [1000, "1,000×"], [10000, "10,000×"]];
const SKIPS = ["pass", "event", "phase"].map((what) => [what, what]);

const isMoving = ({running, awaited}) => running || awaited !== null;

function elapsed(time_s) {
  const clock = new Date(Math.floor(time_s % 86400) * 1e3).toISOString().slice(11, 19);
  return `${Math.floor(time_s / 86400)} d ${clock}`;
}

export function showClock(phaseKey) {
  const markSpeed = segments(byId("speeds"), SPEEDS, (speed) => act("clock", {running: true, speed}));
  const markSkip = segments(byId("skips"), SKIPS, (to) => act("skip", {to}));
  byId("run").onclick = () => act("clock", {running: !isMoving(picture.clock)});

  watch(["clock"], ({clock}) => {
    setText(byId("run"), isMoving(clock) ? "Pause" : "Run");
    markSpeed(clock.speed);
    markSkip(clock.awaited);
    for (const each of document.querySelectorAll(".transport button")) each.disabled = clock.over;
  });
  watch(["time", "time_s"], ({time, time_s}) => {
    setText(byId("utc"), time.slice(0, 19).replace("T", " "));
    setText(byId("elapsed"), elapsed(time_s));
  });
  watch([phaseKey], () => setText(byId("phase"), words(picture[phaseKey] ?? "–")));
  watch(["link"], ({link}) => byId("link").replaceChildren(
    link.in_contact ? badge("good", "In contact") : badge("none", link.heard_s === null ? "No signal yet" : "No signal for "),
    !link.in_contact && link.heard_s !== null ? age(link.heard_s) : "",
  ));
}

function requestBanner({request, commands}) {
  const answer = commands.findLast(({name, state, entered_s}) =>
    ["go", "no_go"].includes(name) && entered_s >= request.heard_s && !["withdrawn", "refused"].includes(state));
  const text = h("span", h("b", "The craft asks for a go"), ` to ${request.what}. It has waited `, age(request.asked_s), ".");
  if (answer) return h("div.banner.answered", sign("sent"), text, h("div.answers", h("b", `Answer: ${answer.text}, ${answer.state}`)));
  return h("div.banner.asking", sign("mixed"), text, h("div.answers",
    button("primary", "Go", () => act("command", {name: "go"})),
    request.may_retreat && button("", "No-go", () => act("command", {name: "no_go"}))));
}

// `ending` gives the contents of the banner once the drill is over.
export function showBanner(ending) {
  let shown;
  function draw({clock, briefing, request, commands}) {
    const state = JSON.stringify([clock.over, request, request && commands, picture.failure]);
    if (state === shown) return;
    shown = state;
    document.body.classList.toggle("no-drill", !briefing);
    const over = briefing ? ending() : ["There is no drill, since a drill flies one craft. Begin one from the design view."];
    byId("banner").replaceChildren(clock.over ? h("div.banner", sign("none"), h("span", over)) : request ? requestBanner(picture) : "");
  }
  watch(["clock"], draw);
  watch(["clock", "request", "commands"], draw);
}
