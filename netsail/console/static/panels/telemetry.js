// The channels by subsystem, each with its limits and its age. The instructor's has the truth beside them.
import {badge, button, byId, h, setText} from "../lib/dom.js";
import {duration, reading} from "../lib/format.js";
import {picture, watch} from "../lib/link.js";

const STALE_S = 6 * 3600;

function limits(channel, {low, high}) {
  const [least, most] = [low, high].map((each) => each === null ? null : reading({...channel, places: null}, each));
  return least && most ? `${least} to ${most}` : least ? `> ${least}` : most ? `< ${most}` : "";
}

function lay(columns, rowOf) {
  watch(["briefing"], ({briefing}) => byId("telemetry").replaceChildren(
    h("thead", h("tr", h("th", "Channel"), columns.map((name) => h("th.number", name)))),
    ...briefing.subsystems.map(({name, channels}) =>
      h("tbody", h("tr.group", h("th", name, {colSpan: columns.length + 1, scope: "rowgroup"})), channels.map(rowOf))),
  ));
}

function fillRows(keys, fillRow) {
  watch(["briefing", "time_s", ...keys], ({briefing}) => {
    for (const channel of briefing.subsystems.flatMap(({channels}) => channels)) fillRow(channel, byId(`channel-${channel.name}`));
  });
}

function showReading(channel, row, valueCell, ageCell) {
  const {value, limit, time_s} = picture.telemetry[channel.name], age_s = picture.time_s - time_s;
  setText(valueCell, reading(channel, value));
  setText(ageCell, time_s === null ? "" : duration(age_s));
  row.classList.toggle("stale", time_s !== null && age_s > STALE_S);
  if (row.dataset.limit !== (limit ?? "")) {
    row.dataset.limit = limit ?? "";
    row.querySelector(".flag").replaceChildren(limit ? badge("alarm", limit) : "");
  }
}

const label = ({label, unit}) => [label, unit && h("span.unit", ` ${unit}`)];
const row = (channel, name, count) =>
  h("tr", {id: `channel-${channel.name}`}, h("td", name, h("span.flag")), Array.from({length: count}, () => h("td.number")));

export function showTelemetry(choose) {
  lay(["Value", "Limits", "Age"], (channel) => row(channel, button("link", label(channel), () => choose(channel.name)), 3));
  fillRows(["telemetry"], (channel, row) => {
    showReading(channel, row, row.cells[1], row.cells[3]);
    setText(row.cells[2], limits(channel, picture.telemetry[channel.name]));
  });
}

export function showTruthBesideTelemetry() {
  lay(["Seen", "Age", "Aboard", "True"], (channel) => row(channel, label(channel), 4));
  fillRows(["telemetry", "true_telemetry"], (channel, row) => {
    const now = picture.true_telemetry[channel.name] ?? {};
    showReading(channel, row, row.cells[1], row.cells[2]);
    setText(row.cells[3], reading(channel, now.aboard));
    setText(row.cells[4], now.true === null ? "" : reading(channel, now.true));
  });
}
