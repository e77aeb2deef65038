// The event log, with the newest first.
import {byId, fill, h, sign} from "../lib/dom.js";
import {stamp} from "../lib/format.js";
import {picture, watch} from "../lib/link.js";

const ROUTINE = ["burn", "hop"];
const TONES = {
  alarm: "alarm", safe_mode: "alarm", phase_failed: "alarm", missed_pass: "alarm", conjunction: "alarm", load_shed: "alarm",
  fault: "bad", collision: "bad", refused: "bad", no_go: "mixed", request_heard: "mixed",
};

// `lastCells` gives what follows an event's text.
export function showLog(key, lastCells, emptyText) {
  const draw = () => fill(byId("log"), picture[key].filter(({kind}) => byId("routine").checked || !ROUTINE.includes(kind)).toReversed().map((event) =>
    h(event.kind === "phase" ? "tr.phase" : "tr",
      h("td.when", stamp(event.time_s)),
      h("td.told", event.kind in TONES && sign(TONES[event.kind]), event.text),
      lastCells(event)),
  ), emptyText);
  byId("routine").onchange = draw;
  watch([key], draw);
}
