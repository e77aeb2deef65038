// The alarms that have reached the ground, with the unacknowledged ones first.
import {badge, button, byId, fill, h} from "../lib/dom.js";
import {stamp} from "../lib/format.js";
import {act, watch} from "../lib/link.js";

const title = document.title;

function item({id, text, time_s, heard_s, acknowledged_s}, mayAcknowledge) {
  const open = acknowledged_s === null;
  return h(open ? "li.open" : "li",
    h("div.line", open ? badge("alarm", "Alarm") : badge("good", "Acknowledged"),
      open && mayAcknowledge && button("small", "Acknowledge", () => act("acknowledge", {alarm: id}))),
    h("p", text.replace(/^Alarm: (.)/, (_, first) => first.toUpperCase())),
    h("p.aside", `Raised ${stamp(time_s)}, heard ${stamp(heard_s).slice(6)}`));
}

export function showAlarms(mayAcknowledge) {
  byId("acknowledge-all").onclick = () => act("acknowledge");
  watch(["alarms"], ({alarms}) => {
    const open = alarms.filter(({acknowledged_s}) => acknowledged_s === null).length;
    fill(byId("alarms"), alarms.toReversed().map((each) => item(each, mayAcknowledge)), "No alarm has come down.");
    byId("alarm-panel").classList.toggle("ringing", open > 0);
    byId("alarm-count").replaceChildren(open ? badge("alarm", `${open} new`) : "");
    byId("acknowledge-all").hidden = open < 2 || !mayAcknowledge;
    document.title = open ? `(${open}) Alarm · ${title}` : title;
  });
}
