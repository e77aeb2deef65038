// The instructor's means: faults, station outages, and a return to an earlier moment.
import {badge, byId, fill, h, setText} from "../lib/dom.js";
import {duration, stamp, words} from "../lib/format.js";
import {act, picture, watch} from "../lib/link.js";

const TONES = {armed: "waiting", active: "bad", over: "none"};

function onSubmit(id, submit) {
  byId(id).onsubmit = (event) => {
    event.preventDefault();
    submit(event.target.elements);
  };
}

function start({struck_s, due_s, phase, when, after_s}) {
  if (struck_s !== null) return `struck ${stamp(struck_s)}`;
  if (due_s !== null || !(phase || when)) return `due ${stamp(due_s ?? after_s)}`;
  return `${after_s ? `${duration(after_s)} after` : "on"} ${when ?? `the start of ${words(phase)}`}`;
}

function offerFaults() {
  const {mode, unit, start, when} = byId("fault-form").elements;
  mode.onchange = () => {
    const {description, units} = picture.true_modes.find(({name}) => name === mode.value);
    setText(byId("fault-help"), description);
    unit.replaceChildren(...Array.from({length: units}, (_, number) => new Option(number, number)));
  };
  start.onchange = () => when.parentElement.hidden = !(when.required = start.value === "when");
  watch(["true_modes", "briefing"], ({true_modes, briefing}) => {
    mode.replaceChildren(...[...Map.groupBy(true_modes, ({subsystem}) => subsystem)].map(([label, modes]) =>
      h("optgroup", {label}, modes.map(({name}) => new Option(name)))));
    start.replaceChildren(new Option("now", "now"), new Option("on a condition", "when"),
      ...briefing.phases.map((name) => new Option(`when ${words(name)} begins`, `phase ${name}`)));
    mode.onchange();
    start.onchange();
  });
  onSubmit("fault-form", (fields) => {
    const [trigger, phase] = start.value.split(" ");
    const numbers = ["unit", "after_s", "severity", "duration_s"].filter((name) => fields[name].value !== "");
    const options = Object.fromEntries(numbers.map((name) => [name, Number(fields[name].value)]));
    act("inject", {mode: mode.value, options: {...options, ...{now: {}, when: {when: when.value}, phase: {phase}}[trigger]}});
  });
}

function offerOutages() {
  watch(["briefing"], ({briefing}) => byId("outage-form").elements.station.replaceChildren(
    ...briefing.stations.map(({name}, number) => new Option(name, number)), new Option("All", "all")));
  onSubmit("outage-form", ({station, hours}) => {
    const [mode, unit] = station.value === "all" ? ["ground.outage", 0] : ["station.outage", Number(station.value)];
    act("inject", {mode, options: {unit, duration_s: 3600 * hours.value}});
  });
}

export const goBack = (to_s) => act("go_back", {to_s: Math.max(0, Math.min(to_s, picture.time_s)), keep_faults: byId("keep-faults").checked});

export function showFaults() {
  offerFaults();
  offerOutages();
  onSubmit("return-form", ({minutes}) => goBack(picture.time_s - 60 * minutes.value));
  watch(["true_faults"], ({true_faults, briefing}) => fill(byId("faults"), true_faults.toReversed().map((fault) => {
    const part = fault.mode === "station.outage" ? briefing.stations[fault.unit].name : `unit ${fault.unit}`;
    return h("li", h("div.line", h("b", `${fault.mode}, ${part}`), badge(TONES[fault.state], fault.state)),
      h("p.aside", start(fault), fault.duration_s && `, for ${duration(fault.duration_s)}`));
  }), "None has been injected."));
}
