// The ground track and the passes, both predicted from the last orbit that was heard.
import {byId, fill, h, setText} from "../lib/dom.js";
import {duration, isoTime} from "../lib/format.js";
import {picture, watch} from "../lib/link.js";

const isOverhead = ({start_s, stop_s}) => start_s - 30 <= picture.time_s && picture.time_s <= stop_s + 30;

function stateOf(station) {
  const down = picture.true_faults?.some(({mode, unit, state}) =>
    state === "active" && (mode === "ground.outage" || (mode === "station.outage" && unit === station)));
  if (down) return "down";
  return picture.link.in_contact && picture.passes.some((each) => each.station === station && isOverhead(each)) ? "hearing" : null;
}

export async function showMap(moreKeys = []) {
  const world = new WorldMap(byId("map"), await (await fetch("land.json")).json());
  watch(["briefing", "map", "link", "passes", ...moreKeys], ({briefing, map, link, true_place}) => {
    const marks = [{place: map.ahead[0], kind: "craft", label: briefing.craft}, {place: true_place, kind: "truth", label: "truth"}];
    const stations = briefing.stations.map((each, number) => ({...each, state: stateOf(number)}));
    world.draw({...map, stations, marks: marks.filter(({place}) => place)});
    const source = link.heard_s === null ? "the launcher's orbit" : `an orbit ${duration(picture.time_s - map.orbit_of_s)} old`;
    setText(byId("map-note"), `${map.altitude_km.toFixed(0)} km up, predicted from ${source}`);
  });
}

export function showPasses() {
  watch(["briefing", "passes", "time_s"], ({briefing, passes, time_s}) => fill(byId("passes"), passes.map((each) =>
    h(each.start_s <= time_s ? "tr.chosen" : "tr",
      h("td.clipped", briefing.stations[each.station].name),
      h("td", isoTime(each.start_s).slice(11, 16)),
      h("td.number", each.start_s <= time_s ? "now" : duration(each.start_s - time_s)),
      h("td.number", duration(each.stop_s - each.start_s)),
      h("td.number", `${each.elevation_deg.toFixed(0)}°`)),
  ), "None is predicted in the next 14 hours."));
}
