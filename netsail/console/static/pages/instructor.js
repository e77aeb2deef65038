// The instructor's view: the truth beside what the operators believe, and the means to break things.
import {button, byId, h} from "../lib/dom.js";
import {duration} from "../lib/format.js";
import {picture} from "../lib/link.js";
import {showAlarms} from "../panels/alarms.js";
import {showBanner, showClock} from "../panels/clock.js";
import {showCommands} from "../panels/commands.js";
import {showCraft} from "../panels/craft_view.js";
import {goBack, showFaults} from "../panels/faults.js";
import {showLog} from "../panels/log.js";
import {showMap, showPasses} from "../panels/map.js";
import {showTruthBesideTelemetry} from "../panels/telemetry.js";

const RUN_UP_S = 60;

function knowledge({time_s, heard_s, witness}) {
  if (heard_s !== null) return heard_s - time_s > 30 ? `heard ${duration(heard_s - time_s)} later` : "heard";
  return witness === "craft" ? h("b", "not yet heard") : "truth alone";
}

const lastCells = (event) => [
  h("td.number.aside", knowledge(event)),
  h("td.number", button("link", "Go back", () => goBack(event.time_s - RUN_UP_S), {title: "To a minute before this"})),
];

showClock("true_phase");
showBanner(() => picture.failure
  ? [h("b", "The flight has stopped. "), picture.failure]
  : [h("b", "The drill is over. "), h("a", "Open the debrief", {href: "debrief"}), ", or go back and try again."]);
showTruthBesideTelemetry();
showCraft(byId("true-view"), "true_scene");
showCraft(byId("craft-view"), "scene");
showLog("true_events", lastCells, "The flight has not begun.");
showFaults();
showAlarms(false);
showCommands(false);
showPasses();
showMap(["true_place", "true_faults"]);
